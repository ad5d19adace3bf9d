"""The Periodic service page, for the report and the workbook."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.topics.periodic import words
from dashboard.topics.periodic.charts import (
    frontier_chart,
    programmes_chart,
    sawtooth_chart,
)
from dashboard.topics.structure import words as structure
from dashboard.visit.chosen_settings import stored_number
from dashboard.widgets.grids import as_shown
from dashboard.widgets.section import Section
from dashboard.widgets.theme import Chart
from engine.control import Control
from engine.decisions import Study
from engine.errors import InputError, describe
from engine.model import Equipment
from engine.options import Options
from engine.periodic import Elements, Schedule, advice, overlay, verdict
from engine.structure import scope

_PERIODIC, _OPTIMUM = "Periodic service", "Optimal programme"


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not structure.has_data(obj.tree):
        return []
    if not obj.tree.can_fail.any():
        return [Section(_PERIODIC, words.NO_LIVES)]
    inputs = study.inputs
    elements, suited = words.starting_point(obj, None)
    life = stored_number(inputs, words.LIFE, suited.life, Options.duration)
    schedule = Schedule(
        life,
        stored_number(inputs, words.PERIOD, words.starting_period(suited, life), Options.duration),
        stored_number(inputs, words.REQUIRED, suited.required, lambda o, *v: o.number(*v, 0, 1)),
    )
    try:
        curves = _periodic(obj, replace(elements, control=control), schedule, inputs)
    except InputError as error:
        return [Section(_PERIODIC, "There is no result.", notes=describe(error.problems))]
    return (
        [curves, _optimum(obj, elements, schedule, inputs)]
        if words.has_costs(elements)
        else [curves]
    )


def _periodic(
    obj: Equipment, elements: Elements, schedule: Schedule, inputs: Mapping[str, Any]
) -> Section:
    result = words.curves_for(obj, schedule, control=elements.control)
    charts: list[Chart] = [sawtooth_chart(result)]
    notes = [f"{words.basis(result)}. {words.MORE_BASIS}", *result.warnings]
    notes += [f"{line}." for line in scope(obj.tree)]
    tables = {}
    if kept := words.kept_programmes(inputs):
        programmes = overlay(elements, schedule, kept)
        charts.append(programmes_chart(programmes, schedule.required))
        notes.append(words.programmes_note(programmes))
        tables["Programmes"] = as_shown(programmes.table, words.PROGRAMMES)
    return Section(_PERIODIC, verdict(result), words.figures(result), charts, tables, notes)


def _optimum(
    obj: Equipment, elements: Elements, schedule: Schedule, inputs: Mapping[str, Any]
) -> Section:
    if len(elements) > words.MOST_SEARCHED_UNASKED:
        return Section(
            _OPTIMUM, f"For equipment this large, run the search on the {_PERIODIC} page."
        )
    levels = next((key for key in words.LEVEL_CHOICES if key == inputs.get(words.LEVELS)), "0,1")
    budget = stored_number(inputs, words.BUDGET, None, Options.number)
    best = words.optimum_for(obj, schedule, budget=budget, levels=levels)
    tables = {_OPTIMUM: as_shown(words.serviced_first(best), words.OPTIMUM, 12)}
    notes = [f"Efficiencies to choose from: {levels.replace(',', ', ')}.", *best.warnings]
    figures = words.optimum_figures(best)
    return Section(_OPTIMUM, advice(best), figures, [frontier_chart(best)], tables, notes)
