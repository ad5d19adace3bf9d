"""The Maintenance page, for the report and the workbook."""

from dashboard.topics.common import words as common
from dashboard.topics.maintenance import words
from dashboard.topics.plan import rivals
from dashboard.widgets.section import Section
from dashboard.work import results
from engine.control import Control, muted
from engine.decisions import Study
from engine.model import Equipment
from engine.settings import STRATEGIES


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not (obj.tree.service and obj.tree.can_fail.any()):
        return []
    variants = words.variants(obj, study.inputs)
    runs = results.strategies(obj, variants, control)
    against = rivals.comparison(obj, study.inputs, muted(control))
    notes = [*[against] * bool(against), f"{words.basis(obj, variants)}."]
    notes += [
        f"{STRATEGIES[name]}: {common.strategy_text(settings)}."
        for name, settings in variants.items()
        if name != "none"
    ]
    notes += words.cautions(obj, runs)
    sentence, tables = words.sentence(obj, runs), {"Strategies": words.table(runs)}
    return [
        Section(
            "Maintenance", sentence, words.figures(obj, runs), words.charts(runs), tables, notes
        )
    ]
