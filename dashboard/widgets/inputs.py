"""Widgets whose values belong to the workspace, and so outlast pages, reloads and saves.

Each takes the input's name, a label, and the value to start from while nobody has chosen one.
Labels are text; help is our own Markdown.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, overload

import streamlit as st

from dashboard.visit import state
from dashboard.visit.limits import HIGHEST
from dashboard.widgets.markup import plain
from dashboard.widgets.typed import meant, meant_for
from engine import formatting
from engine.errors import InputError
from engine.model import Tree, parse_duration, to_text
from engine.options import Options
from engine.setting_kinds import Setting
from engine.settings import SETTINGS

T = TypeVar("T", bound=str)

_FAULTS, _PAGE = "input_faults", "input_page"
_MOST_OPTIONS = 1500
_UNITS = "Hours, or with a unit: 30 min, 6 months, 10 years."
_USUAL_HOURS = {
    "24/7": "",
    "Mon-Fri 06-14": " (one shift)",
    "Mon-Fri 06-22": " (two shifts)",
    "daily 06-22": " (two shifts)",
    "Mon-Fri 07-16": " (days)",
    "daily 07-19": " (days)",
}


def put(name: str, value: Any) -> None:
    """Sets an input to a JSON value. Call it from a callback, or rerun afterwards."""
    state.workspace().inputs[name] = value


def get(name: str, default: Any = None) -> Any:
    return state.workspace().inputs.get(name, default)


def widget_key(name: str) -> str:
    """A key of this page's own: under another page's key, a widget would not show its value."""
    return f"{_per_object(name)}-{st.session_state.get(_PAGE, '')}"


def for_this_work(store: Callable[..., None]) -> Callable[..., None]:
    """For `on_change`: a slow line still reports a widget's value after other work was opened."""
    opening = state.workspace().openings
    return lambda *args: store(*args) if state.workspace().openings == opening else None


def begin_run(page: str) -> None:
    st.session_state[_PAGE] = page
    st.session_state[_FAULTS] = 0


def stop_if_faulty() -> None:
    """Call after the inputs: no result may stand beside text that could not be read."""
    if st.session_state.get(_FAULTS):
        st.info("Correct the setting marked in red to see the result.")
        st.stop()


def setting(name: str, **changes: Any) -> Any:
    """The widget of one of the engine's settings, with `changes` to its declaration."""
    declared = replace(SETTINGS[name], **changes)
    declared = replace(declared, high=min(declared.high, HIGHEST.get(name, math.inf)))
    label, start, help = declared.label, declared.starting_value, declared.help
    if declared.kind == "choice":
        dropdown = len(declared.choices) > 2
        return choice(name, label, declared.choices, start, help, dropdown=dropdown)
    if declared.kind == "hours":
        return _hours(declared)
    if declared.kind == "switch":
        return toggle(name, label, start, help)
    show: Callable[[Any], str] = str if declared.kind == "text" else to_text
    if declared.is_share:
        show = share_text
    if declared.kind == "duration":
        show, help = duration_text, f"{help} {_UNITS}"
    return _typed(name, label, start, help, show, declared.checked, partial(meant_for, declared))


@overload
def duration(
    name: str, label: str, default: float, help: str = "", *, zero: bool = False
) -> float: ...
@overload
def duration(
    name: str, label: str, default: None, help: str = "", *, zero: bool = False
) -> float | None: ...
def duration(
    name: str, label: str, default: float | None, help: str = "", *, zero: bool = False
) -> float | None:
    """Hours, typed with any unit. A blank goes back to `default`."""
    help = f"{help} {_UNITS}".strip()
    return _typed(
        name, label, default, help, duration_text, lambda o, t: o.duration(name, t, zero=zero),
        partial(meant, name=name, usual_hours=default or 0),
    )  # fmt: skip


@overload
def number(
    name: str, label: str, default: float, help: str = "", *,
    low: float = 0, high: float = math.inf, above_low: bool = False, whole: bool = False,
    percent: bool = False,
) -> float: ...  # fmt: skip
@overload
def number(
    name: str, label: str, default: None, help: str = "", *,
    low: float = 0, high: float = math.inf, above_low: bool = False, whole: bool = False,
    percent: bool = False,
) -> float | None: ...  # fmt: skip
def number(
    name: str, label: str, default: float | None, help: str = "", *,
    low: float = 0, high: float = math.inf, above_low: bool = False, whole: bool = False,
    percent: bool = False,
) -> float | None:  # fmt: skip
    """Typed as text, since a number box rounds 0.99999 and rejects 80% and 0,8."""

    def check(options: Options, text: str) -> float:
        if whole:
            return options.count(name, text, int(low), min(high, 1e15))
        return options.number(name, text, low, high, above_low=above_low)

    show, understood = (
        share_text if percent else to_text,
        partial(meant, name=name, is_share=percent),
    )
    return _typed(name, label, default, help, show, check, understood)


def choice(
    name: str, label: str, options: Mapping[T, str], default: T, help: str = "", *,
    dropdown: bool = False,
) -> T:  # fmt: skip
    """One of `options`, which maps each value to its text."""
    value = next((option for option in options if option == get(name)), default)
    key = widget_key(name)
    shared: dict[str, Any] = {"help": help or None, "on_change": _storing(name, key)}
    if dropdown:
        shared |= _synced(key, value, index=list(options).index(value))
        st.selectbox(plain(label), list(options), format_func=options.__getitem__, **shared)
    else:
        st.segmented_control(
            plain(label), list(options), format_func=lambda option: plain(options[option]),
            required=True, **shared, **_synced(key, value, default=value),
        )  # fmt: skip
    return value


