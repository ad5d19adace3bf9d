"""An uploaded file while the visitor is still saying how to read it. Only a child opens it."""

import io
import secrets
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NoReturn, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.topics.common.reading_messages import show_problems
from dashboard.work import jobs
from engine.control import Control, report
from engine.errors import InputError, describe, quoted
from engine.tables import FIELD_DATA, OBJECT, Book, Choices, Vocabulary, column_named

T = TypeVar("T")


@dataclass(eq=False)
class Incoming:
    """It waits in a `slot` of the tab's state. `sheets` is empty until it has been opened."""

    slot: str
    name: str
    data: bytes = field(repr=False)
    vocabulary: Vocabulary
    choices: Choices = field(default_factory=Choices)
    encoding: str | None = None
    sheets: tuple[str, ...] = ()
    is_text: bool = False
    # A digest of the headers as they were first read, under which the answers are kept.
    headers: str = ""
    # New after each change, so that the widgets start again from what was read.
    revision: str = field(default_factory=secrets.token_hex)
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return OBJECT if self.vocabulary is column_named else FIELD_DATA

    def choose(self, **changes: Any) -> None:
        if "sheet" in changes:
            self.choices = Choices()
        elif "header_row" in changes:
            self.choices = Choices(sheet=self.choices.sheet)
        self.take(replace(self.choices, **changes))

    def take(self, choices: Choices) -> None:
        self.choices, self.revision = choices, secrets.token_hex()

    def recode(self, encoding: str | None) -> None:
        self.encoding = encoding
        self.choose(sheet=None)

    def read(
        self, reader: Callable[[Book, Choices], T], key: Hashable = None
    ) -> T | InputError | None:
        """What `reader` makes of the file in a child, or None after drawing the progress.

        It is read again when the choices or `key` change. A file that cannot be opened is refused.
        """
        work = partial(_read, self.data, self.vocabulary, self.encoding, self.choices, reader)
        label, cancel = f"Reading {quoted(self.name)}", partial(discard, self.slot)
        outcome = jobs.read(self.slot, (self.revision, key), work, label, cancel)
        if isinstance(outcome, InputError) and not self.sheets:
            self.refuse(outcome)
        if outcome is None or isinstance(outcome, InputError):
            return outcome
        self.sheets, self.is_text, value = outcome
        return value

    def refuse(self, error: InputError) -> NoReturn:
        """Runs the page again, without the file."""
        lines = describe(error.problems, most_rows=12)
        refusal = f"{quoted(self.name)} was not read, and your equipment is unchanged."
        discard(self.slot)
        st.session_state[f"{self.slot} refusal"] = [f"{refusal} {lines[0]}", *lines[1:]]
        st.rerun()

    def result(self, name: str, work: Callable[[], T], key: Hashable = None) -> T | InputError:
        """For work on what has been read; kept while the choices and `key` stay the same."""
        if name not in self._results or self._results[name][0] != (self.revision, key):
            self._results[name] = (self.revision, key), _attempt(work)
        return self._results[name][1]


def _attempt(work: Callable[[], T]) -> T | InputError:
    try:
        return work()
    except InputError as error:
        return error


def _read(
    data: bytes,
    vocabulary: Vocabulary,
    encoding: str | None,
    choices: Choices,
    reader: Callable[[Book, Choices], T],
    control: Control,
) -> tuple[tuple[str, ...], bool, T | InputError]:
    report(control, 0.1, "Opening the file")
    book = Book(data, vocabulary, encoding)
    report(control, 0.3, "Reading and checking the rows")
    return tuple(book.sheets), book.is_text, _attempt(lambda: reader(book, choices))


def uploader(
    slot: str,
    label: str,
    vocabulary: Vocabulary,
    help: str,
    accept: Callable[[Incoming], None] | None = None,
) -> None:
    """Each file is taken once, and the box is then empty again. `accept` replaces `offer`."""
    count = st.session_state.setdefault(f"{slot} uploads", 0)
    key = f"{slot} file {count}"

    def take() -> None:
        file, is_new = st.session_state[key], st.session_state[f"{slot} uploads"] == count
        # A browser that has not yet drawn the empty box names the file again, which has gone.
        if not (isinstance(file, io.BytesIO) or (file and is_new)):
            return
        st.session_state[f"{slot} uploads"] += 1
        if not isinstance(file, io.BytesIO):
            st.session_state[f"{slot} refusal"] = ["The file did not arrive. Upload it again."]
            return
        (accept or offer)(Incoming(slot, file.name, file.getvalue(), vocabulary))
        # Streamlit would keep its own copy until the visitor leaves.
        if context := get_script_run_ctx():
            context.uploaded_file_mgr.remove_session_files(context.session_id)

    st.file_uploader(label, key=key, on_change=take, help=help)


def offer(incoming: Incoming) -> None:
    discard(incoming.slot)
    st.session_state[f"{incoming.slot} incoming"] = incoming


def waiting(slot: str) -> Incoming | None:
    """The file in `slot`. Draws the refusal if the last upload failed."""
    if refusal := st.session_state.get(f"{slot} refusal"):
        with st.container(horizontal=True, vertical_alignment="center"):
            show_problems(refusal)
            st.button("Dismiss", key=f"{slot} dismiss", on_click=discard, args=(slot,))
    return st.session_state.get(f"{slot} incoming")


def discard(slot: str) -> None:
    jobs.forget(slot)
    st.session_state.pop(f"{slot} incoming", None)
    st.session_state.pop(f"{slot} refusal", None)
