"""Edits the parts' service efficiencies, in the object's own table."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from dashboard.topics.structure.words import inside, labels
from dashboard.visit import state
from dashboard.widgets import inputs, layout
from dashboard.widgets.time_charts import HEIGHT
from engine.periodic import Elements, with_efficiencies

_MOST_ROWS = 500
_HELP = "0 does nothing and 1 makes the part as new. An emptied cell follows its assembly."


@dataclass
class _Grid:
    """The editor keeps its base frame while only its own edits change the object. Given a new one,
    it would lose its place and the edit that is being typed."""

    base: pd.DataFrame
    shows: tuple[str, int]
    serial: int

    @property
    def key(self) -> str:
        return inputs.widget_key(f"efficiencies {self.serial}")


def apply_efficiencies(efficiency: Mapping[str, float | None]) -> None:
    work = state.workspace()
    if obj := work.sheet.obj:
        known = {name: d for name, d in efficiency.items() if name in obj.tree.index}
        work.edit(with_efficiencies(obj, known))


def efficiency_editor(elements: Elements, focus: int) -> None:
    tree, work = elements.tree, state.workspace()
    every = inside(
        tree, elements.table().assign(d=elements.efficiencies({}), ages=elements.ages), focus
    )
    table = every[every["ages"]]
    if table.empty:
        layout.note("Nothing here is serviced on its own.")
        return
    grid: _Grid | None = st.session_state.get("efficiency grid")
    if not (grid and grid.shows == (work.sheet.digest, focus) and grid.key in st.session_state):
        base = table.head(_MOST_ROWS).reset_index(drop=True)
        base = base.assign(part=labels(tree, base["id"]))
        grid = _Grid(base, (work.sheet.digest, focus), grid.serial + 1 if grid else 0)
        st.session_state["efficiency grid"] = grid

    def store() -> None:
        edited = st.session_state[grid.key]["edited_rows"]
        changes = {grid.base["id"][int(row)]: cells["d"] for row, cells in edited.items()}
        apply_efficiencies(changes)
        # After an emptied cell the grid starts afresh, to show what that part now inherits.
        if None not in changes.values():
            grid.shows = work.sheet.digest, focus

    st.data_editor(
        grid.base[["part", "d"]],
        key=grid.key,
        on_change=inputs.for_this_work(store),
        hide_index=True,
        disabled=["part"],
        height=min(HEIGHT - 55, 35 * len(table) + 38),
        alt="Service efficiencies",
        column_config={
            "part": st.column_config.TextColumn("Part", width=180),
            "d": st.column_config.NumberColumn(
                "Efficiency", help=_HELP, min_value=0.0, max_value=1.0, format="%.15g", width=95
            ),
        },
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text("Set all to", width="content")
        for value in (0.0, 0.5, 1.0):
            st.button(
                f"{value:g}",
                key=f"all efficiencies {value}",
                on_click=lambda d=value: apply_efficiencies(dict.fromkeys(every["id"], d)),
            )
    if len(table) > _MOST_ROWS:
        layout.note(f"The first {_MOST_ROWS} of {len(table):,}. Look inside an assembly for more.")
