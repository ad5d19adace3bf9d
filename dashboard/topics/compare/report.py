"""The What if page, for the report and the workbook."""

from dashboard.topics.compare import words
from dashboard.widgets.grids import labelled
from dashboard.widgets.section import Section
from engine.control import Control
from engine.decisions import Study, chance_sentence
from engine.model import Equipment

TITLE = "What if"


def headlines(study: Study) -> list[str]:
    """Of the newest what-if and of each that has a price, with those first."""
    result = words.compared(study.scenarios, ranges=True)
    priced = [place for place, s in enumerate(result.scenarios) if s.has_a_price]
    places = dict.fromkeys([*priced, len(study.scenarios) - 1])
    return [
        f"{words.sentence(result, place)} {chance_sentence(result.scenarios[place])}".strip()
        for place in places
    ]


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    scenarios, last = study.scenarios, len(study.scenarios) - 1
    if last < 1:
        return []
    result = words.compared(scenarios, control, ranges=True)
    tables = {"What-ifs": words.table(result), "What differs": words.input_changes(result)}
    if len(result.unit_changes):
        tables["Swapped differently"] = labelled(result.unit_changes, words.UNIT_CHANGES)
    notes = [words.sentence(result, place) for place in range(1, last)]
    notes += [f"{s.name}: {text}" for s in result.scenarios if (text := words.on_paying(s))]
    notes += [f"{words.basis(scenarios, result, last)}.", words.method_note(result)]
    notes += dict.fromkeys(
        line for place in range(last) for line in words.cautions(scenarios, result, place + 1)
    )
    figures, charts = words.figures(result, last), words.charts(result, last)
    sentence = words.sentence(result, last)
    return [Section(TITLE, sentence, figures, charts, tables, notes, printed="What differs")]
