"""Fills blank cells in bulk."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from dashboard.topics.common.reading_messages import show_problems
from dashboard.visit import state
from engine.errors import InputError
from engine.formatting import counted
from engine.model import COLUMNS, NEVER
from engine.tables import fill_defaults, gaps


def fill_control() -> bool:
    """For the present table. If nothing is missing, it draws nothing and gives False."""
    work = state.workspace()
    if st.session_state.get("gaps", (None,))[0] is not work.sheet:
        st.session_state["gaps"] = work.sheet, gap_counts(work.table)

    def fill(defaults: dict[str, str]) -> None:
        work.edit(fill_defaults(work.table, defaults, needed_only=True, recorded=True)[0])

    fill_form("fill", st.session_state["gaps"][1], fill)
    return bool(st.session_state["gaps"][1])


def gap_counts(table: pd.DataFrame) -> dict[str, int]:
    return {name: int(flags.sum()) for name, flags in gaps(table).items() if flags.any()}


def fill_form(
    key: str,
    counts: dict[str, int],
    fill: Callable[[dict[str, str]], None],
    *,
    or_never: bool = True,
    noun: str = "part",
) -> None:
    """`fill` takes the typed values by column, and may raise InputError."""
    if not counts:
        return

    def submit(**fixed: str) -> None:
        typed = {name: st.session_state[f"{key} {name}"].strip() for name in counts} | fixed
        try:
            if not any(typed.values()):
                raise InputError("Type a value first.")
            fill({name: text for name, text in typed.items() if text})
        except InputError as error:
            st.session_state[f"{key} fault"] = [problem.message for problem in error.problems]

    with st.form(key), st.container(horizontal=True, vertical_alignment="bottom"):
        for name, count in counts.items():
            label = f"{COLUMNS[name].label} for the {counted(count, noun)} without one"
            hint = "Hours, or with a unit" * (COLUMNS[name].kind == "duration")
            st.text_input(label, key=f"{key} {name}", placeholder=hint)
        st.form_submit_button("Fill in", on_click=submit)
        if or_never and "mean_life" in counts:
            st.form_submit_button(
                "They never fail", on_click=submit, kwargs={"mean_life": NEVER},
                help="Parts without a life are then left out of every failure figure.",
            )  # fmt: skip
    if fault := st.session_state.pop(f"{key} fault", None):
        show_problems(fault)
