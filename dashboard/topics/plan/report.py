"""The Plan page, for the report and the workbook."""

from collections.abc import Sequence

from dashboard.topics.plan import request, rivals, words
from dashboard.widgets.section import Section
from engine.control import Control, muted, stage
from engine.decisions import Study
from engine.model import Equipment
from engine.planning import Plan
from engine.results import Estimate
from engine.simulation import Likely

TITLE = "Plan"


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    asked = request.request_of(study.settings, study.inputs)
    if why_none(obj, study):
        return []
    whole = request.whole_plan(obj, asked, stage(control, 0, 2))
    places = request.ticked(whole, study.inputs)
    chosen, fresh = request.chosen_plan(obj, whole, places, stage(control, 1, 2))
    against = rivals.comparison(obj, study.inputs, muted(control))
    likely = request.likely_pair(obj, chosen, muted(control)) if words.is_unsure(chosen) else []
    return [section(obj, asked, whole, chosen, fresh, likely, against)]


def why_none(obj: Equipment, study: Study) -> str:
    """Blank where the report makes a plan."""
    return request.why_none(obj, request.request_of(study.settings, study.inputs))


def section(
    obj: Equipment, asked: request.Request, whole: Plan, chosen: Plan, fresh: Estimate,
    likely: Sequence[Likely], against: str = "",
) -> Section:  # fmt: skip
    return Section(
        TITLE,
        " ".join(words.sentences(whole, chosen, likely)),
        words.figures(chosen, likely),
        tables=words.tables(chosen),
        printed=words.PACKAGES,
        notes=[
            *words.broken_limits(asked, whole, chosen),
            *[against] * bool(against),
            f"{words.basis(obj, chosen)}. {words.confirmation(chosen, fresh)}",
            *words.package_notes(chosen),
            *whole.warnings,
        ],
    )
