"""Finds a strategy's cheapest settings."""

from dashboard.topics.common import run_settings
from dashboard.topics.common.section_view import heading_line, show_section
from dashboard.topics.maintenance.tuning_words import section
from dashboard.topics.plan.rival_note import plan_note
from dashboard.visit import state
from dashboard.visit.chosen_settings import inputs_for
from dashboard.widgets import inputs, layout
from dashboard.work import jobs
from engine.decisions import tune
from engine.model import Equipment
from engine.settings import STRATEGIES, Settings

_TUNABLE = {name: title for name, title in STRATEGIES.items() if name != "none"}
_APPLIED = ("strategy", "schedule:", "inspect_every", "threshold", "lead")


def best_settings_panel(obj: Equipment) -> None:
    title, options = heading_line()
    with options:
        strategy = inputs.choice("tuned_strategy", "Strategy to tune", _TUNABLE, "scheduled")
        min_mtbf = inputs.duration("min_mtbf", "MTBF at least", None, "An optional target.")
        min_utilization = inputs.number(
            "min_utilization", "Availability at least", None, "An optional target, such as 99.5%.",
            high=1, percent=True,
        )  # fmt: skip
    inputs.stop_if_faulty()
    settings = run_settings.current(obj, strategy)
    tuning = jobs.result(
        "tuning",
        (obj.digest, settings, min_mtbf, min_utilization),
        lambda control: tune(
            obj, settings, min_mtbf=min_mtbf, min_utilization=min_utilization, control=control
        ),
        "Searching",
    )
    if tuning is None:
        return
    show_section(section(tuning), title)
    if tuning.best:
        title.button("Use these settings", on_click=_apply, args=(tuning.best,), type="primary")
        plan_note(obj, tuning.confirmation)
    layout.warnings(tuning.warnings)


def _apply(best: Settings) -> None:
    chosen = {k: v for k, v in inputs_for(best).items() if k.startswith(_APPLIED)}
    state.workspace().inputs.update(chosen)
