"""The service programme that does most for the money, or meets the requirement most cheaply."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.control import Control
from engine.model import Equipment, split_list
from engine.options import Duration, Options
from engine.periodic.ageing import worst_ages
from engine.periodic.analysis import no_service, whole_efficiency
from engine.periodic.elements import Elements
from engine.periodic.optimiser.fronts import Front, spread, unbeaten
from engine.periodic.optimiser.search import END, Search
from engine.periodic.schedule import LIFE, PERIOD, REQUIRED, Schedule, read_schedule
from engine.structure import TypicalStructure, listed, machines_of, reduce_object, summary_of, works

_MOST_LEVELS = 21
_FRONTIER_POINTS = 300
_FIGURES = (
    "life", "period", "required", "services", "budget", "feasible", "proven", "cost", "minimum",
    "system_efficiency", "least_budget",
)  # fmt: skip
_UNPROVEN = (
    "Not proven optimal: there were too many programmes to compare them all, so a slightly better "
    "or cheaper one may exist. This programme's own figures are not affected."
)


@dataclass(frozen=True, eq=False)
class Optimum:
    """If nothing is `feasible`, the programme is the one that comes closest within the budget.

    `least_budget` is the cost of the cheapest programme that meets the requirement, or None if none
    does. `proven` says that no better answer exists. `frontier` sets cost against the lowest point.
    """

    life: float
    period: float
    required: float
    services: int
    budget: float | None
    feasible: bool
    proven: bool
    cost: float
    minimum: float
    system_efficiency: float | None
    least_budget: float | None
    exact: bool
    programme: pd.DataFrame = field(repr=False)
    frontier: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]
    machines: int = 0

    @property
    def efficiency(self) -> dict[str, float]:
        """By id, as `curves` takes it."""
        return dict(zip(self.programme["id"], self.programme["efficiency"], strict=True))

    def summary(self) -> pd.DataFrame:
        return summary_of(self, _FIGURES)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Programme": self.programme, "Results": self.summary(), "Frontier": self.frontier}

    def to_dict(self) -> dict[str, Any]:
        names = (*_FIGURES, "exact", "machines", "efficiency")
        return {name: getattr(self, name) for name in names} | {"warnings": list(self.warnings)}


def optimize(
    obj: Equipment,
    life: Duration = LIFE,
    period: Duration = PERIOD,
    required: float | str = REQUIRED,
    budget: float | str | None = None,
    levels: Iterable[float | str] | str = (0, 1),
    *,
    structures: Sequence[TypicalStructure] = (),
    control: Control | None = None,
) -> Optimum:
    """Chooses each part's efficiency from `levels`, so that the requirement is met.

    With a `budget` for the whole life, the whole-object efficiency is the highest that it buys.
    Without one, the programme is the cheapest.
    """
    with Options() as options:
        schedule = read_schedule(options, life, period, required)
        budget = None if budget is None else options.number("budget", budget)
        choices = read_levels(options, levels)
    elements = Elements(obj.tree, reduce_object(obj, structures, control), control)
    scheme = elements.reduction.scheme
    costs = schedule.services * elements.full_cost[:, None] * choices
    # Costs are counted in a small decimal unit, in which 0.1 + 0.2 is exactly 0.3.
    per_unit = 10.0 ** (14 - math.ceil(math.log10(max(costs[:, -1].sum(), 1e-200))))
    hazards = _hazards_by_level(elements, schedule, choices)
    search = Search(elements, np.round(costs * per_unit), hazards, schedule.most_hazard, control)
    affordable = math.inf if budget is None else budget * per_unit * (1 + 1e-11)
    cheapest = search.cheapest()
    if cheapest is None or cheapest.cost > affordable:
        feasible, choice = False, search.closest(affordable)
    else:
        feasible = True
        choice = cheapest if budget is None else search.best_within(affordable, cheapest)

    # No budget can do more than the highest level everywhere, whatever was left out on the way.
    proven = search.proven or cheapest is None
    picked = choice.merge.levels(choice.place)
    start, unmaintained = scheme.hazard_of_row(0, np.array([0, schedule.life]), control)
    return Optimum(
        life=schedule.life,
        period=schedule.period,
        required=schedule.required,
        services=schedule.services,
        budget=budget,
        feasible=feasible,
        proven=proven,
        cost=choice.cost / per_unit,
        minimum=float(works(choice.hazard.max())),
        system_efficiency=whole_efficiency(start, choice.hazard[END], unmaintained),
        least_budget=None if cheapest is None else cheapest.cost / per_unit,
        exact=elements.reduction.exact,
        programme=elements.table().assign(
            efficiency=choices[picked], cost=costs[np.arange(len(costs)), picked]
        ),
        frontier=_frontier(search.candidates(), schedule, per_unit, start, unmaintained),
        warnings=elements.warnings
        + elements.doubtful_costs()
        + no_service(schedule)
        + (() if proven else (_UNPROVEN,)),
        machines=machines_of(obj.tree),
    )


def read_levels(options: Options, levels: Iterable[float | str] | str) -> Floats:
    """Text is split at semicolons if it has any, so that decimal commas can be used."""
    if isinstance(levels, str):
        levels = levels.strip("; ").split(";") if ";" in levels else split_list(levels)
    values = sorted({options.number("levels", level, 0, 1) for level in listed(levels)})
    if not 1 <= len(values) <= _MOST_LEVELS:
        options.refuse("levels", f"Give 1 to {_MOST_LEVELS} efficiencies, such as 0, 0.5, 1.")
    return np.array(values)


def _hazards_by_level(elements: Elements, schedule: Schedule, levels: Floats) -> Floats:
    """By instant, element and level, with the variants after the elements. The end is the last
    instant, and often the only one."""
    efficiency = np.broadcast_to(levels, (len(elements), len(levels)))
    periods = np.full(len(levels), schedule.period)
    services = np.full(len(levels), schedule.services)
    ages = worst_ages(elements, efficiency, schedule.life, periods, services)
    before, end = map(elements.hazard_function(np.arange(len(elements))), ages)
    before[elements.idle] = end[elements.idle] = 0.0
    if variants := list(elements.variants):
        weakened = [elements.hazards(at)[variants] for at in ages]
        before, end = np.vstack([before, weakened[0]]), np.vstack([end, weakened[1]])
    return end[None] if (before <= end * (1 + 1e-11)).all() else np.array([before, end])


def _frontier(
    front: Front, schedule: Schedule, per_unit: float, start: float, unmaintained: float
) -> pd.DataFrame:
    front = front.take(unbeaten(front.cost, front.hazard.max(axis=0)))
    worst = front.hazard.max(axis=0)
    first_passing = np.flatnonzero(schedule.meets(worst))[:1]
    shown = np.union1d(spread(front.cost, works(worst), _FRONTIER_POINTS), first_passing)
    efficiencies = [whole_efficiency(start, end, unmaintained) for end in front.hazard[END, shown]]
    return pd.DataFrame(
        {
            "cost": front.cost[shown] / per_unit,
            "minimum": works(worst[shown]),
            "system_efficiency": np.array(efficiencies, dtype=float),
            "meets_requirement": schedule.meets(worst[shown]),
        }
    )
