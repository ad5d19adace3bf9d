"""A service sets a part back to the age at which its unmaintained curve has the lifted value."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from engine.arrays import Floats, Ints
from engine.control import Control, check
from engine.errors import InputError, Problem
from engine.periodic.elements import Elements
from engine.periodic.setting_back import TINY, ExactSetBack, wear_function
from engine.structure import LOST, fails

_MOST_AGES = 3 * 10**7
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
        set_back = ExactSetBack(elements, self._chosen, 1)
        after = _after_services(
            set_back, efficiency[self._chosen, None], np.array([period]), elements.control
        )
        self._after = np.hstack(list(islice(after, services + 1)))

    def ages(self, tooth: Ints, offset: Floats) -> Floats:
        ages = np.outer(self._unserviced, tooth * self._period)
        ages[self._chosen] = self._after[:, tooth]
        return ages + offset

    def distinct(self, tooth: Ints, offset: Floats) -> tuple[Ints, Floats, Ints]:
        """Those of the instants that differ in ages, and which of them stands for each."""
        if len(self._chosen) or (self._unserviced.any() and not self._unserviced.all()):
            return tooth, offset, np.arange(len(tooth))
        # With all renewed, the teeth are alike. With none serviced, each ends as the next begins.
        age = offset + tooth * self._period * self._unserviced.all()
        _, first, which = np.unique(age, return_index=True, return_inverse=True)
        return tooth[first], offset[first], which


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
        set_back = sketch or ExactSetBack(elements, chosen, len(periods))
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
    wear = np.log(np.clip(wear_function(elements, chosen)(ages), TINY, LOST))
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
