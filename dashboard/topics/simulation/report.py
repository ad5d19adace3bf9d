"""The Simulation page, for the report and the workbook."""

from dataclasses import replace

from dashboard.topics.common import words as common
from dashboard.topics.simulation import plant_words, protection, words
from dashboard.topics.simulation.charts import flow_chart, shares_chart
from dashboard.visit.chosen_settings import stored_number
from dashboard.widgets.grids import labelled, rounded_table
from dashboard.widgets.section import Figure, Section
from dashboard.widgets.theme import Chart
from dashboard.work import results
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment
from engine.renewal import Solution
from engine.unavailability import functions_of


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not obj.tree.can_fail.any():
        return []
    if study.settings.model == "plant":
        return _plant_sections(obj, study, control)
    runs = results.simulated_modes(obj, study.settings, control)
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


def _plant_sections(obj: Equipment, study: Study, control: Control | None) -> list[Section]:
    settings, answers = study.settings, results.best_modes(obj, study.settings, control)
    names = common.yearly_names(answers["a"], any(map(common.gives_partly, answers.values())))
    figures = [
        replace(figure, label=f"Mode {mode}: {figure.label}")
        for mode, run in answers.items()
        for figure in (common.yearly_figure(run, name, settings) for name in names)
    ]
    notes = [common.settings_note(settings, mode=False)]
    notes += [f"Mode {mode}: {common.method_note(run)}" for mode, run in answers.items()]
    notes += dict.fromkeys(line for run in answers.values() for line in run.warnings)
    notes += filter(None, [results.beta_note(obj, replace(settings, mode="a"), control)])
    tables = {"Results": plant_words.results_table(answers)}
    found = [
        Section("Failures and repairs", plant_words.sentence(answers), figures, [], tables, notes),
        plant_words.worst(answers),
    ]
    if runs := plant_words.simulated(answers):
        found.insert(1, plant_words.why_down(runs))
        found += [plant_words.years(runs), plant_words.shelves(runs)]
    pfd = stored_number(study.inputs, protection.REQUIRED, None, lambda o, *v: o.number(*v, 0, 1))
    functions = functions_of(obj.tree)[:1]
    return found + [protection.section(obj, settings, row, pfd, control) for row in functions]
