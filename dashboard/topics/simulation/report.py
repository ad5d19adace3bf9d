"""The Simulation page, for the report and the workbook."""

from dataclasses import replace

from dashboard.topics.common import words as common
from dashboard.topics.simulation import plant_words, words
from dashboard.topics.simulation.charts import flow_chart, shares_chart
from dashboard.widgets.grids import labelled, rounded_table
from dashboard.widgets.section import Figure, Section
from dashboard.widgets.theme import Chart
from dashboard.work import results
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment
from engine.renewal import Solution
from engine.settings import Settings


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not obj.tree.can_fail.any():
        return []
    runs = results.simulated_modes(obj, study.settings, control)
    if study.settings.model == "plant":
        return _plant_sections(runs, study.settings)
    exact = results.exact_modes(obj, study.settings)
    shown = runs | {mode: found for mode, found in exact.items() if isinstance(found, Solution)}
    figures = [
        Figure(f"Mode {mode}: {figure.label}", figure.value, figure.note)
        for mode, result in shown.items()
        for figure in (common.result_figure(result, name) for name in words.HEADLINE)
    ]
    flow, share = words.flow_table(runs), "downtime_share"
    charts: list[Chart] = [
        flow_chart(words.with_mode_titles(flow)),
        shares_chart(words.top_shares(runs, share), words.BY_ROW[share]),
    ]
    tables = {"Results": words.results_table(exact, runs)} | {
        title: rounded_table(labelled(table, labels), 3)
        for title, table, labels in (
            ("Contributions", words.contributors(runs, share), words.BY_ROW),
            ("Spares", words.spares_table(runs), words.SPARES),
            ("Failure flow", flow, words.FLOW),
        )
    }
    notes = [common.settings_note(study.settings, mode=False)]
    notes += common.repair_policy_notes(obj, study.settings)
    notes += [f"Mode {mode}: {common.method_note(run)}" for mode, run in runs.items()]
    notes += dict.fromkeys(line for result in shown.values() for line in result.warnings)
    sentence = words.sentence(shown)
    return [Section("Failures and repairs", sentence, figures, charts, tables, notes)]


def _plant_sections(runs: words.Simulations, settings: Settings) -> list[Section]:
    figures = [
        replace(figure, label=f"Mode {mode}: {figure.label}")
        for mode, run in runs.items()
        for figure in (common.yearly_figure(run, n, settings) for n in common.yearly_names(run))
    ]
    notes = [common.settings_note(settings, mode=False)]
    notes += [f"Mode {mode}: {common.method_note(run)}" for mode, run in runs.items()]
    notes += dict.fromkeys(line for run in runs.values() for line in run.warnings)
    tables = {"Results": words.results_table({}, runs)}
    answers = (plant_words.why_down, plant_words.worst, plant_words.years, plant_words.shelves)
    return [
        Section("Failures and repairs", plant_words.sentence(runs), figures, [], tables, notes),
        *(answer(runs) for answer in answers),
    ]
