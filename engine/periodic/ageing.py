"""A service sets a part back to the age at which its unmaintained curve has the lifted value."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np
from scipy.optimize import elementwise

from engine.arrays import Floats, Ints
from engine.control import Control, check
from engine.errors import InputError, Problem
from engine.periodic.elements import Elements
from engine.structure import LOST, fails

_MOST_AGES = 3 * 10**7
_TINY = 1e-300
_SKETCH = np.linspace(-16, 0.01, 3000)

# New ages, from the share of the loss that is left, the ages after the last service and now.
SetBack = Callable[[Floats, Floats, Floats], Floats]


class History:
    """The elements' ages at any instant of one programme."""

    def __init__(
        self, elements: Elements, efficiency: Floats, period: float, services: int
    ) -> None:
        self._period, self._unserviced = period, efficiency == 0
        self._chosen = partly_serviced(elements, efficiency[:, None])
        if len(self._chosen) * services > _MOST_AGES:
            message = (
                "Too many services for this many parts with an efficiency between 0 and 1. "
                "Give a longer period."
            )
            raise InputError(Problem(message, "period"))
        set_back = partial(_set_back, _wear_function(elements, self._chosen))
        after = _after_services(
            set_back, efficiency[self._chosen, None], np.array([period]), elements.control
        )
        self._after = np.hstack(list(islice(after, services + 1)))

    def ages(self, tooth: Ints, offset: Floats) -> Floats:
        ages = np.outer(self._unserviced, tooth * self._period)
        ages[self._chosen] = self._after[:, tooth]
        return ages + offset


def worst_ages(
    elements: Elements,
    efficiency: Floats,
    life: float,
    periods: Floats,
    services: Ints,
    sketch: SetBack | None = None,
) -> tuple[Floats, Floats]:
    """Ages just before the last service and at the end, for several programmes side by side.

    No tooth starts younger than the one before it, so a curve's lowest point is one of these two.
    With no service, the first is the start. `efficiency` has a column for each period.
    """
    last_tooth = life - services * periods
    before = np.where(efficiency == 0, services * periods, np.minimum(services, 1) * periods)
    end = np.where(efficiency == 0, life, last_tooth)
    chosen = partly_serviced(elements, efficiency)
    if len(chosen):
        set_back = sketch or partial(_set_back, _wear_function(elements, chosen))
        after = _after_services(set_back, efficiency[chosen], periods, elements.control)
        for done, ages in enumerate(islice(after, int(services.max()) + 1)):
            if (services == done + 1).any() or (services == done).any():
                before[chosen] = np.where(services == done + 1, ages + periods, before[chosen])
                end[chosen] = np.where(services == done, ages + last_tooth, end[chosen])
    return before, end


def partly_serviced(elements: Elements, efficiency: Floats) -> Ints:
    return np.flatnonzero(elements.ages & ((efficiency > 0) & (efficiency < 1)).any(axis=1))


def sketched_set_back(elements: Elements, chosen: Ints, life: float) -> SetBack:
    """By interpolation: good to about five digits, and quick enough for a search."""
    ages = np.tile(life * np.exp(_SKETCH), (len(chosen), 1))
    wear = np.log(np.clip(_wear_function(elements, chosen)(ages), _TINY, LOST))
    wear = np.maximum.accumulate(wear, axis=1)
    # The curves are laid end to end, so that one call interpolates them all.
    shift = 1000.0 * np.arange(len(chosen))[:, None]
    x, y = (_SKETCH + shift).ravel(), (wear + shift).ravel()

    def set_back(left: Floats, _previous: Floats, present: Floats) -> Floats:
        now = np.interp(np.log(present / life).clip(*_SKETCH[[0, -1]]) + shift, x, y) - shift
        target = np.maximum(np.log(-np.log1p(-left * fails(np.exp(now)))), wear[:, :1])
        ages = life * np.exp(np.interp(target + shift, y, x) - shift)
        return np.minimum(ages, present)

    return set_back


def _wear_function(elements: Elements, chosen: Ints) -> Callable[[Floats], Floats]:
    """The hazard that has come with age, on top of that of p0."""
    hazard = elements.hazard_function(chosen)
    at_start = hazard(np.zeros((len(chosen), 1)))

    def worn(ages: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(hazard(ages) - at_start, nan=0.0, posinf=1 / _TINY)

    return worn


def _after_services(
    set_back: SetBack, efficiency: Floats, periods: Floats, control: Control | None
) -> Iterator[Floats]:
    """The ages at the start, and after each service without end."""
    ages, settled = np.zeros(efficiency.shape), not len(efficiency)
    while True:
        yield ages
        check(control)
        if not settled:
            younger, ages = ages, set_back(1 - efficiency, ages, ages + periods)
            settled = bool((ages <= younger * (1 + 1e-12)).all())


def _set_back(
    worn: Callable[[Floats], Floats], left: Floats, previous: Floats, present: Floats
) -> Floats:
    """The ages at which only the share `left` of the present loss has occurred."""
    wear = worn(present)
    ages = np.where(left == 0, 0.0, present)
    # A curve that has not yet fallen, such as a fixed life's, keeps its age: narrow laws do so too.
    cells = np.flatnonzero((left > 0) & (left < 1) & (wear > _TINY))
    target = np.log(-np.log1p(-left.flat[cells] * fails(wear.flat[cells])))
    trial = present.copy()

    def excess(log_age: Floats, cells: Ints, target: Floats) -> Floats:
        trial.flat[cells] = np.exp(log_age)
        return np.log(np.maximum(worn(trial).flat[cells], _TINY)) - target

    # Ages never fall from one service to the next, which brackets each closely.
    oldest = np.log(present.flat[cells]) + 1e-12
    with np.errstate(divide="ignore"):
        youngest = np.maximum(np.log(previous.flat[cells]) - 1e-9, oldest - 200)
    found = elementwise.find_root(
        excess, (youngest, oldest), args=(cells, target),
        tolerances={"xatol": 1e-13, "xrtol": 1e-15, "fatol": 1e-12},
    )  # fmt: skip
    # At a jump there is no root; the far side is the limit of ever narrower laws.
    log_age = np.where(np.abs(found.f_x) < 1e-6, found.x, found.bracket[1])
    log_age = np.where(found.success, log_age, np.where(found.f_bracket[0] > 0, youngest, oldest))
    ages.flat[cells] = np.minimum(np.exp(log_age), present.flat[cells])
    return ages
