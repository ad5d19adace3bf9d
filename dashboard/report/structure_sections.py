"""The Structure and Periodic service pages, for the report and the workbook."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from dashboard.charts.diagram import diagram_chart
from dashboard.charts.diagram_layout import lay_out
from dashboard.charts.periodic import frontier_chart, parts_chart, programmes_chart, sawtooth_chart
from dashboard.charts.structure import part_lines, ranking_chart, reliability_chart
from dashboard.charts.theme import Chart
from dashboard.grids import labelled, rounded_table
from dashboard.report.section import Section
from dashboard.summaries import periodic, structure
from engine.errors import InputError, describe
from engine.model.equipment import Equipment
from engine.options import Options
from engine.periodic.elements import Elements
from engine.periodic.programmes import overlay
from engine.periodic.schedule import Schedule
from engine.periodic.wording import advice, verdict
from engine.structure.analysis import FOLLOWED, with_mean_life
from engine.structure.lifetime import mean_life, suited_times
from engine.structure.reduction import reduce_object
from engine.structure.trace import row_hazards

_PERIODIC, _OPTIMUM = "Periodic service", "Optimal programme"


def sections(obj: Equipment, inputs: Mapping[str, Any]) -> list[Section]:
    if not structure.has_data(obj.tree):
        return [Section("Structure", structure.NOTHING_FAILS)]
    found = [_structure(obj, inputs)]
    if not obj.tree.can_fail.any():
        return [*found, Section(_PERIODIC, periodic.NO_LIVES)]
    elements, suited = periodic.starting_point(obj, None)
    life = _chosen(inputs, periodic.LIFE, suited.life, Options.duration)
    schedule = Schedule(
        life,
        _chosen(inputs, periodic.PERIOD, periodic.starting_period(suited, life), Options.duration),
        _chosen(inputs, periodic.REQUIRED, suited.required, lambda o, *v: o.number(*v, 0, 1)),
    )
    try:
        found.append(_periodic(obj, elements, schedule, inputs))
    except InputError as error:
        return [*found, Section(_PERIODIC, "There is no result.", notes=describe(error.problems))]
    return [*found, _optimum(obj, elements, schedule, inputs)]


def _structure(obj: Equipment, inputs: Mapping[str, Any]) -> Section:
    tree, reduction, timed = obj.tree, reduce_object(obj), bool(obj.tree.can_fail.any())
    at, span = suited_times(reduction.scheme, None)
    at = _chosen(inputs, structure.AT, at, lambda o, *v: o.duration(*v, zero=True))
    span = _chosen(inputs, structure.SPAN, max(span, at), Options.duration)
    result = with_mean_life(structure.analysed(obj, at, span, None), *mean_life(reduction, None))
    hazards, top = (
        row_hazards(tree, reduction, at),
        structure.top(tree, result.ranking, "criticality"),
    )
    title = structure.RANKINGS["criticality"]
    charts: list[Chart] = [diagram_chart(tree, lay_out(tree, 0, hazards[0]), *hazards)]
    charts += [ranking_chart(top, title, FOLLOWED * timed)] if len(top) else []
    tables = {
        "Criticality": _shown(result.ranking, structure.RANKING),
        "Reduction steps": _shown(result.steps, structure.STEPS),
    }
    if timed:
        lines = structure.with_lines(tree, result.criticality_curves)
        charts = [reliability_chart(result), *charts, part_lines(lines, "criticality", title)]
        tables["Reliability over time"] = _shown(result.curve, structure.CURVE)
    notes = [*structure.notes(result), *([] if timed else [structure.NO_LIVES]), *result.warnings]
    sentence, figures = structure.sentence(tree, result), structure.figures(result)
    return Section("Structure", sentence, figures, charts, tables, notes)


def _periodic(
    obj: Equipment, elements: Elements, schedule: Schedule, inputs: Mapping[str, Any]
) -> Section:
    result = periodic.curves_for(obj, schedule)
    programmes = overlay(elements, schedule, periodic.kept_programmes(inputs))
    lines = structure.with_lines(obj.tree, result.part_curves)
    charts: list[Chart] = [sawtooth_chart(result), programmes_chart(programmes, schedule.required)]
    charts.append(parts_chart(lines, schedule.required))
    charts.append(part_lines(lines, "criticality", periodic.PART_CURVES["criticality"]))
    tables = {
        "Programmes": _shown(programmes.table, periodic.PROGRAMMES),
        "Parts under service": _shown(result.parts, periodic.PARTS),
        "Object curve": _shown(result.curve, periodic.CURVE),
    }
    notes = [
        periodic.settings_note(result),
        periodic.programmes_note(programmes),
        periodic.PARTS_NOTE,
        *result.warnings,
    ]
    return Section(_PERIODIC, verdict(result), periodic.figures(result), charts, tables, notes)


def _optimum(
    obj: Equipment, elements: Elements, schedule: Schedule, inputs: Mapping[str, Any]
) -> Section:
    if not periodic.has_costs(elements):
        return Section(_OPTIMUM, periodic.NO_COSTS)
    if len(elements) > periodic.MOST_SEARCHED_UNASKED:
        return Section(
            _OPTIMUM, f"For an object this large, run the search on the {_PERIODIC} page."
        )
    levels = next(
        (key for key in periodic.LEVEL_CHOICES if key == inputs.get(periodic.LEVELS)), "0,1"
    )
    budget = _chosen(inputs, periodic.BUDGET, None, Options.number)
    best = periodic.optimum_for(obj, schedule, budget=budget, levels=levels)
    tables = {
        _OPTIMUM: _shown(periodic.serviced_first(best), periodic.OPTIMUM, 12),
        "Frontier": _shown(best.frontier, periodic.FRONTIER, 8),
    }
    notes = [f"Efficiencies to choose from: {levels.replace(',', ', ')}.", *best.warnings]
    figures = periodic.optimum_figures(best)
    return Section(_OPTIMUM, advice(best), figures, [frontier_chart(best)], tables, notes)


def _chosen(inputs: Mapping[str, Any], name: str, default: Any, read: Callable[..., float]) -> Any:
    """As the page's widgets do, falls back on the starting value if the stored one is unusable."""
    options, value = Options(), inputs.get(name)
    number = read(options, name, value) if isinstance(value, int | float) else default
    return default if options.problems else number


def _shown(table: pd.DataFrame, labels: Mapping[str, str], digits: int = 5) -> pd.DataFrame:
    return rounded_table(labelled(table, labels), digits)
