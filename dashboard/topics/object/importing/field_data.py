"""Fits laws to a file of field data, and offers them to the object's parts."""

import hashlib
import json
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from dashboard.topics.common.reading_messages import show_guesses, without_flags
from dashboard.topics.object.importing import controls, field_reading
from dashboard.topics.object.importing.field_review import Review
from dashboard.topics.object.importing.incoming import Incoming, uploader, waiting
from dashboard.topics.object.importing.questions import answer_buttons, ask, keep, offer_kept
from dashboard.topics.object.importing.readers import read_field_data
from dashboard.visit import state
from dashboard.widgets import grids, layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine.errors import InputError, quoted
from engine.field_data import (
    MOST_PARTS,
    Records,
    Register,
    by_part_number,
    fit_parts,
    role_named,
)
from engine.tables import Routine, csv_bytes

_SLOT = "field data"
_LIVES = {
    "time [h]": [2100, 3400, 3900, 4600, 5000, 5200, 5900, 6400, 7100, 7800, 8000, 9300],
    "status": ["failed"] * 4 + ["running"] + ["failed"] * 5 + ["running", "failed"],
    "count": [1, 1, 1, 1, 4, 1, 1, 1, 1, 1, 3, 1],
}
_LOG = [
    ["P-1", "pump", "breakdown", "2021-02-03 06:10", "2021-02-03 13:40"],
    ["P-2", "pump", "breakdown", "2021-05-19 22:00", "2021-05-20 03:15"],
    ["P-1", "pump", "inspection", "2021-08-02 09:00", "2021-08-02 10:00"],
    ["P-1", "pump", "breakdown", "2021-11-23 14:30", "2021-11-24 02:00"],
    ["P-2", "pump", "overhaul", "2022-01-10 08:00", "2022-01-11 16:00"],
    ["P-1", "pump", "breakdown", "2022-06-14 03:20", "2022-06-14 09:00"],
    ["P-2", "pump", "breakdown", "2023-01-30 17:45", "2023-01-31 01:30"],
    ["P-1", "pump", "breakdown", "2023-05-08 11:05", "2023-05-08 15:20"],
    ["P-2", "pump", "inspection", "2023-09-01 09:00", "2023-09-01 10:00"],
]
EXAMPLES = {
    "Example of lives": pd.DataFrame(_LIVES),
    "Example of work orders": pd.DataFrame(
        _LOG, columns=["asset", "part", "type", "start", "finish"]
    ),
}


def field_data_panel() -> None:
    if incoming := waiting(_SLOT):
        # The answer comes first, and the box for another file last.
        with st.container():
            _read(incoming)
    label = "Another file" if incoming else "A log of work orders, or times to failure"
    uploader(
        _SLOT, label, role_named,
        "A log has an asset and a date on each row. A list of lives has a time and a status. "
        "A summary has a running time and a number of failures.",
    )  # fmt: skip
    if not incoming:
        with st.container(horizontal=True):
            for title, example in EXAMPLES.items():
                grids.download(title, "csv", partial(csv_bytes, example), title)


class _Options(NamedTuple):
    by_number: bool
    together: bool
    ages: bool
    repairs: bool


def _read(incoming: Incoming) -> None:
    work = state.workspace()
    register = incoming.result("register", lambda: Register(work.table), work.sheet.digest)
    assert isinstance(register, Register)
    ids = register.known_ids
    outcome = incoming.read(partial(read_field_data, ids), ids)
    if outcome is None:
        return
    if isinstance(outcome, InputError):
        controls.show_unreadable(incoming, outcome)
        return
    table, records = outcome
    above, asked = st.container(), ""
    questions = getattr(records, "questions", ())
    with above:
        if isinstance(records, Records):
            (layout.heading if questions else st.text)(records.outcome)
        offer_kept(incoming, table.found, table.sheet)
        if isinstance(records, InputError):
            asked = field_reading.ask(incoming, table, records)
        # Unknown words have their own controls, which take them all at once.
        ask(incoming, [q for q in questions if q.answers[0].option != asked])
        if isinstance(records, Records) and not questions:
            field_reading.offer_running_hours(incoming, table)
            incoming.result("keeping", lambda: keep(incoming, table.found))
        with st.container(horizontal=True):
            answer_buttons(incoming, table.found)
    is_stuck = isinstance(records, InputError) and not (asked or questions)
    with st.expander(plain(f"Change how {quoted(incoming.name)} is read"), expanded=is_stuck):
        options = None if isinstance(records, InputError) else _options(incoming, records, register)
        field_reading.reading_controls(incoming, table, asked)
    if options and isinstance(records, Records) and not questions:
        with above:
            review = _review(incoming, records, register, options)
        if review:
            review.draw_details()


def _options(incoming: Incoming, records: Records, register: Register) -> _Options:
    line, key = st.container(horizontal=True), f"field data {incoming.name}"
    by_number = bool(records.by_asset and register.number_headers) and line.toggle(
        "Group assets by part number",
        True,
        f"{key} by number",
        help="As your equipment gives them.",
    )
    together = len(records.part_names) > 1 and line.toggle(
        "Fit all rows together", key=f"{key} together", help="For assets that are all alike."
    )
    ages = len(records.ages) > 0 and line.toggle("Apply the present ages", True, f"{key} ages")
    repairs = len(records.repairs) > 0 and line.toggle(
        "Apply the repair times", True, f"{key} repairs"
    )
    return _Options(by_number, together, ages, repairs)


def _review(
    incoming: Incoming, records: Records, register: Register, options: _Options
) -> Review | None:
    records = by_part_number(records, register) if options.by_number else records
    names, cautions = records.part_names, list(records.cautions)
    if len(names) > MOST_PARTS and not options.together:
        cautions.insert(0, f"The file has over {MOST_PARTS:,} parts, so they are fitted together.")
    if options.together or len(names) > MOST_PARTS:
        records = records.renamed(dict.fromkeys(names, ""))
    # The fits outlive an edit of the object, unless that changes how the rows are grouped.
    grouping = [incoming.revision, records.lives["part"].tolist(), records.assets]
    key = hashlib.sha256(json.dumps(grouping).encode()).hexdigest()
    parts = jobs.result("fit", key, lambda c: fit_parts(records, c), "Fitting", simulates=False)
    if parts is None:
        return None
    review = Review(parts, register, key, ages=options.ages, repairs=options.repairs)
    review.draw_answer(without_flags(cautions))
    show_guesses(note for note in records.notes if not isinstance(note, Routine))
    layout.note(" ".join(without_flags(n for n in records.notes if isinstance(n, Routine))))
    return review
