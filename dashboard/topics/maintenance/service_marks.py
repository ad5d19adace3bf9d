"""Lists what is serviced, and marks rows for service in bulk."""

import pandas as pd
import streamlit as st

from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from engine.decisions import TARGETS, free_services, with_service, without_service
from engine.errors import InputError
from engine.model import Equipment, cells_of

_TARGETS = dict(zip(TARGETS, ("Its ageing parts", "All its parts", "It as a whole"), strict=True))
_KEEPS = "Blank keeps what the rows have."


def marks_panel(obj: Equipment) -> None:
    tree, rows = obj.tree, list(obj.tree.service)
    marks_form(obj)
    table = pd.DataFrame(
        {
            "Id": [tree.ids[row] for row in rows],
            "Name": [tree.names[row] for row in rows],
            "Serviced at": [", ".join(kinds) for kinds in tree.service.values()],
            "Copies": tree.copies[rows],
            "Time for each, h": tree.service_time[rows],
            "Cost of each": tree.service_cost[rows],
        }
    )
    grids.show("What is serviced", table)


def marks_form(obj: Equipment) -> None:
    tree = obj.tree
    left, middle, right = st.columns([2, 1, 1])
    with left:
        row = inputs.row("service row", "Assembly or part", tree, list(range(len(tree))))
    time = middle.text_input("Service time for each", help=f"Such as 30 min. {_KEEPS}")
    cost = right.text_input("Service cost for each", help=_KEEPS)
    with st.container(horizontal=True, vertical_alignment="center"):
        mark = st.button("Mark for service", type="primary")
        clear = bool(tree.service) and st.button("Clear its marks")
        with layout.options():
            target = st.segmented_control(
                "Mark", _TARGETS, default=TARGETS[0], format_func=_TARGETS.__getitem__,
                required=True, help="A service renews all beneath the marked row. It does nothing "
                "for an exponential part, which does not age.",
            )  # fmt: skip
            kind = st.text_input(
                "Kind of service", next(iter(tree.service_kinds), "routine"),
                help="Any name. Each kind gets its own period.",
            )  # fmt: skip
    if not (mark or clear):
        return
    try:
        if mark:
            changed = with_service(obj, tree.ids[row], kind, target, time=time, cost=cost)
            _check_priced(changed, row)
        else:
            changed = without_service(obj, tree.ids[row])
    except InputError as error:
        layout.problems(error)
    else:
        state.workspace().edit(changed.table)
        st.rerun()


def _check_priced(obj: Equipment, row: int) -> None:
    """A 0 that was typed is meant, and a blank is not."""
    tree, times, costs = (
        obj.tree,
        *(cells_of(obj.table, n) for n in ("service_time", "service_cost")),
    )
    places = [tree.position[free] for free in free_services(obj) if row <= free < tree.end[row]]
    if any(not (times[place] or costs[place]) for place in places):
        raise InputError(
            "Give the service its time and its cost, or it would be instant and free. "
            "Type 0 where that is so."
        )
