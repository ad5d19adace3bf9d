"""Several programmes side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.control import report
from engine.options import Options
from engine.periodic.ageing import History
from engine.periodic.analysis import whole_efficiency
from engine.periodic.elements import Elements
from engine.periodic.schedule import Schedule, read_schedule
from engine.structure import within, works

SMALL_OBJECT = 4
AS_SET = "As set"
_MOST_KINDS = 3


@dataclass(frozen=True, eq=False)
class Overlay:
    """`curves` is in long form. `switched` holds the ids that a name such as "0 1 1" speaks of."""

    table: pd.DataFrame
    curves: pd.DataFrame
    switched: list[str]


def overlay(
    elements: Elements, schedule: Schedule, more: Mapping[str, Mapping[str, float]]
) -> Overlay:
    """The table's programme, `more` by name (with d = 1 unless given), and the usual others."""
    with Options() as options:
        read_schedule(options, schedule.life, schedule.period, schedule.required)
    programmes = {AS_SET: elements.efficiencies({})}
    for name, given in more.items():
        programmes[name] = np.array([given.get(part, 1.0) for part in elements.ids], dtype=float)
    ageing = np.flatnonzero(elements.ages)
    small = len(ageing) <= SMALL_OBJECT
    programmes |= _all_or_nothing(elements) if small else _typical(elements)

    scheme = elements.reduction.scheme
    start, unmaintained = scheme.hazard_of_row(0, np.array([0, schedule.life]), elements.control)
    teeth, offsets, times = schedule.timeline()
    lines, curves = [], []
    for done, (name, efficiency) in enumerate(programmes.items()):
        report(elements.control, done / len(programmes), "Drawing the programmes")
        history = History(elements, efficiency, schedule.period, schedule.services)
        tooth, offset, which = history.distinct(teeth, offsets)
        ages = (history.ages(tooth[some], offset[some]) for some in scheme.slices(len(tooth)))
        hazard = np.concatenate([elements.object_hazard(some) for some in ages])[which]
        curves.append(
            pd.DataFrame({"programme": name, "time": times, "reliability": works(hazard)})
        )
        lines.append(
            {
                "programme": name,
                "minimum": works(hazard.max()),
                "meets_requirement": schedule.meets(hazard.max()),
                "system_efficiency": whole_efficiency(start, hazard[-1], unmaintained),
                "depth_by_count": elements.depth_of_control(efficiency)[0],
                "cost": schedule.services * efficiency @ elements.full_cost,
            }
        )
    switched = [elements.ids[element] for element in ageing] if small else []
    table = pd.DataFrame(lines).astype({"system_efficiency": float})
    return Overlay(table, pd.concat(curves, ignore_index=True), switched)


def _all_or_nothing(elements: Elements) -> dict[str, Floats]:
    programmes = {}
    for choice in product((0, 1), repeat=int(elements.ages.sum())):
        efficiency = np.zeros(len(elements))
        efficiency[elements.ages] = choice
        programmes[" ".join(map(str, choice)) or "No service"] = efficiency
    return programmes


def _typical(elements: Elements) -> dict[str, Floats]:
    tree = elements.tree
    programmes = {"No service": np.zeros(len(elements))}
    for kind in tree.service_kinds[:_MOST_KINDS]:
        marked = within(tree, (row for row, kinds in tree.service.items() if kind in kinds))
        efficiency = np.zeros(len(elements))
        efficiency[elements.element_of(np.flatnonzero(marked & tree.is_part))] = 1
        programmes[f"Parts marked {kind}"] = efficiency
    return programmes | {
        "Every part at 0.5": np.full(len(elements), 0.5),
        "Every part renewed": np.ones(len(elements)),
    }
