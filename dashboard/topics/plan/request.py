"""What the visitor asks of a plan, and the plan itself. Nothing here calls Streamlit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dashboard.visit.chosen_settings import stored_number
from dashboard.work import results
from dashboard.work.cache import cached
from engine.control import Control, stage
from engine.decisions import outcome_against
from engine.model import Equipment
from engine.options import Options
from engine.planning import MAY_VARY, VARIED, Action, Plan, gains, plan, with_only
from engine.results import LOST_OUTPUT, MEASURES, Estimate
from engine.settings import Settings
from engine.simulation import Likely

VARY, BUDGET, FLOOR, UNTICKED = "plan_vary", "plan_budget", "plan_floor", "plan_unticked"
CLOSES, NO_SHUTDOWNS = "plan_until_horizon", "no_shutdowns"
# A larger object's plan takes too long to make unasked. It is reported once it has been seen.
MOST_ROWS_UNASKED = 2000
_VARIED = {
    "swap": ("swap",),
    "stock": ("stock",),
    "renew_every": MAY_VARY[2:],
    NO_SHUTDOWNS: VARIED,
}


@dataclass(frozen=True)
class Request:
    settings: Settings
    vary: tuple[str, ...]
    budget: float | None
    floor: float | None
    until_horizon: bool


def request_of(settings: Settings, inputs: Mapping[str, Any]) -> Request:
    return Request(
        settings,
        _VARIED.get(str(inputs.get(VARY)), MAY_VARY),
        stored_number(inputs, BUDGET, None, Options.number),
        stored_number(inputs, FLOOR, None, partial(Options.number, high=1)),
        inputs.get(CLOSES) is True,
    )


def why_none(obj: Equipment, asked: Request) -> str:
    """Blank where a plan is made unasked."""
    if asked.settings.model != "plant":
        return "None: a plan needs crews, spares and prices, which only the plant model has."
    if not (asked.settings.downtime_cost or asked.floor):
        return "None: a plan needs the price of a lost hour."
    if obj.rows > MOST_ROWS_UNASKED:
        return "None yet: for equipment this large, open the Plan page before you export."
    return ""


def whole_plan(obj: Equipment, asked: Request, control: Control | None = None) -> Plan:
    def compute() -> Plan:
        return plan(
            obj, asked.settings, vary=asked.vary, stock_budget=asked.budget,
            min_utilization=asked.floor, until_horizon=asked.until_horizon, control=control,
        )  # fmt: skip

    return cached(("plan", obj.digest, asked), compute, obj.rows)


def name_of(action: Action) -> str:
    return f"{action.column} {action.id}"


def ticked(whole: Plan, inputs: Mapping[str, Any]) -> tuple[int, ...]:
    """The packages of which no action has been refused."""
    stored = inputs.get(UNTICKED)
    unticked = set(map(str, stored)) if isinstance(stored, list) else set()
    refused = {action.package for action in whole.actions if name_of(action) in unticked}
    return tuple(place for place in range(len(whole.packages)) if place not in refused)


def likely_pair(obj: Equipment, chosen: Plan, control: Control | None = None) -> list[Likely]:
    """Today and with the plan, on the same draws of the lives."""
    cases = ((obj, chosen.today), (chosen.obj, chosen.settings))
    return [results.likely(*case, stage(control, place, 2)) for place, case in enumerate(cases)]


def chosen_plan(
    obj: Equipment, whole: Plan, places: tuple[int, ...], control: Control | None = None
) -> tuple[Plan, Estimate]:
    """With the figures that the other pages give for today, and will give once it is applied; and
    the saving on the random numbers that the search never saw."""
    chosen = whole if len(places) == len(whole.packages) else with_only(obj, whole, places, control)
    before = results.best(obj, whole.today, stage(control, 0, 2))
    after = results.best(chosen.obj, chosen.settings, stage(control, 1, 2)) if places else before
    saving, hours = gains(outcome_against(before, after).differences)
    figures = (
        replace(run, **{name: getattr(quoted, name) for name in (*MEASURES, LOST_OUTPUT)})
        for run, quoted in ((chosen.before, before), (chosen.after, after))
    )
    shown = replace(
        chosen, before=next(figures), after=next(figures), saving_per_year=saving,
        hours_saved_per_year=hours,
    )  # fmt: skip
    return shown, chosen.saving_per_year
