"""A service sets a part back to the age at which its unmaintained curve has the lifted value."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from scipy.optimize import elementwise

from engine.arrays import Floats, Ints
from engine.errors import InputError, Problem
from engine.periodic.elements import Elements
from engine.structure.cancellation import check
from engine.structure.hazards import fails

_MOST_AGES = 3 * 10**7
_TINY = 1e-300


class History:
    """The elements' ages at any instant of one programme."""

    def __init__(
        self, elements: Elements, efficiency: Floats, period: float, services: int
    ) -> None:
        self._period, self._unserviced = period, efficiency == 0
        self._partial = _partly_serviced(elements, efficiency[:, None])
        if len(self._partial) * services > _MOST_AGES:
            message = (
                "Too many services for this many parts with an efficiency between 0 and 1. "
                "Give a longer period."
            )
            raise InputError(Problem(message, "period"))
        after = _after_services(elements, self._partial, efficiency[:, None], np.array([period]))
        self._after = np.hstack(list(islice(after, services + 1)))

    def ages(self, tooth: Ints, offset: Floats) -> Floats:
        ages = np.outer(self._unserviced, tooth * self._period)
        ages[self._partial] = self._after[:, tooth]
        return ages + offset


def worst_ages(
    elements: Elements, efficiency: Floats, life: float, periods: Floats, services: Ints
) -> tuple[Floats, Floats]:
    """Ages just before the last service and at the end, for several programmes side by side.

    No tooth starts younger than the one before it, so a curve's lowest point is one of these two.
    With no service, the first is the start. `efficiency` has a column for each period.
    """
    last_tooth = life - services * periods
    before = np.where(efficiency == 0, services * periods, np.minimum(services, 1) * periods)
    end = np.where(efficiency == 0, life, last_tooth)
    partial = _partly_serviced(elements, efficiency)
    if len(partial):
        after = _after_services(elements, partial, efficiency, periods)
        for done, ages in enumerate(islice(after, int(services.max()) + 1)):
            before[partial] = np.where(done == services - 1, ages + periods, before[partial])
            end[partial] = np.where(done == services, ages + last_tooth, end[partial])
    return before, end


def _partly_serviced(elements: Elements, efficiency: Floats) -> Ints:
    return np.flatnonzero(elements.ages & ((efficiency > 0) & (efficiency < 1)).any(axis=1))


def _after_services(
    elements: Elements, chosen: Ints, efficiency: Floats, periods: Floats
) -> Iterator[Floats]:
    """The ages at the start, and after each service without end."""
    left = 1 - efficiency[chosen]
    hazard = elements.hazard_function(chosen)
    ages, settled = np.zeros(left.shape), not len(chosen)
    at_start = hazard(ages)

    def worn(ages: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(hazard(ages) - at_start, nan=0.0, posinf=1 / _TINY)

    while True:
        yield ages
        check(elements.control)
        if not settled:
            younger, ages = ages, _set_back(worn, left, ages, ages + periods)
            settled = np.allclose(ages, younger, rtol=1e-12, atol=0)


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
