"""Pinning scenarios, and quick changes to the present object."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from dashboard.topics.common import run_settings
from dashboard.topics.common.words import settings_note
from dashboard.visit import state
from dashboard.visit.chosen_settings import inputs_for, names_for
from dashboard.visit.limits import MOST_SCENARIOS
from dashboard.widgets import inputs, layout
from dashboard.widgets.markup import plain
from engine.decisions import Scenario, free_name, identity, scaled, with_spare, with_text
from engine.errors import InputError, shorten
from engine.model import COLUMNS, Equipment, split_unit
from engine.options import Options

_FAULT = "quick change fault"


@dataclass(frozen=True)
class _Change:
    apply: Callable[[Equipment, str, str], Equipment]
    # The label and the starting text of the value that it takes, if any.
    value: tuple[str, str] | None = None


def _scaling(what: str, start: str) -> _Change:
    def apply(obj: Equipment, row_id: str, text: str) -> Equipment:
        with Options() as check:
            factor = check.number("Times", text, above_low=True)
        return scaled(obj, row_id, what, factor)

    return _Change(apply, ("Times", start))


def _setting_time(column: str, start: str) -> _Change:
    def apply(obj: Equipment, row_id: str, text: str) -> Equipment:
        with Options() as check:
            check.duration("To", text, zero=True)
        # As it was typed, but never under the unit of the table's header.
        typed = text.strip() if split_unit(text)[1] else f"{text.strip()} h"
        return with_text(obj, row_id, column, typed)

    return _Change(apply, ("To", start))


def _set_stock(obj: Equipment, row_id: str, text: str) -> Equipment:
    with Options() as check:
        stock = check.count("To", text, 0, COLUMNS["stock"].high)
    return with_text(obj, row_id, "stock", str(stock))


_PLANT_CHANGES = {
    "Set stock": _Change(_set_stock, ("To", "1")),
    "Set lead time": _setting_time("lead_time", "6 weeks"),
}
_CHANGES = {
    "Multiply life": _scaling("life", "2"),
    "Multiply swap time": _scaling("replace_time", "0.5"),
    "Set swap time": _setting_time("replace_time", "10 min"),
    "Multiply swap cost": _scaling("replace_cost", "0.5"),
    "Add a working spare": _Change(lambda obj, row_id, _: with_spare(obj, row_id, "parallel")),
    "Add a cold spare": _Change(lambda obj, row_id, _: with_spare(obj, row_id, "standby")),
} | _PLANT_CHANGES


def quick_change(obj: Equipment) -> None:
    tree, work = obj.tree, state.workspace()
    row = inputs.row("what if row", "What if, for", tree, list(range(len(tree))))
    offered = [name for name in _CHANGES if run_settings.is_plant() or name not in _PLANT_CHANGES]
    title = st.selectbox(
        "The change", offered, key="what if", persist_state="session",
        help="Multiplying an assembly changes every row within it. A spare added to an existing "
        "reserve is of that reserve's kind. Changes go into the table.",
    )  # fmt: skip
    key = f"what if value {title}"
    if value := _CHANGES[title].value:
        st.text_input(*value, key=key)
    with st.container(horizontal=True, gap="small"):
        arguments = (obj, tree.ids[row], title, key)
        st.button("Apply", type="primary", on_click=_apply, args=arguments, width="stretch")
        st.button("Undo", on_click=work.undo, disabled=not work.can_undo, width="stretch")
    if fault := st.session_state.pop(_FAULT, None):
        layout.problems(fault)


def pin_baseline(obj: Equipment) -> None:
    """So that a first change has something to be compared with."""
    if not state.workspace().scenarios:
        _pin(obj, "Baseline")


def pin_controls(obj: Equipment) -> None:
    pinned = state.workspace().scenarios
    full = len(pinned) >= MOST_SCENARIOS
    suggested = f"Scenario {len(pinned) + 1}" if pinned else "Baseline"
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        key = inputs.widget_key(f"scenario name {len(pinned)}")
        st.text_input(
            "Scenario name", placeholder=suggested, key=key, max_chars=60, width=220,
            label_visibility="collapsed",
        )  # fmt: skip
        st.button(
            "Pin the present", icon=":material/push_pin:", disabled=full, type="primary",
            on_click=lambda: _pin(obj, st.session_state[key].strip() or suggested),
            help=f"Keeps the present object and settings under this name. Up to {MOST_SCENARIOS}.",
        )  # fmt: skip
        present = identity(Scenario("", obj, run_settings.current(obj)))
        for place, scenario in enumerate(pinned):
            with st.popover(plain(f"{place + 1}. {shorten(scenario.name, 24)}")):
                _scenario_menu(scenario, place, is_present=identity(scenario) == present)


def _scenario_menu(scenario: Scenario, place: int, *, is_present: bool) -> None:
    work = state.workspace()
    others = tuple(other for other in work.scenarios if other is not scenario)

    def keep(scenarios: tuple[Scenario, ...]) -> None:
        work.scenarios = scenarios

    layout.note(settings_note(scenario.settings))
    st.button(
        "Make it the present", key=f"restore {place}", on_click=_restore, args=(scenario,),
        disabled=is_present,
    )  # fmt: skip
    st.button(
        "Compare the others with it", key=f"first {place}", on_click=keep,
        args=((scenario, *others),), disabled=place == 0,
    )  # fmt: skip
    st.button("Remove", key=f"remove {place}", on_click=keep, args=(others,))


def _pin(obj: Equipment, name: str) -> None:
    work = state.workspace()
    if len(work.scenarios) < MOST_SCENARIOS:
        name = free_name(name, work.scenarios)
        work.scenarios += (Scenario(name, obj, run_settings.current(obj)),)


def _restore(scenario: Scenario) -> None:
    work = state.workspace()
    its_own = names_for(scenario.settings.model)
    kept = {name: value for name, value in work.inputs.items() if name not in its_own}
    work.open(work.title, scenario.obj.table, kept | inputs_for(scenario.settings))


def _apply(obj: Equipment, row_id: str, title: str, key: str) -> None:
    try:
        changed = _CHANGES[title].apply(obj, row_id, st.session_state.get(key, ""))
    except InputError as error:
        st.session_state[_FAULT] = error
        return
    pin_baseline(obj)
    state.workspace().edit(changed.table)
