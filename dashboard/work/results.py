"""Results that several pages and the report share, so that all of them quote the same figures.

Nothing here calls Streamlit.
"""

from contextlib import suppress
from dataclasses import replace

from dashboard.work.cache import cached
from engine.arrays import Ints
from engine.control import Control, muted, stage
from engine.decisions import usual_beta_note
from engine.errors import InputError
from engine.model import Equipment, ReplacementMap, replaced_units, replacement_map
from engine.renewal import NotExact, Solution, is_better_than_simulating, likely_for, solve_exactly
from engine.results import MEASURES, Figures
from engine.settings import MODES, Settings, settings_from
from engine.simulation import (
    Likely,
    Simulation,
    bad_year_sentence,
    is_uncertain,
    rough_figures,
    simulate,
)
from engine.unavailability import NotCalculable, check_scope

# Past this the exact solver takes seconds, and the simulator answers sooner.
_MOST_ROWS_SOLVED, _MOST_ROWS_CALCULATED = 5000, 30_000
_MOST_ROWS_GUESSED = 2000


def solvable_at_once(obj: Equipment) -> bool:
    return obj.rows <= _MOST_ROWS_SOLVED


def replacements(obj: Equipment, rule: str) -> ReplacementMap:
    return cached(("map", obj.digest, rule), lambda: replacement_map(obj, rule), obj.rows)


def units(obj: Equipment, rule: str) -> Ints:
    key = ("units", obj.digest, rule)
    return cached(key, lambda: replaced_units(obj.tree, "a", rule)[0], obj.rows)


def exact(obj: Equipment, settings: Settings, control: Control | None = None) -> Solution | str:
    """The solution, or why there is none."""

    def solve() -> Solution | str:
        if not solvable_at_once(obj) and (
            settings.model != "plant" or obj.rows > _MOST_ROWS_CALCULATED
        ):
            return "that is quicker for an object of this size"
        try:
            solution = solve_exactly(obj, settings, control)
        except NotExact as obstacle:
            return str(obstacle)
        return solution if is_better_than_simulating(solution) else "that is quick here"

    return cached(("exact", obj.digest, settings), solve, obj.rows)


def simulation(obj: Equipment, settings: Settings, control: Control | None = None) -> Simulation:
    key = ("simulation", obj.digest, settings)
    return cached(key, lambda: simulate(obj, settings, control=control, ranges=False), obj.rows)


def best(
    obj: Equipment, settings: Settings, control: Control | None = None
) -> Solution | Simulation:
    solution = exact(obj, settings, control)
    return simulation(obj, settings, control) if isinstance(solution, str) else solution


def rough(obj: Equipment, settings: Settings) -> Figures | None:
    """A foretaste of `best` where that will be simulated. It never enters the cache."""
    if settings.model != "plant" or obj.rows > _MOST_ROWS_GUESSED:
        return None
    # The job that follows reports what is wrong.
    with suppress(InputError):
        try:
            check_scope(
                obj.tree, settings, replaced_units(obj.tree, settings.mode, settings.rule)[0]
            )
        except NotCalculable:
            return rough_figures(obj.tree, settings)
    return None


def likely(obj: Equipment, settings: Settings, control: Control | None = None) -> Likely:
    """The ranges that go with `best`."""

    def draw() -> Likely:
        return likely_for(obj, best(obj, settings, muted(control)), control)

    return cached(("likely", obj.digest, settings), draw, obj.rows)


def likely_modes(
    obj: Equipment, settings: Settings, control: Control | None = None
) -> dict[str, Likely]:
    """Empty where the lives are taken as exact."""
    return {
        mode: likely(obj, replace(settings, mode=mode), stage(control, place, len(MODES)))
        for place, mode in enumerate(MODES if is_uncertain(obj.tree, settings) else ())
    }


def bad_year(obj: Equipment, settings: Settings, total: str, control: Control | None = None) -> str:
    def sentence() -> str:
        return bad_year_sentence(obj.tree, simulation(obj, settings, control), total, control)

    return cached(("bad year", obj.digest, settings, total), sentence, 1)


def simulations(
    obj: Equipment, variants: dict[str, Settings], control: Control | None = None
) -> dict[str, Simulation]:
    return {
        name: simulation(obj, settings, stage(control, place, len(variants)))
        for place, (name, settings) in enumerate(variants.items())
    }


def strategies(
    obj: Equipment, variants: dict[str, Settings], control: Control | None = None
) -> dict[str, Simulation]:
    """Simulated, for their costs by cause. Each has the figures that the other pages quote."""
    runs = simulations(obj, variants, control)
    for name, settings in variants.items():
        quoted = best(obj, settings, muted(control))
        runs[name] = replace(
            runs[name], **{measure: getattr(quoted, measure) for measure in MEASURES}
        )
    return runs


def simulated_modes(
    obj: Equipment, settings: Settings, control: Control | None = None
) -> dict[str, Simulation]:
    return simulations(obj, {m: settings_from(settings, {"mode": m}) for m in MODES}, control)


def best_modes(
    obj: Equipment, settings: Settings, control: Control | None = None
) -> dict[str, Solution | Simulation]:
    return {
        mode: best(obj, settings_from(settings, {"mode": mode}), stage(control, place, len(MODES)))
        for place, mode in enumerate(MODES)
    }


def beta_note(obj: Equipment, settings: Settings, control: Control | None = None) -> str:
    def note() -> str:
        return usual_beta_note(obj, settings, best(obj, settings, control), control)

    return cached(("usual beta", obj.digest, settings), note, 1)
