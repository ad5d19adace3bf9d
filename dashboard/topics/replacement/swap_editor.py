"""Chooses one part's unit by hand."""

import numpy as np
import streamlit as st

from dashboard.visit import state
from dashboard.widgets import inputs
from engine.model import NOBODY, Equipment, with_cells


def swap_editor(obj: Equipment) -> None:
    tree, work = obj.tree, state.workspace()
    part = inputs.row("swap part", "Overrule it for", tree, np.flatnonzero(tree.is_part).tolist())
    offered = [row for row in tree.path(part)[::-1] if tree.replaceable[row]]
    labels = {"": "As the rule says"} | {tree.ids[row]: tree.labels[row] for row in offered}
    key, swap = inputs.widget_key("swap unit"), tree.plant.swap[part]
    st.session_state[key] = "" if swap == NOBODY else tree.ids[swap]

    def store() -> None:
        work.edit(with_cells(work.table, "swap", [int(tree.position[part])], st.session_state[key]))

    st.selectbox(
        "When it fails, swap", list(labels), format_func=labels.__getitem__, key=key,
        on_change=inputs.for_this_work(store), help="This goes into the table's `swap` column.",
    )  # fmt: skip
