"""The Plan page, for the report and the workbook."""

from dashboard.topics.plan import request, words
from dashboard.widgets.section import Section
from engine.control import Control, stage
from engine.decisions import Study
from engine.model import Equipment
from engine.planning import Plan
from engine.results import Estimate

TITLE = "Plan"
# A larger object's plan takes too long to make unasked. It is reported once it has been seen.
MOST_ROWS_UNASKED = 2000


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    asked = request.request_of(study.settings, study.inputs)
    if why_none(obj, study):
        return []
    whole = request.whole_plan(obj, asked, stage(control, 0, 2))
    places = request.ticked(whole, study.inputs)
    return [section(obj, whole, *request.chosen_plan(obj, whole, places, stage(control, 1, 2)))]


def why_none(obj: Equipment, study: Study) -> str:
    """Blank where the report makes a plan."""
    if study.settings.model != "plant":
        return "None: a plan needs crews, spares and prices, which only the plant model has."
    if not (study.settings.downtime_cost or request.request_of(study.settings, study.inputs).floor):
        return "None: a plan needs the price of a lost hour."
    if obj.rows > MOST_ROWS_UNASKED:
        return "None yet: for an object this large, open the Plan page before you export."
    return ""


def section(obj: Equipment, whole: Plan, chosen: Plan, fresh: Estimate) -> Section:
    points, has_curve = words.curve_points(obj, chosen), len(chosen.stock_curve) > 1
    tables = {
        words.ACTIONS: words.actions(chosen),
        words.SPARES: words.spares(chosen),
        words.RENEWALS: words.renewals(chosen),
    }
    return Section(
        TITLE,
        words.sentence(whole, chosen),
        words.figures(chosen),
        charts=[words.curve_chart(points, chosen.settings.currency)] * has_curve,
        tables={title: table for title, table in tables.items() if len(table)},
        notes=[
            f"{words.basis(obj, chosen)}. {words.confirmation(chosen, fresh)}",
            *[words.SHARES_NOTE] * (len(whole.actions) > 1),
            *[words.CURVE_NOTE] * has_curve,
            *whole.warnings,
        ],
    )
