"""Every page's results for one study, with the figures that the pages show."""

from collections.abc import Callable

from dashboard import results
from dashboard.charts.simulation import flow_chart, shares_chart
from dashboard.charts.theme import Chart
from dashboard.charts.tree import tree_chart, view_of
from dashboard.grids import labelled, rounded_table
from dashboard.report import structure_sections
from dashboard.report.section import Figure, Section
from dashboard.summaries import comparison, maintenance, replacement, simulation, wording
from engine.errors import InputError, describe
from engine.model.equipment import Equipment
from engine.renewal import Solution
from engine.whatif.scenario import with_present
from engine.whatif.study import Study


def all_sections(obj: Equipment, study: Study) -> list[Section]:
    builders: dict[str, Callable[[Equipment, Study], list[Section]]] = {
        "What if": _comparison,
        "Failures and repairs": _simulation,
        "Replacement": _replacement,
        "Maintenance": _maintenance,
        "Structure": lambda obj, study: structure_sections.sections(obj, study.inputs),
    }
    sections = []
    for title, build in builders.items():
        try:
            sections += build(obj, study)
        except InputError as error:
            reasons = describe(error.problems, most_rows=10)[:10]
            sections.append(Section(title, "There is no result for this object.", notes=reasons))
    return sections


def _replacement(obj: Equipment, study: Study) -> list[Section]:
    rule = study.settings.rule
    result = results.replacements(obj, rule)
    chart = tree_chart(obj.tree, results.units(obj, rule), view_of(obj.tree))
    tables = {
        "Recoverable units E_B": rounded_table(labelled(result.by_unit, replacement.BY_UNIT), 5),
        "Replacement map W": rounded_table(labelled(result.by_part, replacement.BY_PART), 5),
    }
    sentence, figures = replacement.sentence(result), replacement.figures(obj, result)
    return [Section("Replacement", sentence, figures, [chart], tables, result.warnings)]


def _simulation(obj: Equipment, study: Study) -> list[Section]:
    if not obj.tree.can_fail.any():
        return []
    exact = results.exact_modes(obj, study.settings)
    runs = results.simulated_modes(obj, study.settings)
    shown = runs | {mode: found for mode, found in exact.items() if isinstance(found, Solution)}
    figures = [
        Figure(f"Mode {mode}: {figure.label}", figure.value, figure.note)
        for mode, result in shown.items()
        for figure in (wording.result_figure(result, name) for name in simulation.HEADLINE)
    ]
    flow, share = simulation.flow_table(runs), "downtime_share"
    charts: list[Chart] = [
        flow_chart(simulation.with_mode_titles(flow)),
        shares_chart(simulation.top_shares(runs, share), simulation.BY_ROW[share]),
    ]
    tables = {"Results": simulation.results_table(exact, runs)} | {
        title: rounded_table(labelled(table, labels), 3)
        for title, table, labels in (
            ("Contributions", simulation.contributors(runs, share), simulation.BY_ROW),
            ("Spares", simulation.spares_table(runs), simulation.SPARES),
            ("Failure flow", flow, simulation.FLOW),
        )
    }
    notes = [wording.settings_note(study.settings, mode=False)]
    notes += wording.repair_policy_notes(obj, study.settings)
    notes += [f"Mode {mode}: {wording.method_note(run)}" for mode, run in runs.items()]
    notes += dict.fromkeys(line for result in shown.values() for line in result.warnings)
    sentence = simulation.sentence(shown)
    return [Section("Failures and repairs", sentence, figures, charts, tables, notes)]


def _maintenance(obj: Equipment, study: Study) -> list[Section]:
    if not (obj.tree.service and obj.tree.can_fail.any()):
        return []
    variants = maintenance.variants(obj, study.inputs)
    runs = results.simulations(obj, variants)
    tables = {
        "Strategies": maintenance.table(runs),
        "Strategies with intervals": wording.figures_table(maintenance.titled(runs), "Strategy"),
    }
    notes = [
        f"{wording.settings_note(variants[name])} {wording.method_note(run)}"
        for name, run in runs.items()
    ]
    stop = variants["scheduled"]
    notes.append(f"Each stop takes {stop.inspection_time:g} h and costs {stop.inspection_cost:g}.")
    notes += [wording.BEST_CASE, *dict.fromkeys(w for run in runs.values() for w in run.warnings)]
    sentence, figures = maintenance.sentence(runs), maintenance.figures(runs)
    return [Section("Maintenance", sentence, figures, maintenance.charts(runs), tables, notes)]


def _comparison(obj: Equipment, study: Study) -> list[Section]:
    scenarios = with_present(study.scenarios, obj, study.settings)
    if len(scenarios) < 2:
        return []
    result = comparison.compared(scenarios)
    tables = {
        "What differs": labelled(result.input_changes, comparison.INPUT_CHANGES),
        "Differences": comparison.table(result),
        "What changed in W": labelled(result.unit_changes, comparison.UNIT_CHANGES),
    }
    notes = [comparison.method_note(result), *result.warnings]
    notes += [f"{s.name}: {wording.settings_note(s.settings)}" for s in scenarios]
    sentence, figures = comparison.sentence(result), comparison.figures(result)
    return [Section("What if", sentence, figures, comparison.charts(result), tables, notes)]
