"""The list of packages with their ticks, and the buttons that use them."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.topics.compare.scenarios import FEATURED
from dashboard.topics.plan import words
from dashboard.topics.plan.request import UNTICKED, name_of
from dashboard.visit import state
from dashboard.visit.limits import MOST_WHAT_IFS
from dashboard.visit.what_ifs import BASELINE, WhatIf, name_among
from dashboard.widgets import grids, inputs, layout
from dashboard.widgets.markup import plain
from engine import formatting
from engine.model import Equipment
from engine.planning import Plan
from engine.tables import xlsx_bytes

_NAME = "Plan"
_CELL_PIXELS = 78


def package_list(whole: Plan, places: tuple[int, ...]) -> None:
    table = words.packages(whole)

    def store(key: str, place: int) -> None:
        kept = {*places, place} if st.session_state[key] else {*places} - {place}
        inputs.put(UNTICKED, [name_of(a) for a in whole.actions if a.package not in kept])

    def line() -> DeltaGenerator:
        return st.container(
            horizontal=True, horizontal_alignment="right", vertical_alignment="center", gap="xsmall"
        )

    def cells(place: DeltaGenerator) -> DeltaGenerator:
        """Short of room, they go beneath their text together."""
        return place.container(horizontal=True, wrap=False, gap="xsmall", width="content")

    with st.container(key="plan-packages", gap="xxsmall"):
        heads = cells(line())
        for title in table.columns[1:]:
            heads.caption(plain(title), width=_CELL_PIXELS, text_alignment="right")
        for place, (text, *values) in enumerate(table.itertuples(index=False)):
            # The key holds the tick, so that the box follows an undo or a new plan.
            key, row = inputs.widget_key(f"package {place} {text} {place in places}"), line()
            row.checkbox(
                plain(text), place in places, key, on_change=inputs.for_this_work(store),
                args=(key, place), wrap=True,
            )  # fmt: skip
            numbers = cells(row)
            for value in values:
                shown = value if isinstance(value, str) else formatting.number(value, 7)
                numbers.text(shown, width=_CELL_PIXELS, text_alignment="right")
    if notes := words.package_notes(whole):
        layout.note(" ".join(notes))


def buttons(obj: Equipment, chosen: Plan) -> None:
    work = state.workspace()
    values = {name: getattr(chosen.settings, name) for name in ("crews", "shutdown_every")}
    own: dict[str, Any] = {k: v for k, v in values.items() if v != work.inputs.get(k)}
    if chosen.actions:
        st.button(
            "Apply the plan", type="primary", on_click=_apply, args=(chosen, own), width="stretch",
            help="Writes the ticked packages into the equipment's table.",
        )  # fmt: skip
        others = tuple(w for w in work.what_ifs if not (w.name == _NAME and w.made_from))
        full = len(others) >= MOST_WHAT_IFS
        help = "Remove a what-if first." if full else "Tries it as a what-if, and changes nothing."
        if st.button("Compare with today", disabled=full, help=help, width="stretch"):
            own |= {"investment": chosen.outlay}
            name = name_among(_NAME, others)
            work.what_ifs = (*others, WhatIf(name, (), own, chosen.obj, obj.digest))
            work.inputs.pop(BASELINE, None)
            st.session_state.pop(FEATURED, None)
            st.switch_page("topics/compare/page.py")
        cells = chosen.spares.size + chosen.renewals.size + chosen.shutdowns.size
        grids.download("Plan", "xlsx", _workbook(chosen), "Download the plan", cells=cells)
    if work.undoes_adoption:
        st.button("Undo", on_click=work.undo, help="Takes back the last change to the table.")


def _apply(chosen: Plan, own: dict[str, Any]) -> None:
    work = state.workspace()
    kept = {name: value for name, value in work.inputs.items() if name != UNTICKED}
    others = tuple(w for w in work.what_ifs if not (w.copy and w.copy.digest == chosen.obj.digest))
    work.adopt(chosen.obj.table, kept | own, others)


def _workbook(chosen: Plan) -> Callable[[], bytes]:
    tables = words.tables(chosen)
    return lambda: xlsx_bytes(tables)
