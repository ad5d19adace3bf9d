"""An uploaded file while the visitor is still saying how to read it."""

import secrets
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from dashboard.topics.common.reading_messages import show_problems
from dashboard.visit import connection
from dashboard.widgets.markup import plain
from engine.errors import InputError, describe, quoted
from engine.tables import Book, Choices, Vocabulary

T = TypeVar("T")


@dataclass(eq=False)
class Incoming:
    name: str
    data: bytes = field(repr=False)
    vocabulary: Vocabulary
    book: Book
    choices: Choices = field(default_factory=Choices)
    encoding: str | None = None
    # New after each change, so that the widgets start again from what was read.
    revision: str = field(default_factory=secrets.token_hex)
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def choose(self, **changes: Any) -> None:
        if "sheet" in changes:
            self.choices = Choices()
        elif "header_row" in changes:
            self.choices = Choices(sheet=self.choices.sheet)
        self.take(replace(self.choices, **changes))

    def take(self, choices: Choices) -> None:
        self.choices, self.revision = choices, secrets.token_hex()

    def recode(self, encoding: str | None) -> None:
        try:
            self.book = Book(self.data, self.vocabulary, encoding)
            self.encoding = encoding
            self.choose(sheet=None)
        except InputError as error:
            st.toast(plain(error))
            self.choose()

    def result(self, name: str, work: Callable[[], T], key: Hashable = None) -> T | InputError:
        """`work`'s result or its refusal, kept while the choices and `key` stay the same."""
        if name not in self._results or self._results[name][0] != (self.revision, key):
            try:
                outcome: T | InputError = work()
            except InputError as error:
                outcome = error
            self._results[name] = (self.revision, key), outcome
        return self._results[name][1]


def uploader(
    slot: str,
    label: str,
    vocabulary: Vocabulary,
    help: str,
    accept: Callable[[Incoming], bool] = lambda _: True,
) -> None:
    """Each file is taken once, and the box is then empty again.

    The file waits in `slot`, unless `accept` has finished with it or raises InputError.
    """
    count = st.session_state.setdefault(f"{slot} uploads", 0)
    key = f"{slot} file {count}"

    def take() -> None:
        if (file := st.session_state[key]) is None:
            return
        st.session_state[f"{slot} uploads"] += 1
        connection.release_upload(file.file_id)
        discard(slot)
        try:
            data = file.getvalue()
            offer(slot, Incoming(file.name, data, vocabulary, Book(data, vocabulary)), accept)
        except InputError as error:
            refuse(slot, file.name, error)

    st.file_uploader(label, key=key, on_change=take, help=help)


def offer(slot: str, incoming: Incoming, accept: Callable[[Incoming], bool]) -> None:
    if accept(incoming):
        st.session_state[f"{slot} incoming"] = incoming


def refuse(slot: str, name: str, error: InputError) -> None:
    lines = describe(error.problems, most_rows=12)
    refusal = f"{quoted(name)} was not read, and your object is unchanged."
    st.session_state[f"{slot} refusal"] = [f"{refusal} {lines[0]}", *lines[1:]]


def waiting(slot: str) -> Incoming | None:
    """The file in `slot`. Draws the refusal if the last upload failed."""
    if refusal := st.session_state.get(f"{slot} refusal"):
        with st.container(horizontal=True, vertical_alignment="center"):
            show_problems(refusal)
            st.button("Dismiss", key=f"{slot} dismiss", on_click=discard, args=(slot,))
    return st.session_state.get(f"{slot} incoming")


def discard(slot: str) -> None:
    st.session_state.pop(f"{slot} incoming", None)
    st.session_state.pop(f"{slot} refusal", None)
