"""The Maintenance page, for the report and the workbook."""

from dashboard.topics.common import words as common
from dashboard.topics.maintenance import words
from dashboard.widgets.section import Section
from dashboard.work import results
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not (obj.tree.service and obj.tree.can_fail.any()):
        return []
    variants = words.variants(obj, study.inputs)
    runs = results.simulations(obj, variants, control)
    tables = {
        "Strategies": words.table(runs),
        "Strategies with intervals": common.figures_table(words.titled(runs), "Strategy"),
    }
    notes = [
        f"{common.settings_note(variants[name])} {common.method_note(run)}"
        for name, run in runs.items()
    ]
    stop = variants["scheduled"]
    notes.append(f"Each stop takes {stop.inspection_time:g} h and costs {stop.inspection_cost:g}.")
    warnings, best_case = common.best_case_notes(w for run in runs.values() for w in run.warnings)
    notes += best_case + warnings
    sentence, figures = words.sentence(runs), words.figures(runs)
    return [Section("Maintenance", sentence, figures, words.charts(runs), tables, notes)]
