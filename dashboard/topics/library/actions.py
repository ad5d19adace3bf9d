"""What the library's buttons do. The database refuses whatever the visitor may not."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.visit import database, login, state
from dashboard.visit.database import LONGEST_TYPED_NAME
from dashboard.visit.storage.entries import Entry
from dashboard.widgets import layout
from engine.errors import InputError

_FAULT, _OPENED = "library fault", "library opened"
SHARE = "Share with the team"
SHARE_HELP = "Everyone on this server can then find it, open all its versions and add their own."
_NAME_HELP = "Colleagues see it on what you save, marked as unverified. This browser keeps it."


def button(label: str, key: str, action: Callable[..., None], *args: Any, **looks: Any) -> None:
    st.button(label, key=key, on_click=attempt, args=(action, *args), **looks)


def attempt(action: Callable[..., None], *args: Any) -> None:
    try:
        action(*args)
        state.visit().catch_up()
    except InputError as error:
        st.session_state[_FAULT] = error


def open_button(key: str, is_open: bool, action: Callable[..., None], *args: Any) -> None:
    def open_it() -> None:
        action(*args)
        st.session_state[_OPENED] = True

    button("In view" if is_open else "Open", key, open_it, disabled=is_open, width=90)


def show_fault() -> None:
    if fault := st.session_state.pop(_FAULT, None):
        layout.problems(fault)


def has_just_opened() -> bool:
    return st.session_state.pop(_OPENED, False)


def lacks_name() -> bool:
    return not (login.is_required() or database.current().typed_name(state.visit().owner))


def name_box(key: str, name: str = "", **more: Any) -> str:
    return st.text_input("Your name", name, LONGEST_TYPED_NAME, key, help=_NAME_HELP, **more)


def keep_name(key: str) -> None:
    database.current().keep_typed_name(state.visit().owner, st.session_state[key])


def sharing(entry: Entry, place: str) -> None:
    """For its owner. Nothing is shared without a name."""
    db, person, key = database.current(), state.visit().owner, f"{place} share {entry.id}"
    if entry.is_shared:
        help = "It leaves your colleagues' lists. Links that they have still open."
        button("Stop sharing", key, db.share, person, entry.id, False, help=help)
        return
    if len(entry.versions) > 1:
        layout.note(f"Sharing shows its {len(entry.versions):,} versions, with their notes.")
    if asks := lacks_name():
        name_box(f"{key} name")

    def share() -> None:
        if asks:
            keep_name(f"{key} name")
        db.share(person, entry.id, True)

    button(SHARE, key, share, help=SHARE_HELP)


def menu(entry: Entry) -> None:
    """What else this visitor can do with the study, if anything."""
    db, person = database.current(), state.visit().owner
    if entry.is_mine:
        with st.popover("Manage", type="tertiary", key=f"manage {entry.id}"):
            key = f"name {entry.id} {entry.name}"
            st.text_input(
                "Name of the study", entry.name, key=key, on_change=attempt,
                args=(lambda: db.rename(person, entry.id, st.session_state[key]),),
            )  # fmt: skip
            sharing(entry, "list")
            _deletion(entry)
    elif not entry.is_shared and not all(version.is_mine for version in entry.versions):
        help = "Takes it off your list, until you open its link again."
        args = (db.forget_links, person, entry.id)
        button("Remove", f"forget {entry.id}", *args, type="tertiary", help=help)


def _deletion(entry: Entry) -> None:
    own = sum(version.is_mine for version in entry.versions)
    with st.expander("Delete", key=f"deletion {entry.id}"):
        if own < len(entry.versions):
            layout.note("The versions that colleagues saved stay with them, as private studies.")
        label = "Delete it, and break its link"
        if own > 1:
            label = f"Delete your {own:,} versions, and break their links"
        delete = database.current().delete_study
        button(label, f"delete {entry.id}", delete, state.visit().owner, entry.id)
