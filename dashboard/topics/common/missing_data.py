"""What a page does when the object lacks lives or replacement times."""

import streamlit as st

from dashboard.topics.common.fill import fill_control, fill_form
from dashboard.topics.common.plant_only import offer_plant_model
from dashboard.visit import state
from dashboard.widgets import layout
from dashboard.work import results
from engine.errors import InputError, listing, shorten
from engine.formatting import counted
from engine.model import Equipment
from engine.tables import fill_defaults

NO_LIVES = "This page needs the parts' lives, and none has a mean life or a failure rate."
_NEED_NO_TIMES = {"structure": "Structure", "periodic": "Periodic service"}


def missing_times(obj: Equipment) -> InputError | None:
    try:
        results.units(obj, "time")
    except InputError as error:
        return error
    return None


def times_sentence(obj: Equipment, error: InputError) -> str:
    tree = obj.tree
    names = [
        shorten(tree.labels[tree.index[p.id]], 30) for p in error.problems if p.id in tree.index
    ]
    if not names:
        return "Some parts have no replacement time."
    verb = "has" if len(names) == 1 else "have"
    return f"{counted(len(names), 'part')} {verb} no replacement time: {listing(names, 3)}."


def require_times(obj: Equipment) -> None:
    if error := missing_times(obj):
        elsewhere = _NEED_NO_TIMES if obj.tree.can_fail.any() else {"structure": "Structure"}
        layout.lacks_data(times_sentence(obj, error), fill_control, elsewhere)


def require_lives(obj: Equipment) -> None:
    def fill(typed: dict[str, str]) -> None:
        work = state.workspace()
        work.edit(fill_defaults(work.table, typed, recorded=True)[0])

    if not obj.tree.can_fail.any():
        names = ["mean_life", *["replace_time"] * (not obj.tree.replaceable.any())]
        counts = dict.fromkeys(names, int(obj.tree.is_part.sum()))
        elsewhere = {"structure": "Structure"} if (obj.tree.p0 < 1).any() else {}
        layout.lacks_data(
            NO_LIVES, lambda: fill_form("lives", counts, fill, or_never=False), elsewhere
        )


def require_lives_and_times(obj: Equipment) -> None:
    require_lives(obj)
    require_times(obj)
    if offer_plant_model(obj):
        st.stop()
