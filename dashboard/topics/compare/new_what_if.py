"""The form that makes a what-if, or adds a change to the one in view."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.topics.common import run_settings
from dashboard.topics.common.words import setting_words
from dashboard.topics.compare import scenarios
from dashboard.visit import database, state
from dashboard.visit.changes import CHANGES, SPARES, Step, price_of
from dashboard.visit.chosen_settings import period_key
from dashboard.visit.limits import MOST_WHAT_IFS
from dashboard.visit.what_ifs import WhatIf, name_among
from dashboard.widgets import inputs, layout
from dashboard.widgets.typed import meant, meant_for
from engine import formatting
from engine.decisions import Scenario, backs_one_copy, runnable
from engine.errors import InputError, shorten
from engine.model import Equipment, to_text, validate, week_of
from engine.options import Options
from engine.settings import ACCURACY, SETTINGS, USED_BY

# From the what-if that it builds on, the changed one and the words for the change.
Change = Callable[[WhatIf], tuple[WhatIf, str]]

_FAULT = "new what-if fault"
_CREWS, _SETTING, _OTHER = "crews", "setting", "other"
_SHIFT, _ON_CALL = "crew_hours", "on_call"
_NOT_OF_A_ROW = {
    _CREWS: "Set the crews",
    _SHIFT: "Add a night shift",
    _ON_CALL: "Put the crews on call",
    _SETTING: "Change a setting",
    _OTHER: "Use other equipment",
}
_NIGHTS, _EXTRA = "Mon-Fri 22-06", "Extra cost a year"
_PRICE = "Price, bought and installed"
_PRICE_HELP = "It starts at the row's replacement cost, which may be only that of a repair."
# These would change the question, and not the plant.
_ALWAYS_SHARED = ("currency", "target", "discount_rate")


def what_if_form(obj: Equipment) -> None:
    work, is_plant = state.workspace(), run_settings.is_plant()
    labels = {key: c.label for key, c in CHANGES.items() if is_plant or not c.plant_only}
    today = run_settings.current(obj)
    has_gaps = not week_of(today.crew_hours).is_always
    offered = {_CREWS: is_plant, _SHIFT: has_gaps, _ON_CALL: has_gaps and not today.on_call}
    labels |= {key: label for key, label in _NOT_OF_A_ROW.items() if offered.get(key, True)}
    kind = st.selectbox(
        "The change", labels, format_func=labels.__getitem__, key="what if",
        persist_state="session",
        help="Multiplying an assembly changes every row within it. Today's table stays as it is.",
    )  # fmt: skip
    if kind in CHANGES:
        change: Change | None = _of_a_row(obj, kind)
    else:
        change = _other_object() if kind == _OTHER else _of_a_setting(obj, kind)
    full, present = len(work.what_ifs) >= MOST_WHAT_IFS, scenarios.featured()
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        st.button(
            "Try it", type="primary", on_click=_try, args=(obj, change, None), width="stretch",
            disabled=full or not change,
            help="Remove a what-if first." if full else None,
        )  # fmt: skip
        if present and kind != _OTHER:
            st.button(
                "Add to it", on_click=_try, args=(obj, change, present), width="stretch",
                help="Adds this change to the what-if in view.",
            )  # fmt: skip
    if fault := st.session_state.pop(_FAULT, None):
        layout.problems(fault)


def _of_a_row(obj: Equipment, kind: str) -> Change:
    tree, change, key = obj.tree, CHANGES[kind], f"what if value {kind}"
    row = inputs.row("what if row", "For", tree, list(range(len(tree))))
    if change.asks:
        st.text_input(change.asks, change.start, key=key)
    elif kind in SPARES:
        start = to_text(price_of(obj, Step(kind, tree.ids[row], "")))
        key = f"{key} {tree.ids[row]} {start}"
        st.text_input(_PRICE, start, key=key, help=_PRICE_HELP)

    def make(base: WhatIf) -> tuple[WhatIf, str]:
        value = meant(st.session_state[key], change.asks) if change.asks else ""
        step = Step(kind, tree.ids[row], value)
        name = shorten(tree.names[row] or tree.ids[row], 30)
        words = change.title.format(row=name, value=step.value)
        if not change.asks and backs_one_copy(tree, step.row_id, kind):
            words += f", behind one of the {tree.quantity[row]:,}"
        before = base.object_for(obj)
        if kind in SPARES:
            price = scenarios.amount(st.session_state[key], _PRICE)
        else:
            price = price_of(before, step) if isinstance(before, Equipment) else 0.0
        if price:
            investment = (base.own.get("investment") or 0) + price
            base = replace(base, own={**base.own, "investment": investment})
        return base.with_step(step), words

    return make


def _of_a_setting(obj: Equipment, kind: str) -> Change:
    name = kind
    if kind == _SETTING:
        labels = _setting_labels(obj)
        name = st.selectbox(
            "Setting", labels, format_func=labels.__getitem__, key="what if setting"
        )
    is_period = name not in SETTINGS
    setting, key = SETTINGS["horizon" if is_period else name], f"what if value {name}"
    choices: dict[Any, str] = (
        {True: "Yes", False: "No"} if setting.kind == "switch" else dict(setting.choices)
    )
    if kind == _SHIFT:
        key = f"{key} {(hours := run_settings.current(obj).crew_hours)}"
        st.text_input(setting.label, f"{hours}; {_NIGHTS}", key=key)
    elif choices and kind != _ON_CALL:
        st.selectbox("To", choices, format_func=choices.__getitem__, key=key)
    elif kind != _ON_CALL:
        st.text_input(setting.label if kind == _CREWS else "To", key=key)
    price_key = f"what if price {name}"
    if name in (_SHIFT, _ON_CALL):
        st.text_input(_EXTRA, key=price_key, help=scenarios.HOURS_HELP)

    def make(base: WhatIf) -> tuple[WhatIf, str]:
        given: Any = kind == _ON_CALL or st.session_state[key]
        if given == "" and name != _CREWS:
            raise InputError("Type a value first.")
        given = meant_for(setting, given)
        with Options() as check:
            value = replace(setting, name=label).checked(check, None if given == "" else given)
        words = setting_words(setting.name, value)
        if name == _CREWS and value:
            words = formatting.counted(value, "crew")
        elif kind == _ON_CALL:
            words = "Crews on call"
        elif kind == _SHIFT and value.endswith(_NIGHTS):
            words = "Night shift"
        elif not setting.choices:
            words = f"{label}: {words}"
        base = replace(base, own={**base.own, name: value})
        if name in (_SHIFT, _ON_CALL):
            price = scenarios.amount(st.session_state[price_key], _EXTRA)
            base = scenarios.with_hours_price(base, scenarios.hours_price(base) + price)
        return base, words

    label = _setting_labels(obj)[name]
    return make


def _setting_labels(obj: Equipment) -> dict[str, str]:
    strategy = run_settings.current(obj).strategy
    names = [*run_settings.applicable(obj), *USED_BY[strategy]]
    labels = {
        name: SETTINGS[name].label
        for name in names
        if SETTINGS[name].group != ACCURACY and name not in (*_ALWAYS_SHARED, "schedule")
    }
    kinds = obj.tree.service_kinds if strategy == "scheduled" else ()
    return labels | {period_key(kind): f"Period of {kind}" for kind in kinds}


def _other_object() -> Change | None:
    try:
        listed = [work for work in state.own_work() if not state.is_open(work)]
    except InputError as error:
        layout.problems(error)
        return None
    if not listed:
        layout.note("Upload the other equipment, then open this one again from the Library.")
        return None

    def described(work: database.Listed) -> str:
        return f"{work.title} ({work.when})"

    chosen = st.selectbox("From your work", listed, format_func=described)
    return lambda base: (replace(base, copy=validate(state.stored(chosen).table)), chosen.title)


def _try(obj: Equipment, change: Change, old: WhatIf | None) -> None:
    work = state.workspace()
    try:
        new, words = change(old or WhatIf(""))
        if isinstance(changed := new.object_for(obj), InputError):
            raise changed
        runnable([Scenario(words, changed, run_settings.current(changed))], {})
    except InputError as error:
        st.session_state[_FAULT] = error
        return
    name = shorten(f"{old.name} + {words}" if old else words, scenarios.LONGEST_NAME)
    others = [what_if for what_if in work.what_ifs if what_if is not old]
    scenarios.put(replace(new, name=name_among(name, others, ["Today"])), old)
