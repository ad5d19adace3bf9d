"""Solves an object exactly where that can be done, and else simulates it."""

from typing import Any

from engine.control import Control
from engine.model import Equipment
from engine.renewal.drawn import likely_for
from engine.renewal.solver import NotExact, Solution, is_better_than_simulating, solve_exactly
from engine.results import LOST_OUTPUT, MEASURES
from engine.settings import Settings, settings_from
from engine.simulation import PRESENT_VALUE, is_uncertain, simulate, with_ranges


def solve(
    obj: Equipment,
    settings: Settings | None = None,
    *,
    control: Control | None = None,
    **changes: Any,
) -> Solution:
    """Exact for a series object without maintenance, and calculated for a plant of independent
    parts. Anything else is simulated, and says so."""
    settings = settings_from(settings, changes)
    wanted = is_uncertain(obj.tree, settings)
    try:
        solution = solve_exactly(obj, settings, control)
        if settings.target is not None and not is_better_than_simulating(solution):
            raise NotExact("only a simulation gives the chance of a year below target")
        return with_ranges(solution, likely_for(obj, solution, control)) if wanted else solution
    except NotExact as obstacle:
        reason = str(obstacle)
    run = simulate(obj, settings, control=control)
    return Solution(
        **{name: getattr(run, name) for name in (*MEASURES, LOST_OUTPUT, PRESENT_VALUE)},
        settings=settings,
        ranges=run.ranges,
        find_out_first=run.find_out_first,
        method="simulation",
        reason=reason,
        _is_better=False,
        by_row=run.by_row[["id", "name", "failures"]],
        seconds=run.seconds,
        warnings=(f"Simulated, because {reason}.", *run.warnings),
    )
