"""The Plan page, for the report and the workbook."""

from dashboard.topics.plan import request, words
from dashboard.widgets.section import Section
from engine.control import Control, stage
from engine.decisions import Study
from engine.model import Equipment
from engine.planning import Plan

# A larger object's plan takes too long to make unasked. It is reported once it has been seen.
MOST_ROWS_UNASKED = 2000


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    asked = request.request_of(study.settings, study.inputs)
    hours_count = study.settings.downtime_cost or asked.floor
    if study.settings.model != "plant" or not hours_count or obj.rows > MOST_ROWS_UNASKED:
        return []
    whole = request.whole_plan(obj, asked, stage(control, 0, 2))
    places = request.ticked(whole, study.inputs)
    return [section(obj, whole, request.chosen_plan(obj, whole, places, stage(control, 1, 2)))]


def section(obj: Equipment, whole: Plan, chosen: Plan) -> Section:
    points, has_curve = words.curve_points(obj, chosen), len(chosen.stock_curve) > 1
    tables = {
        words.ACTIONS: words.actions(chosen),
        words.SPARES: words.spares(chosen),
        words.RENEWALS: words.renewals(chosen),
        words.CURVE: points.head(len(points) * has_curve),
    }
    return Section(
        "Plan",
        words.sentence(whole, chosen),
        charts=[words.curve_chart(points, chosen.settings.currency)] * has_curve,
        tables={title: table for title, table in tables.items() if len(table)},
        notes=[
            words.note(chosen),
            *[words.SHARES_NOTE] * (len(whole.actions) > 1),
            *[words.CURVE_NOTE] * has_curve,
            *whole.warnings,
        ],
    )
