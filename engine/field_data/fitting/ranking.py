"""Fits each law to one sample, ranks them, and says how far the ranking can be trusted."""

from dataclasses import dataclass

import numpy as np

from engine import formatting
from engine.arrays import Floats
from engine.control import Control, report
from engine.field_data.fitting.families import FAMILIES, LAW_NAMES, log_survival, weibull_shape
from engine.field_data.fitting.likelihood import LEAST_CV, MOST_CV, Likelihood
from engine.field_data.records import Sample
from engine.model import COLUMNS
from engine.results import Estimate

ENOUGH_FAILURES = 10
FAILURES_FOR_SCATTER = 3
LONGEST_LIFE = COLUMNS["mean_life"].high
# Laws whose AIC differs by less than this are commonly held to fit equally well.
_TIE = 2.0


@dataclass(frozen=True)
class LawFit:
    """`mean_life` is in hours, with its 95% interval. A lower `aic` is a better fit."""

    law: str
    mean_life: Estimate
    cv: float
    log_likelihood: float
    aic: float

    @property
    def shape(self) -> float | None:
        """Weibull's beta; None for the other laws."""
        return weibull_shape(self.cv) if self.law == "weibull" else None

    def failed_by(self, hours: Floats) -> Floats:
        """The share of units that this law expects to have failed."""
        assert self.mean_life.value is not None
        return -np.expm1(log_survival(self.law, hours, self.mean_life.value, self.cv))


def ranked_laws(sample: Sample, control: Control | None = None) -> tuple[list[LawFit], list[str]]:
    """The best first, and the warnings. With no law at all, the one warning gives the reason."""
    if not sample.failures:
        return [], [_without_failures(sample)]
    has_scatter = _shows_scatter(sample) and not sample.is_summary
    laws = list(FAMILIES) if has_scatter else ["exponential"]
    fits, warnings, peaks = [], [], {}
    for done, law in enumerate(laws):
        report(control, done / len(laws), f"the {LAW_NAMES[law]} law")
        likelihood = Likelihood(law, sample)
        if best := likelihood.best():
            peaks[law] = likelihood.at(*best), best[1]
        if best and LEAST_CV <= best[1] <= MOST_CV:
            peak, parameters = peaks[law][0], 1 if law == "exponential" else 2
            mean_life = Estimate(best[0], *likelihood.mean_bounds(*best))
            fits.append(LawFit(law, mean_life, best[1], peak, 2 * parameters - 2 * peak))
        else:
            warnings.append(
                f"The {LAW_NAMES[law]} law is left out: it has no best fit to these data with a "
                f"cv from {LEAST_CV} to {MOST_CV:g}."
            )
    if not fits:
        return [], [
            "No unit was seen working for any length of time, so no law can be fitted. Add the "
            "units that were still running, or the ages at which the others last worked."
        ]
    fits.sort(key=lambda each: each.aic)
    if sample.is_summary:
        warnings.append("A summary shows no single life, so only a constant rate is fitted.")
    elif not has_scatter:
        warnings.append(
            f"Only the exponential law is fitted. The others need at least {FAILURES_FOR_SCATTER} "
            "failures, not all at one time."
        )
    return fits, warnings + _falling_rate(peaks) + _doubts(fits, sample)


def least_mean_life(sample: Sample) -> float:
    """The 95% lower bound at a constant rate, where nothing has failed."""
    return sample.exposure / -np.log(0.05)


def _without_failures(sample: Sample) -> str:
    if not sample.exposure:
        return "No running time is known, so no law can be fitted."
    return (
        f"No unit has failed in {formatting.number(sample.exposure)} h of running, so no law can "
        f"be fitted. At a constant failure rate, the mean life is above "
        f"{formatting.number(least_mean_life(sample), 3)} h with 95% confidence."
    )


def _shows_scatter(sample: Sample) -> bool:
    """Not if one fixed life would explain every unit."""
    low, high = sample.low[sample.failed], sample.high[sample.failed]
    differ = bool(np.ptp(low) or np.ptp(high))
    return sample.failures >= FAILURES_FOR_SCATTER and differ and sample.low.max() > high.min()


def _falling_rate(peaks: dict[str, tuple[float, float]]) -> list[str]:
    """`peaks` has the log-likelihood and the cv, also of the laws that were left out."""
    if not {"weibull", "exponential"} <= peaks.keys():
        return []
    peak, cv = peaks["weibull"]
    if cv <= 1 or peak - peaks["exponential"][0] < _TIE:
        return []
    return [
        f"The failure rate falls with age (Weibull shape {weibull_shape(cv):.2g}), as with early "
        "failures or a mix of unlike units. A constant rate does not describe these data."
    ]


def _doubts(fits: list[LawFit], sample: Sample) -> list[str]:
    doubts = []
    if sample.failures < ENOUGH_FAILURES:
        doubts.append(
            f"Too little data: with {formatting.counted(sample.failures, 'failure')}, fewer than "
            f"{ENOUGH_FAILURES}, the figures are rough and the ranking means little."
        )
    elif ties := [LAW_NAMES[each.law] for each in fits[1:] if each.aic - fits[0].aic < _TIE]:
        doubts.append(
            f"The data cannot tell the {LAW_NAMES[fits[0].law]} law from the {' or '.join(ties)}: "
            f"their AIC differs by less than {_TIE:g}."
        )
    longest, mean = float(sample.last_seen.max()), fits[0].mean_life.value or 0
    if mean > longest and not sample.is_summary:
        doubts.append(
            f"No unit has run longer than {formatting.number(longest)} h, so the mean life lies "
            "beyond the data and depends on the choice of law."
        )
    if mean > LONGEST_LIFE:
        share = formatting.percent(float(fits[0].failed_by(np.array(longest))))
        doubts.append(
            f"Do not quote a mean life of {formatting.number(mean, 2)} h, which is also more than "
            f"an object accepts. What the data show is that {share} fail by "
            f"{formatting.number(longest)} h."
        )
    return doubts
