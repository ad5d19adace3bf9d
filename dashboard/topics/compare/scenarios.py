"""Chooses the what-if in view, and adopts, prices, renames or removes it."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dashboard.visit import state
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.what_ifs import BASELINE, WhatIf, name_among, scenario_of
from dashboard.widgets import inputs, layout
from dashboard.widgets.plain_words import in_plain_words
from dashboard.widgets.typed import meant_for
from engine.decisions import Scenario, adds_crew_hours
from engine.errors import InputError, describe, quoted
from engine.model import Equipment, to_text
from engine.options import Options
from engine.settings import SETTINGS

FEATURED, _FAULT = "featured what-if", "what-if fault"
LONGEST_NAME = 60
_HOURS_PRICE = "Its added hours cost a year"
HOURS_HELP = "Wages and allowances. Leave it blank to learn how much the added hours may cost."


def featured() -> WhatIf | None:
    """The one last chosen, else the newest."""
    what_ifs = state.workspace().what_ifs
    chosen = (w for w in what_ifs if w.name == st.session_state.get(FEATURED))
    return next(chosen, what_ifs[-1] if what_ifs else None)


def featured_place(scenarios: Sequence[Scenario]) -> int:
    """Of the scenario that the headline sets against the first."""
    name = (what_if := featured()) and what_if.name
    return next((p for p, s in enumerate(scenarios) if p and s.name == name), len(scenarios) - 1)


def put(new: WhatIf | None, old: WhatIf | None = None) -> None:
    """In the place of `old`, or last."""
    work = state.workspace()
    listed = [new if w is old else w for w in work.what_ifs] + ([] if old else [new])
    work.what_ifs = tuple(filter(None, listed))
    if old and work.inputs.get(BASELINE) == old.name:
        work.inputs.pop(BASELINE)
        work.inputs.update({BASELINE: new.name} if new else {})
    st.session_state[FEATURED] = new and new.name


def amount(text: str, label: str) -> float:
    """Of money, as typed. Raises InputError."""
    money = replace(SETTINGS["investment"], name=label)
    with Options() as check:
        return float(money.checked(check, meant_for(money, text) or 0))


def hours_price(what_if: WhatIf) -> float:
    """What its hours cost a year beyond today's."""
    today = inputs.get("hours_cost", 0)
    return float(what_if.own.get("hours_cost", today) or 0) - today


def with_hours_price(what_if: WhatIf, price: float) -> WhatIf:
    own = {name: value for name, value in what_if.own.items() if name != "hours_cost"}
    total = {"hours_cost": inputs.get("hours_cost", 0) + price} if price else {}
    return replace(what_if, own=own | total)


def chooser(obj: Equipment) -> None:
    work, what_if = state.workspace(), featured()
    assert what_if
    key = inputs.widget_key("what-if in view")
    st.session_state[key] = what_if.name
    st.selectbox(
        "What-if", [w.name for w in work.what_ifs], key=key,
        on_change=lambda: st.session_state.update({FEATURED: st.session_state[key]}),
    )  # fmt: skip
    scenario = scenario_of(what_if, obj, work.inputs)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        st.button(
            "Adopt", on_click=_adopt, args=(what_if, scenario), width="stretch",
            disabled=isinstance(scenario, InputError),
            help="Makes it today's equipment and settings. Until then, they stay as they are.",
        )  # fmt: skip
        with st.popover("Price, name", width="stretch"):
            today = settings_of(obj, work.inputs)
            adds_hours = isinstance(scenario, Scenario) and adds_crew_hours(
                today, scenario.settings
            )
            _details(what_if, adds_hours)


def cautions(obj: Equipment) -> list[str]:
    found = []
    for what_if in state.workspace().what_ifs:
        name = quoted(what_if.name)
        if isinstance(error := what_if.object_for(obj), InputError):
            reason = in_plain_words(describe(error.problems)[0])
            found.append(f"{name} no longer fits the equipment, and is left out. {reason}")
        elif what_if.made_from not in ("", obj.digest):
            found.append(f"{name} was made before the latest edits, and lacks them.")
    return found


def _details(what_if: WhatIf, adds_hours: bool) -> None:
    work, investment = state.workspace(), SETTINGS["investment"]
    # A step that is added may raise the price, and need not change a long name.
    price_key, hours_key, name_key = (
        inputs.widget_key(f"what-if {what} {what_if.name} {len(what_if.steps)}")
        for what in ("price", f"hours {hours_price(what_if)}", "name")
    )

    def store_price(key: str, label: str) -> None:
        try:
            price = amount(st.session_state[key], label)
        except InputError as error:
            st.session_state[_FAULT] = error
        else:
            invested = replace(what_if, own={**what_if.own, "investment": price})
            put(with_hours_price(what_if, price) if key == hours_key else invested, what_if)

    def store_name() -> None:
        others = [w for w in work.what_ifs if w is not what_if]
        name = name_among(st.session_state[name_key].strip() or what_if.name, others)
        put(replace(what_if, name=name), what_if)

    price = what_if.own.get("investment")
    help = "What it costs once. Added equipment and stock start at their replacement cost."
    st.text_input(
        investment.label,
        to_text(price) if price else "",
        key=price_key,
        on_change=inputs.for_this_work(store_price),
        args=(price_key, investment.name),
        help=help,
    )
    if adds_hours:
        st.text_input(
            _HOURS_PRICE, to_text(extra) if (extra := hours_price(what_if)) else "", key=hours_key,
            on_change=inputs.for_this_work(store_price), args=(hours_key, _HOURS_PRICE),
            help=HOURS_HELP,
        )  # fmt: skip
    if fault := st.session_state.pop(_FAULT, None):
        layout.problems(fault)
    st.text_input("Name", what_if.name, key=name_key, on_change=inputs.for_this_work(store_name))
    if work.inputs.get(BASELINE) == what_if.name:
        st.button("Compare all with today", on_click=work.inputs.pop, args=(BASELINE,))
    else:
        st.button("Compare all with this one", on_click=inputs.put, args=(BASELINE, what_if.name))
    st.button("Remove", icon=":material/delete:", on_click=put, args=(None, what_if))


def _adopt(what_if: WhatIf, scenario: Scenario) -> None:
    work = state.workspace()
    merged = {**work.inputs, **what_if.own}
    kept = {n: v for n, v in merged.items() if v is not None and n not in ("investment", BASELINE)}
    work.adopt(scenario.obj.table, kept, tuple(w for w in work.what_ifs if w is not what_if))
