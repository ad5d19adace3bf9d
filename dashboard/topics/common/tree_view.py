"""The tree's picture, with the means to drill down."""

import numpy as np
import streamlit as st

from dashboard.topics.common.tree_chart import PICK, tree_chart, view_of
from dashboard.widgets import inputs, layout
from dashboard.work import results
from engine.arrays import Ints
from engine.errors import InputError
from engine.model import Equipment

_FOCUS = "tree focus"


def tree_panel(obj: Equipment, rule: str, today: Equipment | None = None) -> None:
    """With `today`, its units stand beside those of `obj`, which has the same rows."""
    tree = obj.tree
    focus, page = 0, 1
    whole = len(view_of(tree).rows) == len(tree)
    if not whole:
        with st.sidebar:
            assemblies = np.flatnonzero(~tree.is_part).tolist()
            focus = inputs.row(_FOCUS, "Look inside", tree, assemblies)
            if (pages := view_of(tree, focus).pages) > 1:
                page = st.pagination(
                    pages, key=inputs.widget_key(f"tree page {focus}"), max_visible_pages=3
                )
    key = inputs.widget_key(f"tree {focus} {page}")

    def drill() -> None:
        for picked in st.session_state[key]["selection"].get(PICK, []):
            row = tree.index.get(picked.get("id"))
            if row is not None and not tree.is_part[row]:
                inputs.choose_row(_FOCUS, tree.ids[row])

    was = _units(today, rule) if today else None
    units = _units(obj, rule)
    layout.chart(
        tree_chart(tree, units, view_of(tree, focus, page), was),
        "The equipment as a tree, with the unit swapped for each part",
        key=key,
        on_select=None if whole else drill,
    )
    notes = []
    if units is not None and (units != np.arange(len(tree)))[tree.can_fail].any():
        notes.append(
            "An orange line leads from a part up to the unit that is swapped when it fails."
        )
    if notes := notes + ["Click an assembly to look inside it."] * (not whole):
        layout.note(" ".join(notes))


def _units(obj: Equipment, rule: str) -> Ints | None:
    try:
        return results.units(obj, rule)
    except InputError:
        return None
