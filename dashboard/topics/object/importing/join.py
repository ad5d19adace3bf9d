"""Joins a second table to the object by part number."""

import streamlit as st

from dashboard.topics.common.reading_messages import show_guesses, show_problems
from dashboard.topics.object.importing import controls
from dashboard.topics.object.importing.incoming import Incoming, discard, uploader, waiting
from dashboard.topics.object.importing.questions import (
    UNANSWERED,
    answer_buttons,
    ask,
    keep,
    offer_kept,
)
from dashboard.visit import state
from dashboard.widgets import grids, layout
from dashboard.widgets.markup import plain
from engine.errors import InputError, quoted
from engine.formatting import counted
from engine.model import COLUMNS
from engine.tables import (
    JOINED,
    OF_A_PART,
    Joined,
    Reading,
    column_named,
    join,
    likeliest_key,
    read_second,
)

_SLOT, _DONE = "join", "join done"
_TARGETS = {"id": ("Part number", ""), "name": ("Name", "")} | {
    name: controls.OBJECT_TARGETS[name] for name in (*JOINED, *OF_A_PART)
}
_UNMATCHED = {"table": "Found only in", "row": "Row", "part_number": "Part number"}


def join_panel() -> None:
    work = state.workspace()
    uploader(
        _SLOT, "A table of failure rates, lives, times or costs by part number", column_named,
        "Its values go to every row of your equipment that has the same part number.",
    )  # fmt: skip
    incoming = waiting(_SLOT)
    if incoming is None:
        digest, joined = st.session_state.get(_DONE, (None, None))
        if joined and digest == work.sheet.digest:
            st.success(
                f"Joined {counted(joined.matched, 'row')}. Undo, on the Editor tab, takes it back."
            )
            _unmatched(joined)
        return
    second = incoming.read(read_second)
    if second is None:
        return
    if isinstance(second, InputError):
        controls.show_unreadable(incoming, second)
        return
    with st.container():
        offer_kept(incoming, second.found, second.sheet)
        ask(incoming, second.questions)
        joined = _offer(incoming, second)
        show_guesses([*second.guesses, *(joined.notes if joined else ())])
    with st.expander(
        plain(f"How {quoted(incoming.name)} is read"), expanded=not (joined or second.questions)
    ):
        controls.file_controls(incoming, second.sheet, second.found)
        controls.row_controls(incoming, second.found, second.left_out)
        controls.column_controls(incoming, second.found, controls.meanings_of(second), _TARGETS)
        controls.preview(second.table, "The second table as it is read")
    if joined:
        _unmatched(joined)


def _offer(incoming: Incoming, second: Reading) -> Joined | None:
    work = state.workspace()
    table, digest = work.table, work.sheet.digest
    if table.empty:
        st.info("Your equipment has no rows to join to. Add them first.")
        return None
    headers = list(table.columns)
    likeliest = incoming.result("key", lambda: likeliest_key(table, second), digest)
    line = st.container(horizontal=True, vertical_alignment="bottom")
    key = line.selectbox(
        "Your part numbers are in", headers, headers.index(likeliest),
        key=f"join key {incoming.revision} {digest}", width=250,
    )  # fmt: skip
    overwrite = line.toggle("Replace values already there", True, key="join overwrite")
    joined = incoming.result(
        "joined", lambda: join(table, second, key, overwrite=overwrite), (digest, key, overwrite)
    )
    usable = None if isinstance(joined, InputError) else joined
    ready = bool(usable and usable.matched)
    line.button(
        "Join", type="primary", disabled=not ready or bool(second.questions), on_click=_apply,
        args=(incoming, second, usable), help=UNANSWERED if second.questions else None,
    )  # fmt: skip
    line.button("Cancel", key="join cancel", on_click=discard, args=(_SLOT,))
    with line:
        answer_buttons(incoming, second.found)
    if isinstance(joined, InputError):
        show_problems(joined)
    elif ready:
        labels = ", ".join(COLUMNS[name].label.lower() for name in joined.columns)
        layout.heading(
            f"{joined.matched:,} of your {counted(len(table), 'row')} will get: {labels}."
        )
    else:
        st.warning("No part number is in both tables. Check which columns hold them.")
    return usable


def _apply(incoming: Incoming, second: Reading, joined: Joined) -> None:
    keep(incoming, second.found)
    work = state.workspace()
    work.edit(joined.table)
    st.session_state[_DONE] = work.sheet.digest, joined
    discard(_SLOT)


def _unmatched(joined: Joined) -> None:
    if len(joined.unmatched):
        grids.show("What did not match", joined.unmatched, _UNMATCHED)
    else:
        layout.note("Every part, and every row of the second table, found its match.")
