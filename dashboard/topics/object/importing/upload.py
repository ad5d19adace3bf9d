"""The object's uploader, and the import step for a file that needed any guessing."""

from pathlib import PurePath

import streamlit as st

from dashboard.topics.common.fill import fill_form
from dashboard.topics.common.reading_messages import show_guesses, show_problems
from dashboard.topics.object.importing import controls
from dashboard.topics.object.importing.incoming import Incoming, discard, offer, uploader, waiting
from dashboard.topics.object.importing.questions import (
    UNANSWERED,
    answer_buttons,
    ask,
    keep,
    kept_answers,
    offer_kept,
)
from dashboard.topics.object.importing.readers import Upload, read_object
from dashboard.visit import state
from dashboard.visit.chosen_settings import NEW_WORK
from dashboard.visit.workspace import Workspace
from dashboard.widgets import layout
from engine.errors import InputError, quoted
from engine.formatting import counted
from engine.model import NO_LIFE, Equipment
from engine.tables import Routine, about_faults, column_named, fill_defaults, outcome_of

_SLOT = "import"
_OPENING, _IS_NEW = "import opening", "import is new"


def upload_control() -> None:
    # Opening another object abandons the import.
    if st.session_state.get(_OPENING) != state.workspace().openings:
        discard(_SLOT)
        st.session_state[_OPENING] = state.workspace().openings
    help = "A bill of materials or a reliability table, as CSV or a workbook; or a saved JSON file."
    uploader(_SLOT, "Upload your own", column_named, help, _begin)


def begin_import(name: str, data: bytes) -> None:
    """As if it had been uploaded."""
    _begin(Incoming(_SLOT, name, data, column_named))


def import_step() -> bool:
    """True while an import has taken over the page."""
    incoming = waiting(_SLOT)
    if incoming is None:
        return False
    upload = incoming.read(read_object)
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
    _head(incoming, upload)
    # Containers keep the controls below in place, whatever comes and goes above them.
    with st.container():
        offer_kept(incoming, reading.found, reading.sheet)
        ask(incoming, reading.questions)
        if not reading.questions:
            _mend(incoming, upload)
    notes = checked.warnings if isinstance(checked, Equipment) else reading.notes
    notes = notes[len(reading.questions) :]
    with st.container():
        show_guesses(note for note in notes if not isinstance(note, Routine))
    is_stuck = isinstance(checked, InputError) and not reading.questions
    with st.expander("Change how the file is read", expanded=is_stuck):
        controls.file_controls(incoming, reading.sheet, reading.found, reading.tree)
        controls.row_controls(incoming, reading.found, reading.left_out, reading.quantities)
        meanings = controls.meanings_of(reading)
        controls.column_controls(incoming, reading.found, meanings, controls.OBJECT_TARGETS)
    layout.heading("Preview", "The table as it will be imported, with the file's row numbers.")
    controls.preview(reading.table, "The table as it will be imported")
    layout.note(" ".join(note for note in notes if isinstance(note, Routine)))
    return True


def _mend(incoming: Incoming, upload: Upload) -> None:
    def fill(typed: dict[str, str]) -> None:
        fill_defaults(upload.reading.table, typed, needed_only=True)
        incoming.choose(filled={**incoming.choices.filled, **typed})

    if isinstance(upload.checked, InputError):
        show_problems(upload.checked)
        header = upload.reading.found.header_row
        ask(incoming, about_faults(p for p in upload.reading.problems if p.row != header))
    fill_form("import fill", upload.gaps, fill)


def _begin(incoming: Incoming) -> None:
    offer(incoming)
    st.session_state[_IS_NEW] = True


def _skip_needless_step(incoming: Incoming, upload: Upload | InputError) -> None:
    """A file with no table is refused, and one that needed no guess is opened."""
    if isinstance(upload, InputError):
        incoming.refuse(upload)
    reading = upload.reading
    if reading.table.empty and len(incoming.sheets) == 1 and len(reading.found.grid.rows) < 2:
        message = "It has no rows below its header. Add one for each assembly and part."
        incoming.refuse(InputError(message))
    kept = kept_answers(incoming, reading.found, reading.sheet)
    if not (reading.notes or kept or isinstance(upload.checked, InputError)):
        _open(incoming, upload)


def _open(incoming: Incoming, upload: Upload) -> None:
    if isinstance(upload.study, InputError):
        incoming.refuse(upload.study)
    keep(incoming, upload.reading.found)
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


def _head(incoming: Incoming, upload: Upload) -> None:
    reading, checked, name = upload.reading, upload.checked, quoted(incoming.name)
    asked = counted(len(reading.questions), "question")
    if isinstance(checked, Equipment) and reading.questions:
        layout.answer(f"{name} raises {asked}. As it is read now: {outcome_of(checked)}.")
    elif isinstance(checked, Equipment):
        layout.answer(f"{name} is ready to import: {outcome_of(checked)}.")
    elif reading.questions:
        layout.answer(f"{name} raises {asked}.")
    elif all(problem.message == NO_LIFE for problem in checked.problems):
        layout.answer(f"{name} gives no life for {counted(len(checked.problems), 'part')}.")
    else:
        layout.answer(f"{name} has {counted(len(checked.problems), 'problem')} as it is read now.")
    with st.container(horizontal=True, vertical_alignment="center"):
        # The editor could not show what went wrong in reading, so that is settled here.
        blocked = bool(reading.problems or reading.questions) or reading.table.empty
        is_broken = not (blocked or isinstance(checked, Equipment))
        help = "Then use the editor, or join a second table." if is_broken else None
        if st.button(
            "Import and mend later" if is_broken else "Import", disabled=blocked,
            type="secondary" if is_broken else "primary",
            help=UNANSWERED if reading.questions else help,
        ):  # fmt: skip
            _open(incoming, upload)
        st.button("Cancel", on_click=discard, args=(_SLOT,))
        answer_buttons(incoming, reading.found)
        layout.note("Your present equipment stays until you import.")
