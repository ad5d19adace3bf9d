"""Marks rows for service in bulk."""

import streamlit as st

from dashboard.visit import state
from dashboard.widgets import inputs, layout
from engine.decisions import TARGETS, with_service, without_service
from engine.errors import InputError
from engine.formatting import counted
from engine.model import Equipment

_TARGETS = dict(zip(TARGETS, ("Its ageing parts", "All its parts", "It as a whole"), strict=True))


def marks_panel(obj: Equipment) -> None:
    tree = obj.tree
    marked = counted(len(tree.service), "row")
    layout.note(f"{marked} marked. Single rows are marked in the editor's Service columns.")
    left, right = st.columns(2)
    with left:
        row = inputs.row("service row", "Assembly or part", tree, list(range(len(tree))))
    target = right.segmented_control(
        "Mark", _TARGETS, default=TARGETS[0], format_func=_TARGETS.__getitem__, required=True,
        help="A service renews all beneath the marked row. It does nothing for an exponential "
        "part, which does not age.",
    )  # fmt: skip
    columns = st.columns(3)
    kind = columns[0].text_input(
        "Kind of service", next(iter(tree.service_kinds), "routine"),
        help="Any name. Each kind gets its own period.",
    )  # fmt: skip
    keeps = "Blank keeps what the rows have."
    time = columns[1].text_input("Service time per copy", placeholder="30 min", help=keeps)
    cost = columns[2].text_input("Service cost per copy", placeholder="100", help=keeps)
    with st.container(horizontal=True):
        mark = st.button("Mark for service", type="primary")
        clear = st.button("Clear its marks", disabled=not tree.service)
    if not (mark or clear):
        return
    try:
        if mark:
            changed = with_service(obj, tree.ids[row], kind, target, time=time, cost=cost)
        else:
            changed = without_service(obj, tree.ids[row])
    except InputError as error:
        layout.problems(error)
    else:
        state.workspace().edit(changed.table)
        st.rerun()
