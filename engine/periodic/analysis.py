"""The saw-tooth curves of one service programme, and the verdict on the requirement."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from engine.arrays import Floats, Ints
from engine.control import Control, stage
from engine.model import Equipment
from engine.options import Duration, Options
from engine.periodic import longest
from engine.periodic.ageing import History
from engine.periodic.elements import Elements, read_efficiencies
from engine.periodic.schedule import LIFE, PERIOD, REQUIRED, Schedule, read_schedule
from engine.structure import (
    FOLLOWED,
    LOST,
    TypicalStructure,
    listed,
    machines_of,
    ranked,
    reduce_object,
    summary_of,
    works,
)

_FIGURES = (
    "life", "period", "required", "services", "initial", "minimum", "minimum_at", "final",
    "unmaintained", "meets_requirement", "first_breach", "system_efficiency", "depth_by_count",
    "depth_by_rate", "cost", "longest_period",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Curves:
    """Times are hours. `final` and `unmaintained` are the values at the end of the life.

    None stands for: no breach; no decline to measure an efficiency by; no part that ages; no period
    that is short enough. `longest_period` is the life where no service is needed. In the curves,
    each service has two lines with the same time: before it, and after. With a fleet of so many
    `machines`, the curves are one machine's and the cost is the whole fleet's.
    """

    life: float
    period: float
    required: float
    services: int
    initial: float
    minimum: float
    minimum_at: float
    final: float
    unmaintained: float
    meets_requirement: bool
    first_breach: float | None
    system_efficiency: float | None
    depth_by_count: float
    depth_by_rate: float | None
    cost: float
    longest_period: float | None
    exact: bool
    parts: pd.DataFrame = field(repr=False)
    curve: pd.DataFrame = field(repr=False)
    part_curves: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]
    machines: int = 0

    def summary(self) -> pd.DataFrame:
        return summary_of(self, _FIGURES)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "Results": self.summary(),
            "Object curve": self.curve,
            "Parts": self.parts,
            "Part curves": self.part_curves,
        }

    def to_dict(self) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in (*_FIGURES, "exact", "machines")}
        return figures | {"warnings": list(self.warnings)}


def curves(
    obj: Equipment,
    life: Duration = LIFE,
    period: Duration = PERIOD,
    required: float | str = REQUIRED,
    efficiency: Mapping[str, float | str] | None = None,
    *,
    follow: Iterable[str] | None = None,
    longest_period: bool = True,
    structures: Sequence[TypicalStructure] = (),
    control: Control | None = None,
) -> Curves:
    """The object, serviced every `period` of its `life`. `efficiency` overrides the table, by id.

    `follow` lists the parts that get curves of their own, by default the six most critical at the
    lowest point. `longest_period=False` saves the time of that search.
    """
    tree = obj.tree
    with Options() as options:
        schedule = read_schedule(options, life, period, required)
        changes = read_efficiencies(options, tree, efficiency)
        named = [str(name) for name in listed(follow)]
        options.problems += [tree.unknown_id(i, "follow") for i in named if i not in tree.index]
    elements = Elements(tree, reduce_object(obj, structures, stage(control, 0, 3)), control)
    chosen = elements.efficiencies(changes)
    history = History(elements, chosen, schedule.period, schedule.services)
    scheme, (teeth, offsets) = elements.reduction.scheme, schedule.instants()

    # The ends of the last two teeth, then the start, then the end without service.
    ends = teeth[-2:, -1], offsets[-2:, -1]
    marks = np.hstack([history.ages(*ends), np.full((len(elements), 2), [0.0, schedule.life])])
    hazard = elements.hazards(marks)
    *lows, start, unmaintained = hazard[scheme.top[0]]
    lowest = 0 if lows[0] > lows[-1] * (1 + 1e-11) else len(lows) - 1
    slope = scheme.criticality(hazard, control)[elements.nodes]
    costs = schedule.services * chosen * elements.full_cost
    parts = elements.table().assign(
        efficiency=chosen,
        cost=costs,
        initial=works(hazard[elements.nodes, -2]),
        minimum=works(hazard[elements.nodes, :-2].max(axis=1)),
        initial_criticality=slope[:, -2],
        criticality=slope[:, lowest],
    )
    parts = ranked(parts, slope[:, lowest])
    followed = _followed(elements, parts["id"].head(FOLLOWED) if follow is None else named)
    curve, part_curves, total = _sawtooth(
        elements, schedule, history, followed, stage(control, 1, 3)
    )
    by_count, by_rate = elements.depth_of_control(chosen)
    return Curves(
        life=schedule.life,
        period=schedule.period,
        required=schedule.required,
        services=schedule.services,
        initial=float(works(start)),
        minimum=float(works(lows[lowest])),
        minimum_at=float(min(ends[0][lowest] * schedule.period + ends[1][lowest], schedule.life)),
        final=float(works(lows[-1])),
        unmaintained=float(works(unmaintained)),
        meets_requirement=bool(schedule.meets(total[:, -1]).all()),
        first_breach=_first_breach(elements, schedule, history, total),
        system_efficiency=whole_efficiency(start, lows[-1], unmaintained),
        depth_by_count=by_count,
        depth_by_rate=by_rate,
        cost=float(costs.sum()),
        longest_period=(
            longest.longest_period(elements, chosen, schedule) if longest_period else None
        ),
        exact=elements.reduction.exact,
        parts=parts,
        curve=curve,
        part_curves=part_curves,
        warnings=elements.warnings + elements.unused_efficiencies(changes) + no_service(schedule),
        machines=machines_of(tree),
    )


def whole_efficiency(start: float, maintained: float, unmaintained: float) -> float | None:
    """The share of the unmaintained decline that the services prevent, from three hazards."""
    if not unmaintained > start * (1 + 1e-13):
        return None
    return float(np.clip(1 - np.expm1(start - maintained) / np.expm1(start - unmaintained), 0, 1))


def no_service(schedule: Schedule) -> tuple[str, ...]:
    return () if schedule.services else ("No service falls within the life. Shorten the period.",)


def _followed(elements: Elements, ids: Iterable[str]) -> Ints:
    """An assembly stands for the elements beneath it, and a row inside a block for the block."""
    tree = elements.tree
    found: list[int] = []
    for row in (tree.index[name] for name in ids):
        first, last = elements.element_of(np.array([row, tree.end[row] - 1])).tolist()
        inside = first >= 0 and row < tree.end[elements.rows[first]]
        found += range(first if inside else first + 1, last + 1)
    return np.array(list(dict.fromkeys(found)), dtype=np.int64)


def _sawtooth(
    elements: Elements,
    schedule: Schedule,
    history: History,
    followed: Ints,
    control: Control | None,
) -> tuple[pd.DataFrame, pd.DataFrame, Floats]:
    """The object's curves, the followed elements', and the object's hazard by tooth and point."""
    scheme, nodes = elements.reduction.scheme, elements.nodes[followed]
    teeth, offsets, times = schedule.timeline()
    teeth, offsets, which = history.distinct(teeth, offsets)
    total, own = np.empty(len(teeth)), np.empty((2, len(nodes), len(teeth)))
    for some in scheme.slices(len(teeth), control, "Drawing the curves"):
        hazard = elements.hazards(history.ages(teeth[some], offsets[some]))
        total[some] = hazard[scheme.top[0]]
        own[:, :, some] = works(hazard[nodes]), scheme.criticality(hazard, control)[nodes]
    total, own = total[which], own[:, :, which]
    instants, which = np.unique(times, return_inverse=True)
    unmaintained = works(scheme.hazard_of_row(0, instants, control))[which]
    curve = {"time": times, "maintained": works(total), "unmaintained": unmaintained}
    in_order, places = np.unique(followed, return_inverse=True)
    alone = elements.hazard_function(in_order)
    part_curves = {
        "id": np.repeat([elements.ids[element] for element in followed], len(times)),
        "time": np.tile(times, len(nodes)),
        "reliability": own[0].ravel(),
        "unmaintained": works(alone(np.tile(times, (len(nodes), 1)))[places]).ravel(),
        "criticality": own[1].ravel(),
    }
    return pd.DataFrame(curve), pd.DataFrame(part_curves), total.reshape(schedule.services + 1, -1)


def _first_breach(
    elements: Elements, schedule: Schedule, history: History, total: Floats
) -> float | None:
    if schedule.meets(total[:, -1]).all():
        return None
    tooth, point = np.argwhere(~schedule.meets(total))[0].tolist()
    if point == 0:
        return tooth * schedule.period

    def excess(offset: float) -> float:
        ages = history.ages(np.array([tooth]), np.array([offset]))
        return min(elements.object_hazard(ages)[0], LOST) - schedule.most_hazard

    early, late = schedule.instants()[1][tooth, point - 1 : point + 1]
    if excess(early) < 0 < excess(late):
        late = brentq(excess, early, late, xtol=1e-13 * late, maxiter=200)
    return float(tooth * schedule.period + late)
