"""The counts of a life table: how many failed, and how many were lost from view, at each age."""

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.errors import quoted
from engine.field_data.reading.cells import CellReader, Times
from engine.field_data.recognition import roles


def table_counts(
    reader: CellReader, role: str, times: Times, parts: np.ndarray
) -> tuple[Ints, Ints, Floats]:
    """The numbers failed and removed, and the age after which they failed, or NaN if exact."""
    order = _ByAge(times.hours, parts)
    failed, removed = (_own(reader, r, order) for r in (roles.FAILURE_COUNT, roles.RUNNING_COUNT))
    start = times.start
    if reader.has(roles.INSPECTED):
        removed = reader.counts(roles.INSPECTED, blank=0) - failed
        reader.refuse(removed < 0, roles.INSPECTED, "More failed than were inspected. Correct it.")
        reader.notes.append(
            "Each unit is taken to be inspected once, and to have failed at any age before that."
        )
        return failed, np.maximum(removed, 0), np.zeros(len(failed))
    if role == roles.UPPER and not reader.has(roles.LOWER):
        start = order.before(times.hours, 0)
        reader.notes.append("Failures are taken to lie between one inspection and the next.")
    if reader.has(roles.AT_RISK, roles.REMAINING):
        removed = _lost_from_view(reader, failed, removed, order)
    elif (removed[~np.isnan(start)] > 0).any():
        reader.notes.append("Units removed in an interval are taken to have run until its end.")
    # Flags for failed and running, with a number of units beside them, are such a table too.
    units = reader.counts(roles.COUNT, blank=1)
    return failed * units, removed * units, start


class _ByAge:
    """Looks at the row before or after, among those of the same part."""

    def __init__(self, hours: Floats, parts: np.ndarray) -> None:
        self._order = np.argsort(hours, kind="stable")
        self._parts = pd.factorize(parts)[0][self._order]

    def before(self, values: np.ndarray, first: float, step: int = 1) -> Floats:
        shifted = pd.Series(values[self._order], dtype=float).groupby(self._parts).shift(step)
        return shifted.fillna(first).to_numpy()[np.argsort(self._order)]

    def after(self, values: np.ndarray, last: float) -> Floats:
        return self.before(values, last, step=-1)

    def so_far(self, values: Ints) -> Ints:
        sums = pd.Series(values[self._order]).groupby(self._parts).cumsum()
        return sums.to_numpy()[np.argsort(self._order)]


def _own(reader: CellReader, role: str, order: _ByAge) -> Ints:
    counts = reader.counts(role, blank=0)
    if reader.table.units.get(role) != roles.CUMULATIVE:
        return counts
    counts = counts - order.before(counts, 0).astype(np.int64)
    reader.refuse(counts < 0, role, "A cumulative count cannot fall. Correct it.")
    return np.maximum(counts, 0)


def _lost_from_view(reader: CellReader, failed: Ints, removed: Ints, order: _ByAge) -> Ints:
    """All who leave the table without failing, those left at its end included."""
    role = reader.table.first_of(roles.AT_RISK, roles.REMAINING)
    present = reader.counts(role, blank=0)
    if role == roles.REMAINING:
        present = present + failed + removed
    elif len(reader.table.columns[role].distinct) == 1:
        # The size of the whole population, written once or on every row.
        present = present.max() - order.so_far(failed + removed) + failed + removed
    lost = present - failed - order.after(present, 0).astype(np.int64)
    reader.refuse(
        lost < removed,
        role,
        "These units are fewer than those that fail, leave and go on to the next row. Correct the "
        f"counts, or say that each row has its own units, as with --column "
        f'"{reader.header(role)}={roles.INSPECTED}".',
    )
    reader.notes.append(
        f"The units that {quoted(reader.header(role))} loses without a failure, and those left at "
        "the end, are read as still running at that row's time."
    )
    return np.maximum(lost, 0)
