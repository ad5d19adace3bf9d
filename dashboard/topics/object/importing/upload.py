"""The object's uploader, and the import step for a file that needed any guessing."""

from functools import partial
from pathlib import PurePath

import streamlit as st

from dashboard.topics.common.fill import fill_form
from dashboard.topics.common.reading_messages import show_guesses, show_problems
from dashboard.topics.object.importing import controls
from dashboard.topics.object.importing.incoming import Incoming, discard, offer, uploader, waiting
from dashboard.topics.object.importing.questions import ask
from dashboard.topics.object.importing.readers import Upload, read_object
from dashboard.visit import state
from dashboard.visit.chosen_settings import NEW_WORK
from dashboard.visit.workspace import Workspace
from dashboard.widgets import layout
from engine.errors import InputError, quoted
from engine.formatting import counted
from engine.model import NO_LIFE, Equipment, own_headers
from engine.tables import column_named

_SLOT = "import"
_DEFAULTS, _OPENING, _IS_NEW = "import defaults", "import opening", "import is new"


def upload_control() -> None:
    # Opening another object abandons the import.
    if st.session_state.get(_OPENING) != state.workspace().openings:
        discard(_SLOT)
        st.session_state[_OPENING] = state.workspace().openings
    help = "A bill of materials or a reliability table, as XLSX or CSV; or a saved JSON file."
    uploader(_SLOT, "Upload your own", column_named, help, _begin)


def begin_import(name: str, data: bytes) -> None:
    """As if it had been uploaded."""
    _begin(Incoming(_SLOT, name, data, column_named))


def import_step() -> bool:
    """True while an import has taken over the page."""
    incoming = waiting(_SLOT)
    if incoming is None:
        return False
    defaults: dict[str, str] = st.session_state[_DEFAULTS]
    upload = incoming.read(partial(read_object, dict(defaults)), str(defaults))
    if upload is None:
        return True
    if isinstance(upload, Workspace):
        _open_study(upload)
        st.rerun()
    if st.session_state.pop(_IS_NEW, False):
        _skip_needless_step(incoming, upload)
    if isinstance(upload, InputError):
        layout.answer(f"No table was found in {quoted(incoming.name)} with these choices.")
        st.button("Cancel", on_click=discard, args=(_SLOT,))
        controls.show_unreadable(incoming, upload)
        return True

    reading, checked = upload.reading, upload.checked
    _head(incoming, upload, defaults)
    # Containers keep the controls below in place, whatever comes and goes above them.
    with st.container():
        ask(incoming, reading.questions)
        if isinstance(checked, InputError):
            show_problems(checked)

        def fill(typed: dict[str, str]) -> None:
            reading.with_defaults(typed, needed_only=True)
            defaults.update(typed)

        fill_form("import fill", upload.gaps, fill)
        asked = {question.warning for question in reading.questions}
        notes = checked.warnings if isinstance(checked, Equipment) else reading.guesses
        show_guesses(note for note in notes if note not in asked)
    layout.heading("How the file is read")
    controls.file_controls(incoming, reading.sheet, reading.found, reading.tree)
    controls.row_controls(incoming, reading)
    meanings = controls.meanings_of(reading)
    controls.column_controls(incoming, reading.found, meanings, controls.OBJECT_TARGETS)
    layout.heading("Preview", "The table as it will be imported, with the file's row numbers.")
    own = own_headers(reading.table)
    ours_first = [header for header in reading.table if header not in own] + own
    controls.preview(reading.table[ours_first], "The table as it will be imported")
    return True


def _begin(incoming: Incoming) -> None:
    offer(incoming)
    st.session_state[_DEFAULTS], st.session_state[_IS_NEW] = {}, True


def _skip_needless_step(incoming: Incoming, upload: Upload | InputError) -> None:
    """A file with no table is refused, and one that needed no guess is opened."""
    if isinstance(upload, InputError):
        incoming.refuse(upload)
    reading = upload.reading
    if reading.table.empty and len(incoming.sheets) == 1 and len(reading.found.grid.rows) < 2:
        message = "It has no rows below its header. Add one for each assembly and part."
        incoming.refuse(InputError(message))
    if not (reading.notes or isinstance(upload.checked, InputError)):
        _open(incoming, upload)


def _open(incoming: Incoming, upload: Upload) -> None:
    if isinstance(upload.study, InputError):
        incoming.refuse(upload.study)
    if upload.study:
        _open_study(upload.study)
    else:
        title = PurePath(incoming.name).stem or "Object"
        state.workspace().open(title, upload.reading.table, NEW_WORK)
        discard(_SLOT)
    st.rerun()


def _open_study(opened: Workspace) -> None:
    work = state.workspace()
    work.open(opened.title, opened.table, opened.inputs, opened.what_ifs)
    work.sheet, work.notices = opened.sheet, opened.notices
    discard(_SLOT)


def _head(incoming: Incoming, upload: Upload, defaults: dict[str, str]) -> None:
    reading, checked, name = upload.reading, upload.checked, quoted(incoming.name)
    if isinstance(checked, Equipment):
        size = f"{counted(checked.rows, 'row')}, {counted(checked.parts, 'part')}"
        if reading.questions:
            asked = counted(len(reading.questions), "question")
            layout.answer(f"{name} has {size} as it is read now, and {asked} for you.")
        else:
            layout.answer(f"{name} is ready to import: {size}.")
    elif all(problem.message == NO_LIFE for problem in checked.problems):
        layout.answer(f"{name} gives no life for {counted(len(checked.problems), 'part')}.")
    else:
        layout.answer(f"{name} has {counted(len(checked.problems), 'problem')} as it is read now.")
    with st.container(horizontal=True, vertical_alignment="center"):
        valid = isinstance(checked, Equipment)
        # The editor could not show what went wrong in reading, so that is settled here.
        blocked = bool(reading.problems) or reading.table.empty
        if st.button(
            "Import" if valid or blocked else "Import and mend later",
            type="primary" if valid and not reading.questions else "secondary", disabled=blocked,
            help=None if valid or blocked else "Then use the editor, or join a second table.",
        ):  # fmt: skip
            _open(incoming, upload)
        st.button("Cancel", on_click=discard, args=(_SLOT,))
        if defaults:
            st.button("Undo the filling", on_click=defaults.clear)
        layout.note("Check the guesses below. Your present object stays until you import.")
