"""The Replacement page, for the report and the workbook."""

from dashboard.topics.common.tree_chart import tree_chart, view_of
from dashboard.topics.replacement import words
from dashboard.widgets.grids import rounded_table
from dashboard.widgets.section import Section
from dashboard.work import results
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    rule = study.settings.rule
    result = results.replacements(obj, rule)
    chart = tree_chart(obj.tree, results.units(obj, rule), view_of(obj.tree))
    tables = {"What is swapped": rounded_table(words.by_part(obj, result), 5)}
    notes = [words.basis(obj, result, rule) + ".", *result.warnings]
    return [Section("Replacement", words.sentence(obj, result), (), [chart], tables, notes)]
