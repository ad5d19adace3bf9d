"""When the object stops, and which rows are due then."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model import Tree
from engine.settings import Settings, run_length
from engine.simulation.kernels.records import SAME_INSTANT


@dataclass(frozen=True, eq=False)
class Timetable:
    """A pattern is a set of kinds of service; pattern 0 is the empty one."""

    times: Floats
    due: Flags  # by stop and pattern
    own: Ints  # each row's pattern
    inherited: Ints  # the same with its ancestors' kinds: when the row is renewed

    def due_times(self) -> tuple[Floats, Ints]:
        """The times of all patterns in a row, each closed by infinity; and where each starts."""
        lists = [np.append(self.times[due], np.inf) for due in self.due.T]
        return np.concatenate(lists), np.cumsum([0, *map(len, lists)])


def timetable_of(tree: Tree, settings: Settings) -> Timetable:
    """Empty unless the strategy is scheduled."""
    periods = dict(settings.schedule) if settings.strategy == "scheduled" else {}
    end = run_length(settings) * (1 - SAME_INSTANT)
    by_kind = {}
    for kind, period in periods.items():
        times = period * np.arange(1, end // period + 2)
        by_kind[kind] = times[times < end]
    times = np.sort(np.concatenate([np.zeros(0), *by_kind.values()]))
    times = times[np.diff(times, prepend=0) > SAME_INSTANT * times]
    stops = {kind: np.searchsorted(times, own, "right") - 1 for kind, own in by_kind.items()}

    patterns: dict[frozenset[str], int] = {frozenset(): 0}
    own, inherited = np.zeros((2, len(tree)), dtype=np.int64)
    enclosing: list[tuple[int, frozenset[str]]] = [(len(tree), frozenset())]
    for row, named in tree.service.items() if periods else ():
        while enclosing[-1][0] <= row:
            enclosing.pop()
        kinds = frozenset(kind for kind in named if kind in periods)
        enclosing.append((int(tree.end[row]), kinds | enclosing[-1][1]))
        own[row] = patterns.setdefault(kinds, len(patterns))
        inherited[row : tree.end[row]] = patterns.setdefault(enclosing[-1][1], len(patterns))
    due = np.zeros((len(times), len(patterns)), dtype=bool)
    for kinds, pattern in patterns.items():
        for kind in kinds:
            due[stops[kind], pattern] = True
    return Timetable(times, due, own, inherited)
