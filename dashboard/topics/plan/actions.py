"""The list of actions with its ticks, and the buttons that use them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.topics.compare.scenarios import FEATURED
from dashboard.topics.plan import words
from dashboard.topics.plan.request import UNTICKED, name_of
from dashboard.visit import state
from dashboard.visit.limits import MOST_WHAT_IFS
from dashboard.visit.what_ifs import BASELINE, WhatIf, name_among
from dashboard.widgets import grids, inputs, layout
from engine.model import Equipment
from engine.planning import Plan
from engine.tables import xlsx_bytes

_TICK, _ROWS_IN_VIEW, _ROW_PIXELS = "Do", 8, 35
_MOST_LISTED = 2000
_NAME = "Plan"


def action_list(whole: Plan, places: tuple[int, ...]) -> None:
    names, kept = [name_of(action) for action in whole.actions], set(places)
    table = words.actions(whole).head(_MOST_LISTED)
    key = inputs.widget_key(f"plan actions {hash(whole.actions)}")
    # The editor starts afresh, and loses its place, if the table that it is given changes.
    if key not in st.session_state:
        st.session_state["plan ticks"] = [place in kept for place in range(len(table))]
    start = st.session_state["plan ticks"]
    table.insert(0, _TICK, start)

    def store() -> None:
        edits = st.session_state[key]["edited_rows"]
        ticks = (edits.get(place, {}).get(_TICK, tick) for place, tick in enumerate(start))
        inputs.put(UNTICKED, [name for name, tick in zip(names, ticks, strict=False) if not tick])

    columns = {
        _TICK: st.column_config.CheckboxColumn(width=40),
        "Action": st.column_config.TextColumn(width=500),
        table.columns[2]: st.column_config.ProgressColumn(
            format="%,.15g",
            min_value=0,
            max_value=max(float(table.iloc[:, 2].max()), 1e-9),
            width=240,
        ),
        table.columns[3]: st.column_config.NumberColumn(format="%,.15g"),
    }
    st.data_editor(
        table, key=key, hide_index=True, column_config=columns, disabled=list(table.columns[1:]),
        height=_ROW_PIXELS * (min(len(table), _ROWS_IN_VIEW) + 1) + 3, on_change=store,
    )  # fmt: skip
    cut = f"The first {len(table):,} actions; the download holds all. " * (len(names) > len(table))
    layout.note(cut + words.SHARES_NOTE * (len(names) > 1))


def buttons(obj: Equipment, chosen: Plan) -> None:
    work = state.workspace()
    crews = chosen.settings.crews
    own: dict[str, Any] = {"crews": crews} if crews != work.inputs.get("crews") else {}
    if chosen.actions:
        st.button(
            "Apply the plan", type="primary", on_click=_apply, args=(chosen, own), width="stretch",
            help="Writes the ticked actions into the object's table.",
        )  # fmt: skip
        others = tuple(w for w in work.what_ifs if not (w.name == _NAME and w.made_from))
        full = len(others) >= MOST_WHAT_IFS
        help = (
            "Remove a what-if first." if full else "Tries it as a what-if, and leaves the object."
        )
        if st.button("Compare with today", disabled=full, help=help, width="stretch"):
            own |= {"investment": chosen.outlay}
            name = name_among(_NAME, others)
            work.what_ifs = (*others, WhatIf(name, (), own, chosen.obj, obj.digest))
            work.inputs.pop(BASELINE, None)
            st.session_state.pop(FEATURED, None)
            st.switch_page("topics/compare/page.py")
        cells = chosen.spares.size + chosen.renewals.size
        grids.download("Plan", "xlsx", _workbook(chosen), "Download the plan", cells=cells)
    if work.undoes_adoption:
        st.button("Undo", on_click=work.undo, help="Takes back the last change to the object.")


def _apply(chosen: Plan, own: dict[str, Any]) -> None:
    work = state.workspace()
    kept = {name: value for name, value in work.inputs.items() if name != UNTICKED}
    others = tuple(w for w in work.what_ifs if not (w.copy and w.copy.digest == chosen.obj.digest))
    work.adopt(chosen.obj.table, kept | own, others)


def _workbook(chosen: Plan) -> Callable[[], bytes]:
    tables = {
        words.ACTIONS: words.actions(chosen),
        words.SPARES: words.spares(chosen),
        words.RENEWALS: words.renewals(chosen),
    }
    return lambda: xlsx_bytes(tables)
