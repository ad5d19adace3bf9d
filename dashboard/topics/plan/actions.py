"""The list of actions with its ticks, and the buttons that use them."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard.topics.plan import words
from dashboard.topics.plan.request import UNTICKED, name_of
from dashboard.visit import state
from dashboard.visit.limits import MOST_SCENARIOS
from dashboard.widgets import grids, inputs, layout
from engine.decisions import Scenario, free_name, identity
from engine.planning import Plan
from engine.tables import xlsx_bytes

_TICK, _ROWS_IN_VIEW, _ROW_PIXELS = "Do", 8, 35
_MOST_LISTED = 2000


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
        "Action": st.column_config.TextColumn(width=560),
        table.columns[2]: st.column_config.NumberColumn(format="%,.15g"),
        table.columns[3]: st.column_config.NumberColumn(format="%,.15g"),
    }
    st.data_editor(
        table, key=key, hide_index=True, column_config=columns, disabled=list(table.columns[1:]),
        height=_ROW_PIXELS * (min(len(table), _ROWS_IN_VIEW) + 1) + 3, on_change=store,
    )  # fmt: skip
    cut = f"The first {len(table):,} actions; the download holds all. " * (len(names) > len(table))
    layout.note(cut + words.SHARES_NOTE * (len(names) > 1))


def buttons(today: Scenario, chosen: Plan) -> None:
    work = state.workspace()
    with st.container(horizontal=True, gap="small"):
        if chosen.actions:
            st.button(
                "Apply the plan", type="primary", on_click=_apply, args=(chosen,),
                help="Writes the ticked actions into the object's table.",
            )  # fmt: skip
            scenarios = _with_plan(today, chosen)
            full = len(scenarios) > MOST_SCENARIOS
            help = "Remove a scenario first." if full else "Pins it as a scenario beside today."
            if st.button("Compare with today", disabled=full, help=help):
                work.scenarios = scenarios
                st.switch_page("topics/compare/page.py")
            cells = chosen.spares.size + chosen.renewals.size
            grids.download("Plan", "xlsx", _workbook(chosen), "Download", cells=cells)
        if work.can_undo:
            st.button("Undo", on_click=work.undo, help="Takes back the last change to the object.")


def _apply(chosen: Plan) -> None:
    work = state.workspace()
    kept = {name: value for name, value in work.inputs.items() if name != UNTICKED}
    crews = {"crews": chosen.settings.crews} if chosen.settings.crews else {}
    # As an opening, so that one Undo brings back the crews with the table.
    work.open(work.title, chosen.obj.table, kept | crews)


def _with_plan(today: Scenario, chosen: Plan) -> tuple[Scenario, ...]:
    scenarios = state.workspace().scenarios or (today,)
    settings = replace(chosen.settings, investment=chosen.outlay)
    planned = Scenario(free_name("Plan", scenarios), chosen.obj, settings)
    return scenarios + (planned,) * (identity(planned) not in map(identity, scenarios))


def _workbook(chosen: Plan) -> Callable[[], bytes]:
    tables = {
        words.ACTIONS: words.actions(chosen),
        words.SPARES: words.spares(chosen),
        words.RENEWALS: words.renewals(chosen),
    }
    return lambda: xlsx_bytes(tables)
