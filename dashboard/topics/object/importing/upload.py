"""The object's uploader, and the import step for a file that needed any guessing."""

from pathlib import PurePath

import streamlit as st

from dashboard.topics.common.fill import fill_form, gap_counts
from dashboard.topics.common.reading_messages import show_guesses, show_problems
from dashboard.topics.object.importing import controls
from dashboard.topics.object.importing.incoming import (
    Incoming,
    discard,
    offer,
    refuse,
    uploader,
    waiting,
)
from dashboard.topics.object.importing.questions import ask
from dashboard.visit import state
from dashboard.visit.chosen_settings import NEW_WORK
from dashboard.widgets import layout
from engine.errors import InputError, quoted
from engine.formatting import counted
from engine.model import NO_LIFE, Equipment, own_headers
from engine.tables import Book, Reading, column_named, read

_SLOT = "import"
_DEFAULTS, _OPENING = "import defaults", "import opening"


def upload_control() -> None:
    # Opening another object abandons the import.
    if st.session_state.get(_OPENING) != state.workspace().openings:
        discard(_SLOT)
        st.session_state[_OPENING] = state.workspace().openings
    help = "A bill of materials or a reliability table, as XLSX or CSV; or a saved JSON file."
    uploader(_SLOT, "Upload your own", column_named, help, _needs_step)


def begin_import(name: str, data: bytes) -> None:
    """As if it had been uploaded. Raises InputError."""
    offer(_SLOT, Incoming(name, data, column_named, Book(data, column_named)), _needs_step)


def import_step() -> bool:
    """True while an import has taken over the page."""
    incoming = waiting(_SLOT)
    if incoming is None:
        return False
    defaults: dict[str, str] = st.session_state.setdefault(_DEFAULTS, {})
    bare = _bare_reading(incoming)
    reading = bare if isinstance(bare, InputError) else _filled(incoming, bare, defaults)
    if isinstance(reading, InputError):
        layout.answer(f"No table was found in {quoted(incoming.name)} with these choices.")
        st.button("Cancel", on_click=discard, args=(_SLOT,))
        controls.show_unreadable(incoming, reading)
        return True

    checked = reading.checked
    _head(incoming, reading, defaults)
    # Containers keep the controls below in place, whatever comes and goes above them.
    with st.container():
        ask(incoming, reading.questions)
        if isinstance(checked, InputError):
            show_problems(checked)

        def fill(typed: dict[str, str]) -> None:
            reading.with_defaults(typed, needed_only=True)
            defaults.update(typed)

        counts = incoming.result("gaps", lambda: gap_counts(reading.table), str(defaults))
        fill_form("import fill", {} if isinstance(counts, InputError) else counts, fill)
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


def _needs_step(incoming: Incoming) -> bool:
    st.session_state[_DEFAULTS] = {}
    if incoming.book.study:
        state.open_study_file(incoming.book.study.encode())
        return False
    reading = _bare_reading(incoming)
    if isinstance(reading, InputError):
        raise reading
    if reading.table.empty and len(incoming.book.sheets) == 1 and len(reading.found.grid.rows) < 2:
        raise InputError("It has no rows below its header. Add one for each assembly and part.")
    if reading.notes or isinstance(reading.checked, InputError):
        return True
    _open(incoming, reading)
    return False


def _bare_reading(incoming: Incoming) -> Reading | InputError:
    return incoming.result("bare", lambda: read(incoming.book, incoming.choices))


def _filled(incoming: Incoming, bare: Reading, defaults: dict[str, str]) -> Reading | InputError:
    if not defaults:
        return bare
    return incoming.result(
        "filled",
        lambda: bare.with_defaults(defaults, needed_only=True, recorded=True),
        str(defaults),
    )


def _open(incoming: Incoming, reading: Reading) -> None:
    discard(_SLOT)
    if not incoming.book.embedded:
        state.workspace().open(PurePath(incoming.name).stem or "Object", reading.table, NEW_WORK)
        return
    try:
        state.open_workbook(incoming.book.embedded, reading.table)
    except InputError as error:
        refuse(_SLOT, incoming.name, error)


def _head(incoming: Incoming, reading: Reading, defaults: dict[str, str]) -> None:
    checked, name = reading.checked, quoted(incoming.name)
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
        st.button(
            "Import" if valid or blocked else "Import and mend later",
            type="primary" if valid and not reading.questions else "secondary", disabled=blocked,
            on_click=_open, args=(incoming, reading),
            help=None if valid or blocked else "Then use the editor, or join a second table.",
        )  # fmt: skip
        st.button("Cancel", on_click=discard, args=(_SLOT,))
        if defaults:
            st.button("Undo the filling", on_click=defaults.clear)
        layout.note("Check the guesses below. Your present object stays until you import.")
