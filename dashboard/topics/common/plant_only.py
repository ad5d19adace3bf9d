"""What a page offers where an object has supplies, partial effects or a fleet."""

import streamlit as st

from dashboard.visit import state
from dashboard.widgets import inputs, layout
from dashboard.widgets.markup import plain
from engine.editing import with_only_loads_stopped
from engine.errors import listing, shorten
from engine.model import Equipment
from engine.simulation import stops_anyway

_WORDS = {"needs": "shared supplies", "when_down": "rows that leave some output when down"}


def offer_plant_model(obj: Equipment) -> bool:
    """Whether the chosen model cannot play the object, which is then the page's answer."""
    if inputs.get("model") == "plant" or not obj.tree.beyond_a_tree:
        return False
    has = " and ".join(_WORDS.get(name, name) for name in obj.tree.beyond_a_tree)
    layout.answer(f"This equipment has {has}, which only the plant model can simulate.")
    st.button("Use the plant model", type="primary", on_click=inputs.put, args=("model", "plant"))
    return True


def offer_to_mend_supplies(obj: Equipment) -> None:
    tree, work = obj.tree, state.workspace()
    if not len(rows := stops_anyway(tree)):
        return
    names = listing([shorten(tree.names[row] or tree.ids[row], 30) for row in rows], 3)
    label = f"Let {names} stop only the rows that need {'it' if len(rows) == 1 else 'them'}"
    mended = with_only_loads_stopped(obj.table, tree.position[rows].tolist())
    help = "Sets Output when down to 100%. Undo, on the Equipment page, takes it back."
    st.button(plain(label), help=help, on_click=work.edit, args=(mended,))
