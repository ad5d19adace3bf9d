"""Fills in bulk the cells whose blanks kept the plan from advising."""

from collections.abc import Mapping

import streamlit as st

from dashboard.topics.common.reading_messages import show_problems
from dashboard.visit import state
from engine.formatting import counted
from engine.model import COLUMNS, Equipment, parse_cell, split_unit, with_assumed, with_cells

_FAULT = "plan fill fault"


def fill_form(obj: Equipment, lacking: Mapping[str, tuple[str, ...]]) -> None:
    def submit() -> None:
        table, faults = obj.table, []
        typed = {name: st.session_state[f"plan fill {name}"].strip() for name in lacking}
        for name in filter(typed.get, typed):
            column, text = COLUMNS[name], typed[name]
            try:
                parse_cell(column, text)
            except ValueError as fault:
                faults.append(f"{column.label}: {fault}")
                continue
            # A bare number is hours, whatever the unit in the table's header.
            text += " h" * (column.kind == "duration" and not split_unit(text)[1])
            places = obj.tree.position[[obj.tree.index[row_id] for row_id in lacking[name]]]
            table = with_cells(table, name, places.tolist(), text)
            table = with_assumed(table, name, places.tolist(), text)
        if faults or not any(typed.values()):
            st.session_state[_FAULT] = faults or ["Type a value first."]
        else:
            state.workspace().edit(table)

    with st.form("plan fill"), st.container(horizontal=True, vertical_alignment="bottom"):
        for name, ids in lacking.items():
            column = COLUMNS[name]
            label = f"{column.label} for the {counted(len(ids), 'row')} without one"
            hint = "Hours, or with a unit" if column.kind == "duration" else ""
            st.text_input(label, key=f"plan fill {name}", help=hint or None)
        st.form_submit_button("Fill in", on_click=submit)
    if fault := st.session_state.pop(_FAULT, None):
        show_problems(fault)
