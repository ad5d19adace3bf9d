"""The Replacement page, for the report and the workbook."""

from dashboard.topics.common.tree_chart import tree_chart, view_of
from dashboard.topics.replacement import words
from dashboard.widgets.grids import labelled, rounded_table
from dashboard.widgets.section import Section
from dashboard.work import results
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    rule = study.settings.rule
    result = results.replacements(obj, rule)
    chart = tree_chart(obj.tree, results.units(obj, rule), view_of(obj.tree))
    tables = {
        "Recoverable units E_B": rounded_table(labelled(result.by_unit, words.BY_UNIT), 5),
        "Replacement map W": rounded_table(words.by_part(obj, result), 5),
    }
    sentence, figures = words.sentence(result), words.figures(obj, result)
    return [Section("Replacement", sentence, figures, [chart], tables, result.warnings)]
