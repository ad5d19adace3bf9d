"""The Compare page, for the report and the workbook."""

from dashboard.topics.common import words as common
from dashboard.topics.compare import words
from dashboard.widgets.grids import labelled
from dashboard.widgets.section import Section
from engine.control import Control
from engine.decisions import Study, payback_sentence
from engine.model import Equipment


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    scenarios = words.scenarios_of(study.scenarios, obj, study.settings)
    if len(scenarios) < 2:
        return []
    result = words.compared(scenarios, control)
    tables = {
        "What differs": labelled(result.input_changes, words.INPUT_CHANGES),
        "Differences": words.table(result),
        "What changed in W": labelled(result.unit_changes, words.UNIT_CHANGES),
    }
    notes = [f"{s.name}: {payback_sentence(s)}" for s in result.scenarios if s.investment > 0]
    notes += [words.method_note(result), *result.warnings]
    notes += [f"{s.name}: {common.settings_note(s.settings)}" for s in scenarios]
    sentence, figures = words.sentence(result), words.figures(result)
    return [Section("What if", sentence, figures, words.charts(result), tables, notes)]
