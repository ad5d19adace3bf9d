"""From the life columns to one law per part."""

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model.cells import BLANK, Cells
from engine.model.laws import Law, Lives, weibull_cv, weibull_mean_per_scale, weibull_shape

LIFE_COLUMNS = ("law", "mean_life", "failure_rate", "cv", "shape", "scale")
NO_LIFE = (
    "The part has no mean life. Give a mean life above 0 or a failure rate, "
    "or write never if it does not fail."
)

_LEAST_CV = 0.01
_SHORTEST_LIFE = 1e-6
# Two columns that say the same thing may differ by rounding.
_AGREEMENT = 0.01


def read_lives(cells: Cells, is_part: Flags) -> Lives:
    for name in (*LIFE_COLUMNS, "life_factor", "p0"):
        cells.warn(
            cells.given(name) & ~is_part,
            name,
            "Ignored: an assembly fails only through its parts.",
        )
    law = cells.choices("law")
    cv, shape, scale = (cells.numbers(name) for name in ("cv", "shape", "scale"))
    mean = _mean_life(cells, is_part)
    sound = is_part & ~cells.faulty(*LIFE_COLUMNS, "p0")
    has_life = ~np.isnan(mean) | ~np.isnan(scale)

    cells.warn(
        sound & (law == Law.NONE) & (np.isfinite(mean) | ~np.isnan(scale)),
        "law",
        "The life is ignored: a part with the law none never fails.",
    )
    described = np.any([cells.given(name) for name in LIFE_COLUMNS], axis=0)
    law = np.where(law == BLANK, _implied_law(cv, shape, scale), law)
    law[~sound | np.isinf(mean) | (cells.given("p0") & ~described)] = Law.NONE
    cells.refuse((law != Law.NONE) & ~has_life, "mean_life", NO_LIFE)
    law[~has_life] = Law.NONE

    _check_scatter(cells, law, mean, cv, shape, scale)
    law[cells.faulty(*LIFE_COLUMNS)] = Law.NONE
    _complete_weibull(cells, law == Law.WEIBULL, mean, cv, shape, scale)
    cv[law == Law.EXPONENTIAL] = 1.0
    cv[(law == Law.FIXED) | (law == Law.NONE)] = 0.0
    mean[law == Law.NONE] = np.inf
    shape[law != Law.WEIBULL] = np.nan
    return Lives(law, mean, cv, shape)


def _mean_life(cells: Cells, is_part: Flags) -> Floats:
    """From either column: infinite for never, NaN for none given."""
    mean = cells.numbers("mean_life")
    mean[mean == 0] = np.nan
    with np.errstate(divide="ignore", over="ignore"):
        from_rate = 1 / np.abs(cells.numbers("failure_rate"))
    cells.refuse(
        is_part & _disagree(mean, from_rate),
        "failure_rate",
        "The failure rate is not one over the mean life. Check the units, or clear one of the two.",
    )
    cells.refuse(
        is_part & (mean < _SHORTEST_LIFE),
        "mean_life",
        f"The life is too short. It must be at least {_SHORTEST_LIFE:g} h.",
    )
    return np.where(np.isnan(mean), from_rate, mean)


def _implied_law(cv: Floats, shape: Floats, scale: Floats) -> Ints:
    weibull = ~np.isnan(shape) | (~np.isnan(scale) & np.isnan(cv))
    return np.select([weibull, ~np.isnan(cv)], [Law.WEIBULL, Law.DN], Law.EXPONENTIAL)


def _check_scatter(
    cells: Cells, law: Ints, mean: Floats, cv: Floats, shape: Floats, scale: Floats
) -> None:
    weibull = law == Law.WEIBULL
    needs_cv = np.isin(law, (Law.DN, Law.LOGNORMAL, Law.GAMMA))
    other = (law != Law.NONE) & ~weibull
    cells.refuse(needs_cv & np.isnan(cv), "cv", "This law needs a cv. Give one, such as 0.8.")
    cells.refuse(
        weibull & np.isnan(cv) & np.isnan(shape),
        "shape",
        "The Weibull law needs a shape or a cv. Give one of them.",
    )
    cells.refuse(
        (needs_cv | weibull) & (cv < _LEAST_CV),
        "cv",
        f"The cv must be at least {_LEAST_CV}. For a life with no scatter, choose the law fixed.",
    )
    cells.refuse(
        other & np.isnan(mean),
        "scale",
        "Only the Weibull law takes a scale. Give a mean life, or choose the law weibull.",
    )
    for name, values in (("shape", shape), ("scale", scale)):
        cells.warn(other & ~np.isnan(values), name, "Ignored: only the Weibull law uses it.")
    for kind, own_cv in ((Law.EXPONENTIAL, 1), (Law.FIXED, 0)):
        cells.warn(
            (law == kind) & ~np.isnan(cv) & (cv != own_cv),
            "cv",
            f"Ignored: the {kind.name.lower()} law always has a cv of {own_cv}.",
        )


def _complete_weibull(
    cells: Cells, weibull: Flags, mean: Floats, cv: Floats, shape: Floats, scale: Floats
) -> None:
    """Fills in whichever of mean, cv and shape were left blank."""
    by_cv = weibull & np.isnan(shape)
    shape[by_cv] = weibull_shape(cv[by_cv])
    implied_cv, implied_mean = weibull_cv(shape), scale * weibull_mean_per_scale(shape)
    cells.refuse(
        weibull & _disagree(cv, implied_cv),
        "cv",
        "The cv and the shape describe different laws. Clear one of the two.",
    )
    cells.refuse(
        weibull & _disagree(mean, implied_mean),
        "scale",
        "The scale and the mean life describe different laws. Clear one of the two.",
    )
    np.copyto(cv, implied_cv, where=weibull & ~by_cv)
    np.copyto(mean, implied_mean, where=weibull & np.isnan(mean))


def _disagree(first: Floats, second: Floats) -> Flags:
    both = ~np.isnan(first) & ~np.isnan(second)
    return both & ~np.isclose(first, second, rtol=_AGREEMENT, atol=0)
