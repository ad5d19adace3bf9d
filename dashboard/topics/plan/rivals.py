"""What the Plan and the strategies say of each other. Nothing here calls Streamlit."""

from collections.abc import Mapping
from typing import Any

from dashboard.topics.common import figures as shown
from dashboard.topics.common.figures import COST
from dashboard.topics.maintenance import words as maintenance
from dashboard.topics.plan import request
from dashboard.visit.chosen_settings import settings_of
from dashboard.work import results
from engine.control import Control, muted, stage
from engine.errors import InputError, listing
from engine.model import Equipment
from engine.planning import Plan, flattered
from engine.simulation import Simulation, is_uncertain

_KEEPS = "The plan keeps the strategy that is set: set this one to plan on top of it."


def comparison(
    obj: Equipment, inputs: Mapping[str, Any], control: Control | None = None,
    tuned: Simulation | None = None,
) -> str:  # fmt: skip
    """Of the whole plan with the strategies as set, or with a `tuned` one. Blank without a plan."""
    if not can_compare(obj, inputs):
        return ""
    asked = _asked(obj, inputs)
    try:
        whole = request.whole_plan(obj, asked, stage(control, 0, 2))
        plan = request.chosen_plan(obj, whole, tuple(range(len(whole.packages))), muted(control))[0]
        if tuned:
            return sentence(obj, plan, {tuned.settings.strategy: tuned}, "with these settings")
        variants = maintenance.variants(obj, inputs)
        return sentence(obj, plan, results.strategies(obj, variants, stage(control, 1, 2)))
    except InputError:
        # Its own page says why.
        return ""


def can_compare(obj: Equipment, inputs: Mapping[str, Any]) -> bool:
    return bool(obj.tree.service) and not request.why_none(obj, _asked(obj, inputs))


def key_of(obj: Equipment, inputs: Mapping[str, Any]) -> tuple[Any, ...]:
    return obj.digest, _asked(obj, inputs), *maintenance.variants(obj, inputs).values()


def sentence(obj: Equipment, plan: Plan, runs: maintenance.Strategies, how: str = "as set") -> str:
    own = plan.after.total_cost_per_year

    def money(run: Simulation) -> str:
        told = shown.unsure(run, None) if is_uncertain(obj.tree, plan.settings) else run
        return f"{shown.text_of(told, COST)} {plan.settings.currency}".strip()

    def beats(name: str) -> bool:
        rival = runs[name].total_cost_per_year
        return (rival.high or rival.value or 0) < (own.low or own.value or 0)

    ranked = sorted(runs, key=lambda name: runs[name].total_cost_per_year.value or 0)
    real = [name for name in ranked if not maintenance.is_bound(obj, runs[name].settings)]
    if real and beats(real[0]):
        best, subject = runs[real[0]], maintenance.SUBJECTS[real[0]].capitalize()
        text = (
            f"{subject} {how} costs {money(best)} a year, less than the plan's {money(plan.after)}"
        )
        if light := [obj.tree.labels[r] for r in flattered(obj.tree, best.settings).nonzero()[0]]:
            return f"{text}, but only if a light service makes {listing(light, 2)} new."
        if best.settings == plan.today:
            return f"{text}: the plan is made for the long run and within its limits."
        return f"{text}. {_KEEPS}"
    text = f"The plan costs {money(plan.after)} a year"
    if real:
        rival = runs[real[0]].total_cost_per_year
        is_less = (own.high or own.value or 0) < (rival.low or rival.value or 0)
        subject = (
            "any real strategy" if is_less and len(runs) > 1 else maintenance.SUBJECTS[real[0]]
        )
        text += f", {'less than' if is_less else 'about as much as'} {subject} {how}"
        text += ", since it sets swaps, stocks and renewals row by row" * is_less
    if ranked[0] not in real and beats(ranked[0]):
        subject = maintenance.SUBJECTS[ranked[0]].capitalize()
        text += f". {subject} reaches {money(runs[ranked[0]])} only if wear is read without error"
    return f"{text}."


def _asked(obj: Equipment, inputs: Mapping[str, Any]) -> request.Request:
    return request.request_of(settings_of(obj, inputs), inputs)
