"""The line that sets the plan against the strategies, on either's page."""

from functools import partial

from dashboard.topics.plan import rivals
from dashboard.visit import state
from dashboard.widgets import layout
from dashboard.work import jobs
from engine.model import Equipment
from engine.simulation import Simulation


def plan_note(obj: Equipment, tuned: Simulation | None = None) -> None:
    """It follows the page's own result, and never keeps that waiting."""
    given = dict(state.workspace().inputs)
    if not rivals.can_compare(obj, given):
        return
    text = jobs.result(
        "plan against tuning" if tuned else "plan against strategies",
        (*rivals.key_of(obj, given), tuned and tuned.settings),
        partial(rivals.comparison, obj, given, tuned=tuned), "Comparing plan and strategies",
    )  # fmt: skip
    if text:
        layout.note(text)