def toggle(name: str, label: str, default: bool, help: str = "") -> bool:
    value, key = bool(get(name, default)), widget_key(name)
    shown = _synced(key, value, value=value)
    st.toggle(plain(label), help=help or None, on_change=_storing(name, key), **shown)
    return value


def row(name: str, label: str, tree: Tree, rows: list[int], help: str = "") -> int:
    """One of the tree's `rows`, the first to start with. A long list gets a search box.

    The choice outlasts a page switch, but is not saved: looking around changes no study.
    """
    memory: dict[str, str] = st.session_state.setdefault("chosen_rows", {})
    key = widget_key(name)
    chosen = tree.index.get(memory.get(_per_object(name), ""))
    chosen = chosen if chosen in rows else rows[0]
    if len(rows) > _MOST_OPTIONS:
        sought = st.text_input(
            plain(f"{label}: search"), key=f"{key} search", placeholder="Id or name"
        ).casefold()
        found = [r for r in rows if sought in tree.labels[r].casefold()][:_MOST_OPTIONS]
        rows = found if chosen in found else [chosen, *found]
    labels = {tree.ids[r]: tree.labels[r] for r in rows}
    shown = _synced(key, tree.ids[chosen], index=rows.index(chosen))
    st.selectbox(
        plain(label), list(labels), format_func=labels.__getitem__, help=help or None,
        on_change=lambda: choose_row(name, st.session_state[key]), **shown,
    )  # fmt: skip
    return chosen


def choose_row(name: str, row_id: str) -> None:
    st.session_state.setdefault("chosen_rows", {})[_per_object(name)] = row_id


def duration_text(hours: float) -> str:
    """In the words of `duration` where they say it exactly."""
    text = formatting.duration(hours)
    return (
        f"{to_text(hours)} h"
        if text.endswith(" h") or parse_duration(text.replace(",", "")) != hours
        else text.replace(",", "")
    )


def share_text(share: float) -> str:
    return f"{100 * share:.13g}%"


def _per_object(name: str) -> str:
    return f"{name}-{state.workspace().openings}"


def _synced(key: str, value: Any, /, **as_default: Any) -> dict[str, Any]:
    """The arguments by which a widget shows `value`.

    A value that is set reaches the browser only once, and is lost if the page runs again at that
    moment. The widget would then start blank, and report that as a change. So from then on it is
    the widget's default too.
    """
    if st.session_state.get(key) == value:
        return {"key": key, **as_default}
    st.session_state[key] = value
    return {"key": key}


def _storing(name: str, key: str) -> Callable[[], None]:
    def store() -> None:
        if st.session_state[key] is not None:
            put(name, st.session_state[key])

    return for_this_work(store)


def _hours(declared: Setting) -> str:
    """One of the usual weeks, or any that is typed."""
    name, key = declared.name, widget_key(declared.name)

    def read(text: str | None) -> str | InputError:
        # A usual week may have been edited, with its name left on.
        for remark in filter(None, _USUAL_HOURS.values()):
            text = (text or "").replace(remark, "")
        try:
            with Options() as options:
                hours: str = declared.checked(options, text)
        except InputError as error:
            return error
        return "" if hours == "24/7" else hours

    def store() -> None:
        if not isinstance(typed := read(st.session_state[key]), InputError):
            put(name, typed)

    value: str = get(name, "")
    typed = read(st.session_state.get(key))
    text = st.session_state[key] if isinstance(typed, InputError) else value or "24/7"
    options = list(dict.fromkeys([*_USUAL_HOURS, text]))
    st.selectbox(
        plain(declared.label), options, format_func=lambda o: o + _USUAL_HOURS.get(o, ""),
        help=f"{declared.help.removesuffix(' Blank is always.')} Choose, or type your own.",
        on_change=for_this_work(store), accept_new_options=True, filter_mode="prefix",
        **_synced(key, text, index=options.index(text)),
    )  # fmt: skip
    if isinstance(typed, InputError):
        _show_fault(typed)
    return value


def _show_fault(error: InputError) -> None:
    st.error(plain(error.problems[0].message))
    st.session_state[_FAULTS] = st.session_state.get(_FAULTS, 0) + 1


def _typed(
    name: str,
    label: str,
    default: Any,
    help: str,
    show: Callable[[Any], str],
    check: Callable[[Options, str], Any],
    understood: Callable[[str], str],
) -> Any:
    key = widget_key(name)

    def read(text: str, *, is_ours: bool = False) -> Any:
        """What we wrote ourselves is not asked about."""
        try:
            with Options() as options:
                return (
                    check(options, text if is_ours else understood(text)) if text.strip() else None
                )
        except InputError as error:
            return error

    def store() -> None:
        typed = read(st.session_state[key])
        if typed is None:
            state.workspace().inputs.pop(name, None)
        elif not isinstance(typed, InputError):
            put(name, typed)

    stored = get(name)
    kind = str if isinstance(default, str) else int | float
    usable = isinstance(stored, kind) and not isinstance(
        read(str(stored), is_ours=True), InputError
    )
    value = stored if usable else default
    text = st.session_state.get(key, "")
    ours = "" if value is None else show(value)
    typed = read(text, is_ours=text == ours)
    if not isinstance(typed, InputError) and typed != value:
        text = ours
    st.text_input(
        plain(label), help=help or None, on_change=for_this_work(store),
        **_synced(key, text, value=text),
    )  # fmt: skip
    if isinstance(typed, InputError):
        _show_fault(typed)
    return value
