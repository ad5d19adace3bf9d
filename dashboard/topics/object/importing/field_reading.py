"""Asks what a file of field data leaves open, and lets each guess be changed."""

from collections.abc import Mapping

import streamlit as st

from dashboard.topics.common.reading_messages import show_problems
from dashboard.topics.object.importing import controls
from dashboard.topics.object.importing.incoming import Incoming
from dashboard.visit import state
from dashboard.visit.chosen_settings import settings_of
from dashboard.widgets.markup import plain
from engine.errors import InputError, quoted, shorten
from engine.field_data import FieldTable, event_words, events, roles
from engine.settings import running_week
from engine.tables import BLANK, THE_REST, Refusal

_TYPED = {
    "until": ("The records end on", "Their last date", "Such as 2024-12-31."),
    "since": ("The records begin on", "Their first date", "Such as 2020-01-01."),
    "usage": (
        "How much it runs", "Such as Mon-Fri 06-22 or 40 km/h",
        "Turns calendar time, distance or cycles into running hours.",
    ),
}  # fmt: skip
_ORDERS = {
    "dmy": "Day first: 01/02 is 1 February",
    "mdy": "Month first: 01/02 is 2 January",
    "ymd": "Year first: 24-01-02",
}
_ACROSS, _MOST_WORDS = 4, 11


def ask(incoming: Incoming, table: FieldTable, error: InputError) -> str:
    """Shows a refusal, with the control that settles it. Gives that control's option, or ""."""
    option = error.option if isinstance(error, Refusal) else ""
    show_problems(error)
    if option == "events":
        _event_controls(incoming, table)
    elif option:
        with st.columns(2)[0]:
            _option_control(incoming, option)
    return option


def offer_running_hours(incoming: Incoming, table: FieldTable) -> None:
    """Dates give lives on the calendar, and the study counts them in its running hours."""
    settings = settings_of(None, state.workspace().inputs)
    is_dated = table.first_of(*roles.DATES) and not table.first_of(roles.METER, roles.TIME)
    if is_dated and not (running_week(settings).is_always or incoming.choices.usage):
        st.button(
            plain(f"Count only the study's running hours, {settings.running_hours}"),
            type="primary", on_click=incoming.choose,
            kwargs={"usage": settings.running_hours},
            help="Until then the lives are calendar time, and too long for this study.",
        )  # fmt: skip


def reading_controls(incoming: Incoming, table: FieldTable, asked: str) -> None:
    """All of them, but the one that is being `asked` about above."""
    has_dates = bool(table.first_of(*roles.DATES))
    options = [o for o in ("until", "since", "dates") if has_dates] + ["usage"]
    for cell, option in zip(st.columns(_ACROSS), (o for o in options if o != asked), strict=False):
        with cell:
            _option_control(incoming, option)
    if asked != "events":
        _event_controls(incoming, table)
    controls.file_controls(incoming, table.sheet, table.found)
    controls.row_controls(incoming, table.found, table.left_out)
    takes_units = () if roles.UNIT in table.columns else roles.MEASURED
    targets = {r: (label, "duration" * (r in takes_units)) for r, label in roles.LABELS.items()}
    meanings = {column.header: (r, column.unit) for r, column in table.columns.items()}
    controls.column_controls(incoming, table.found, meanings, targets)
    controls.preview_found(table.found, "The field data")


def _option_control(incoming: Incoming, option: str) -> None:
    value, key = getattr(incoming.choices, option), f"{incoming.revision} field {option}"

    def take() -> None:
        incoming.choose(**{option: st.session_state[key] or None})

    if option == "dates":
        st.selectbox(
            "Order of day and month", list(_ORDERS), _place(_ORDERS, value), _ORDERS.__getitem__,
            key=key, on_change=take, placeholder="As the file shows",
        )  # fmt: skip
    else:
        label, placeholder, help = _TYPED[option]
        st.text_input(
            label, value or "", 200, key, help=help, on_change=take, placeholder=placeholder
        )


def _event_controls(incoming: Incoming, table: FieldTable) -> None:
    known, given = event_words(table), incoming.choices.events
    words = sorted(known, key=lambda word: (word != BLANK, bool(known[word])))[:_MOST_WORDS]
    words += [THE_REST] * (len(known) > len(words))
    meanings = events.IN_A_LOG if table.form == roles.LOG else events.IN_A_LIST
    kinds = {kind: meaning.capitalize() for kind, meaning in meanings.items()}

    def take(word: str, key: str) -> None:
        chosen = {**given, word: st.session_state[key]}
        incoming.choose(events={word: kind for word, kind in chosen.items() if kind})

    for start in range(0, len(words), _ACROSS):
        for cell, word in zip(st.columns(_ACROSS), words[start : start + _ACROSS], strict=False):
            key = f"{incoming.revision} field event {word}"
            name = {THE_REST: "Any other", BLANK: "A blank"}.get(word, quoted(shorten(word, 30)))
            place = _place(kinds, given.get(word) or known.get(word))
            cell.selectbox(
                plain(f"{name} means"), list(kinds), place,
                kinds.__getitem__, key=key, on_change=take, args=(word, key), placeholder="Choose",
            )  # fmt: skip


def _place(options: Mapping[str, str], value: str | None) -> int | None:
    return list(options).index(value) if value and value in options else None
