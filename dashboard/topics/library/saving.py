"""The dialog that saves the present work, and gives its link."""

from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlsplit

import streamlit as st

from dashboard.topics.library import actions
from dashboard.visit import database
from dashboard.visit.state import Visit
from dashboard.visit.storage.documents import is_same_equipment, packed, rows_in
from dashboard.visit.storage.entries import Entry
from dashboard.visit.storage.library import LONGEST_NAME, LONGEST_NOTE, study_name
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.decisions import Study
from engine.errors import InputError, listing, quoted, shorten

# While the dialog is open: whether it asks how to save.
_ASKING = "save dialog asks"
_TARGET, _NAME, _NOTE, _AUTHOR, _SHARED = (
    f"save {what}" for what in ("as", "name", "note", "author", "shared")
)
_NEW = ""


def open_it(visit: Visit) -> None:
    with suppress(InputError):
        visit.catch_up()
    st.session_state[_ASKING] = visit.saved_token is None


def show_if_open(visit: Visit) -> None:
    """A job that ends reruns the whole page, which would close an ordinary dialog."""
    if _ASKING in st.session_state:
        _dialog(visit)


def _close() -> None:
    st.session_state.pop(_ASKING, None)


@st.dialog("Save and share", width="medium", on_dismiss=_close)
def _dialog(visit: Visit) -> None:
    try:
        if (token := visit.saved_token) and not st.session_state.get(_ASKING):
            _saved(visit, token)
        else:
            st.session_state[_ASKING] = True
            _form(visit)
    except InputError as error:
        layout.problems(error)
    actions.show_fault()


def _form(visit: Visit) -> None:
    base, title = visit.entry(), visit.workspace.title
    # Work that came back through Excel has no base, and may still be a study's next version.
    targets = {e.id: e for e in database.current().entries(visit.owner) if e.may_revise}
    start = _NEW
    if not visit.saved_token:
        start = base.id if base and base.id in targets else _namesake(visit, targets.values())

    def described(target: str) -> str:
        if not (entry := targets.get(target)):
            return "A new study"
        whose = "shared" if entry.is_shared else "private"
        whose = whose if entry.is_mine or not entry.owner else f"shared by {entry.owner}"
        return f"The next version of {quoted(entry.name)}, {whose}"

    # In an order that a colleague's saving does not change.
    options = [_NEW, *sorted(targets, key=lambda key: (targets[key].name.casefold(), key))]
    chosen = _NEW
    if targets:
        chosen = st.selectbox("Save as", options, options.index(start), described, key=_TARGET)
    into = targets.get(chosen)
    if base and not base.may_revise:
        layout.note(f"{quoted(base.name)} is somebody else's private study, and stays as it is.")
    elif base and into and into.id == base.id and (newer := base.on_newer(visit.based_on)):
        st.warning(plain(f"{newer} Both will be kept."))
    with st.form("save study", border=False):
        if into is None:
            st.text_input("Name of the study", shorten(title, LONGEST_NAME), key=_NAME)
        hint = "What did you change, and why?" if into else "What is it for?"
        st.text_input("Note", "", LONGEST_NOTE, _NOTE, placeholder=hint)
        if actions.lacks_name():
            actions.name_box(_AUTHOR)
        if into is None:
            st.checkbox(actions.SHARE, key=_SHARED, help=actions.SHARE_HELP)
        st.form_submit_button(
            "Save and get a link", type="primary", on_click=actions.attempt,
            args=(_save, visit, into),
        )  # fmt: skip


def _namesake(visit: Visit, entries: Iterable[Entry]) -> str:
    """Never a shared one: a mere likeness must not show the work to the team."""
    work = visit.workspace
    entry = next((e for e in entries if not e.is_shared and e.name == work.title), None)
    if entry and (latest := database.current().stored(entry.versions[0].token)):
        rows = rows_in(packed(Study(work.title, work.table)))
        if is_same_equipment(rows, rows_in(latest.document)):
            return entry.id
    return _NEW


def _save(visit: Visit, into: Entry | None) -> None:
    typed = st.session_state
    if not typed.get(_ASKING):
        # The second half of a double click.
        return
    shared = into.is_shared if into else typed[_SHARED]
    if actions.lacks_name() and (shared or typed[_AUTHOR].strip()):
        actions.keep_name(_AUTHOR)
    target = into or study_name(typed[_NAME]) or visit.workspace.title
    visit.save(target, typed[_NOTE], shared=shared)
    st.session_state[_ASKING] = False


def _saved(visit: Visit, token: str) -> None:
    entry = visit.entry()
    version = entry and entry.version(token)
    what = f" as version {version.number} of {quoted(entry.name)}" if entry and version else ""
    st.success(plain(f"Saved{what}. This link opens exactly that, for anyone who has it."))
    if entry and version and version.is_mine and (others := entry.passed_over(version)):
        saved = listing([f"version {v.number} {v.byline}" for v in reversed(others)], 2)
        st.warning(
            plain(
                f"While you worked on version {version.made_from}, the study got {saved}. Both "
                "are kept, and yours lacks those changes. The Library page shows what they are."
            )
        )
    st.code(link := _link(token), language=None, wrap_lines=True)
    if urlsplit(link).hostname in ("127.0.0.1", "localhost", "::1"):
        layout.note(
            "This address works on this computer only. For colleagues, export the study, "
            "or start the server with --host 0.0.0.0 and open it by the computer's name."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if entry and entry.is_mine:
            actions.sharing(entry, "dialog")
        st.button("Save a copy", on_click=st.session_state.update, args=({_ASKING: True},))


def _link(token: str) -> str:
    """To the page that is on screen, at the address by which this visitor reaches the server."""
    address = urlsplit(st.context.url or "")
    path = (address.path or "/").removesuffix("library")
    return address._replace(path=path, query=f"study={token}").geturl()
