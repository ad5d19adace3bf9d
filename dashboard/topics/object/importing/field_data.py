"""Fits laws to field data, and gives the chosen one to a part."""

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.topics.common.reading_messages import show_guesses, show_problems, without_flags
from dashboard.topics.object.importing import controls
from dashboard.topics.object.importing.fit_chart import fit_chart
from dashboard.topics.object.importing.incoming import Incoming, uploader, waiting
from dashboard.visit import state
from dashboard.widgets import grids, layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine import formatting
from engine.errors import InputError, quoted
from engine.field_data import (
    COUNT,
    FAILED,
    FAILURE_TIME,
    LAW_NAMES,
    PART,
    RUNNING,
    RUNNING_TIME,
    TIME,
    FieldFit,
    FieldTable,
    LawFit,
    chart_points,
    find_field_table,
    fit_records,
    read_records,
    role_named,
    with_law,
)
from engine.model import Cells, cells_of
from engine.tables import csv_bytes, part_flags

_SLOT, _DONE = "field data", "field data done"
_TARGETS = {
    TIME: ("Time, with a status", "duration"),
    FAILED: ("Status (1 is failed)", ""),
    RUNNING: ("Status (1 is running)", ""),
    FAILURE_TIME: ("Times of failures", "duration"),
    RUNNING_TIME: ("Times of running units", "duration"),
    COUNT: ("Number of units", ""),
    PART: ("Part", ""),
}
_LABELS = {
    "rank": "Rank", "law": "Law", "mean_life": "Mean life, h", "low": "95% from", "high": "95% to",
    "cv": "Scatter cv", "behind": "AIC above the best",
}  # fmt: skip
_EXAMPLE = {
    "time [h]": [2100, 3400, 3900, 4600, 5000, 5200, 5900, 6400, 7100, 7800, 8000, 9300],
    "status": ["failed"] * 4 + ["running"] + ["failed"] * 5 + ["running", "failed"],
    "count": [1, 1, 1, 1, 4, 1, 1, 1, 1, 1, 3, 1],
}
_MOST_OPTIONS = 1500


def field_data_panel() -> None:
    uploader(
        _SLOT, "Times to failure, and times of units still running", role_named,
        "One row for each unit, with its operating time and its status: failed or running.",
    )  # fmt: skip
    incoming = waiting(_SLOT)
    if incoming is None:
        example = pd.DataFrame(_EXAMPLE)
        grids.download("Field data example", "csv", lambda: csv_bytes(example), "A made-up example")
        return
    table = incoming.result("table", lambda: find_field_table(incoming.book, incoming.choices))
    if isinstance(table, InputError):
        controls.show_unreadable(incoming, table)
        return
    with st.container():
        result = _fitted(incoming, table)
    with st.expander(plain(f"How {quoted(incoming.name)} is read"), expanded=result is None):
        controls.file_controls(incoming, table.sheet, table.found)
        meanings = {header: (role, unit) for role, (header, unit) in table.roles.items()}
        controls.column_controls(incoming, table.found, meanings, _TARGETS)
        rows = pd.DataFrame(table.found.columns, index=table.found.rows, dtype="str")
        controls.preview(rows, "The field data")


def _fitted(incoming: Incoming, table: FieldTable) -> FieldFit | None:
    part = None
    if len(table.parts) > 1:
        part = st.selectbox(
            "Fit the rows of",
            table.parts,
            index=None,
            placeholder="All parts together",
            key=f"fit rows {incoming.revision}",
        )
    records = incoming.result("records", lambda: read_records(table, incoming.choices, part), part)
    if isinstance(records, InputError):
        show_problems(records)
        return None
    result = jobs.result(
        "fit",
        (incoming.revision, part),
        lambda c: fit_records(records, c),
        "Fitting",
        simulates=False,
    )
    if result is None:
        return None
    best = result.fits[0]
    layout.heading(
        f"The {LAW_NAMES[best.law]} law fits best: {_described(best)}, from "
        f"{formatting.counted(result.failures, 'failure')} and {result.running:,} still running."
    )
    layout.warnings(without_flags(result.warnings[len(records.warnings) :]))
    show_guesses(records.warnings)
    layout.chart(fit_chart(*chart_points(result)), "The share failed by age: the data and each law")
    _offer(result, f"{incoming.revision} {part}", part)
    ranking = result.summary()
    ranking = ranking.assign(
        law=ranking["law"].map(LAW_NAMES), behind=(ranking["aic"] - best.aic).round(1)
    )
    help = "A lower AIC is a better fit; a gap under 2 decides nothing. Blank: no useful bound."
    grids.show("Fitted laws", ranking, _LABELS, digits=3, help=help)
    return result


def _described(fitted: LawFit) -> str:
    return f"mean life {formatting.figure(fitted.mean_life)} h, cv {fitted.cv:.2g}"


def _offer(result: FieldFit, key: str, fitted_part: str | None) -> None:
    work = state.workspace()
    ids, names = cells_of(work.table, "id"), cells_of(work.table, "name")
    places = np.flatnonzero(part_flags(Cells(work.table))).tolist()
    labels = {place: f"{ids[place]} {names[place]}".strip() for place in places if ids[place]}
    line = st.container(horizontal=True, vertical_alignment="bottom")
    chosen = line.selectbox(
        "Law", range(len(result.fits)), key=f"fit law {key}",
        format_func=lambda n: f"{LAW_NAMES[result.fits[n].law]}: {_described(result.fits[n])}",
    )  # fmt: skip
    if len(labels) > _MOST_OPTIONS:
        sought = line.text_input("Search for the part", key="fit search").casefold()
        labels = dict(
            [item for item in labels.items() if sought in item[1].casefold()][:_MOST_OPTIONS]
        )
    options = {ids[place]: label for place, label in labels.items()}
    part = line.selectbox(
        "Part", list(options), list(options).index(fitted_part) if fitted_part in options else None,
        options.__getitem__, key=f"fit part {key} {work.openings}", placeholder="Choose a part",
    )  # fmt: skip

    def apply() -> None:
        law = result.fits[chosen]
        work.edit(with_law(work.table, [ids.index(str(part))], law))
        done = f"{quoted(part)} now has the {LAW_NAMES[law.law]} law, {_described(law)}."
        st.session_state[_DONE] = work.sheet.digest, done

    line.button("Apply to the part", type="primary", disabled=part is None, on_click=apply)
    digest, done = st.session_state.get(_DONE, (None, ""))
    if digest == work.sheet.digest:
        st.success(plain(f"{done} Undo, on the Table tab, takes it back."))
