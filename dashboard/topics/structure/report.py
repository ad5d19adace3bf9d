"""The Structure page, for the report and the workbook."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.topics.structure import words
from dashboard.topics.structure.charts import ranking_chart, reliability_chart
from dashboard.topics.structure.diagram import diagram_chart
from dashboard.topics.structure.diagram_placing import lay_out
from dashboard.visit.chosen_settings import stored_number
from dashboard.widgets.grids import as_shown
from dashboard.widgets.section import Section
from dashboard.widgets.theme import Chart
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment, with_shocks_as_parts
from engine.options import Options
from engine.structure import (
    cut_sets,
    mean_life,
    reduce_object,
    row_hazards,
    scope,
    suited_times,
    with_mean_life,
)


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not words.has_data(obj.tree):
        return [Section("Structure", words.NOTHING_FAILS)]
    shocked = with_shocks_as_parts(obj)
    section = _structure(shocked.obj, study.inputs, control)
    return [replace(section, notes=[*section.notes, *shocked.caveats])]


def _structure(obj: Equipment, inputs: Mapping[str, Any], control: Control | None) -> Section:
    tree, reduction, timed = obj.tree, reduce_object(obj), bool(obj.tree.can_fail.any())
    at, span = suited_times(reduction.scheme, None)
    at = stored_number(inputs, words.AT, at, lambda o, *v: o.duration(*v, zero=True))
    span = stored_number(inputs, words.SPAN, max(span, at), Options.duration)
    result = with_mean_life(words.analysed(obj, at, span, control), *mean_life(reduction, None))
    by = words.first_ranking(result)
    ranking = words.ranking(tree, result, by)
    top, hazards = words.top(tree, ranking, by), row_hazards(tree, reduction, at)
    charts: list[Chart] = [reliability_chart(result)] if timed else []
    charts += (
        [ranking_chart(top, words.RANKINGS[by], 0, in_percent=by == "gain")] if len(top) else []
    )
    charts.append(diagram_chart(tree, lay_out(tree, 0, hazards[0]), *hazards))
    tables = {words.BY_PART: as_shown(ranking, words.RANKING)}
    stops = cut_sets(obj, at, control)
    if len(stops.table):
        tables[words.STOPS_TITLE] = as_shown(words.stops(tree, stops), words.STOPS)
    notes = [
        *(f"{line}." for line in scope(tree)),
        words.OTHER_RANKINGS,
        *words.notes(result),
        *words.diagram_notes(tree),
        words.stops_note(tree, stops),
        *([] if timed else [words.NO_LIVES]),
        *result.warnings,
    ]
    sentence, figures = words.sentence(tree, result), words.figures(result)
    return Section("Structure", sentence, figures, charts, tables, notes)
