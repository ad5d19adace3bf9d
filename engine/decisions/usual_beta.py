"""What a common cause would do to redundancy that states none."""

from dataclasses import replace

from engine import formatting
from engine.control import Control
from engine.decisions.evaluation import evaluate
from engine.decisions.scenario import Scenario
from engine.model import USUAL_BETA, Equipment, with_usual_beta
from engine.results import Figures
from engine.settings import Settings

# It is a remark beside an answer, and must not take long.
_PRECISION, _SECONDS = 0.05, 5.0


def usual_beta_note(
    obj: Equipment, settings: Settings, stated: Figures, control: Control | None = None
) -> str:
    """A sentence, or nothing where every reserve has its common cause. `stated` is the answer."""
    if settings.model != "plant" or (shocked := with_usual_beta(obj)) is None:
        return ""
    quick = replace(
        settings,
        precision=max(settings.precision, _PRECISION),
        time_limit=min(settings.time_limit, _SECONDS),
    )
    after = evaluate([Scenario("", shocked, quick)], 1, control)[1][0].figures
    what = "output lost" if obj.tree.is_graded[0] else "downtime"
    opening = (
        "Some reserves have no common_cause, so their members are taken never to fail together. "
        f"With {formatting.percent(USUAL_BETA)} on each"
    )
    before, then = (figures.lost_output_per_year for figures in (stated, after))
    if (then.low or 0) <= (before.high or 0) and (before.low or 0) <= (then.high or 0):
        return f"{opening}, the {what} in mode {settings.mode} would not differ detectably."
    return (
        f"{opening}, the {what} in mode {settings.mode} would be about "
        f"{formatting.number(then.value, 2)} h a year, not {formatting.number(before.value, 2)}."
    )
