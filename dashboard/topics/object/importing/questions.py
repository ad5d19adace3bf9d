"""The reader's open questions, each answered with one click, and the answers kept from before."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import PurePath

import streamlit as st

from dashboard.topics.common.reading_messages import without_flags
from dashboard.topics.object.importing.incoming import Incoming
from dashboard.visit import database
from dashboard.widgets import grids, layout
from dashboard.widgets.markup import plain
from engine.errors import InputError, listing, quoted
from engine.formatting import counted
from engine.tables import (
    Answer,
    Choices,
    Found,
    Question,
    answers_text,
    key_of,
    suiting,
    with_answers,
)

UNANSWERED = "Answer the question first: it changes the result."


def ask(incoming: Incoming, questions: Sequence[Question]) -> None:
    if questions:
        show_question(
            questions, incoming.revision, lambda a: incoming.take(incoming.choices.answered(a))
        )


def show_question(questions: Sequence[Question], key: str, take: Callable[[Answer], None]) -> None:
    """One at a time, since an answer may settle the next."""
    with st.container(border=True):
        st.markdown(f":orange[:material/help:] **{plain(without_flags([questions[0].text])[0])}**")
        with st.container(horizontal=True, vertical_alignment="center"):
            for place, answer in enumerate(questions[0].answers):
                st.button(
                    plain(answer.label), f"{key} answer {place}", on_click=take, args=(answer,)
                )
            if more := len(questions) - 1:
                layout.note(f"{counted(more, 'more question')} may follow.")


def kept_answers(incoming: Incoming, found: Found, sheet: str) -> Choices | None:
    """What was last answered for these headers, while the visitor has said nothing yet."""
    if not incoming.headers:
        headers = json.dumps([incoming.slot, *sorted(map(key_of, found.columns))])
        incoming.headers = hashlib.sha256(headers.encode()).hexdigest()

    def fetch() -> Choices:
        text = database.current().answers(incoming.headers) or ""
        return suiting(with_answers(text.encode(), incoming.kind), found, sheet, incoming.sheets)

    kept = incoming.result("kept", fetch) if incoming.choices == Choices() else None
    return kept if isinstance(kept, Choices) and kept != Choices() else None


def offer_kept(incoming: Incoming, found: Found, sheet: str) -> bool:
    """True if there are answers to offer."""
    if kept := kept_answers(incoming, found, sheet):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            text = f"A file with these headers has been read here before: {_described(kept)}."
            st.markdown(f":material/history: {plain(text)}", width="stretch")
            st.button(
                "Use those answers", f"{incoming.slot} kept", type="primary",
                on_click=incoming.take, args=(kept,),
            )  # fmt: skip
    return kept is not None


def keep(incoming: Incoming, found: Found) -> None:
    """For whoever brings these headers next. A server that cannot keep them still imports."""
    if text := answers_text(incoming.choices, found, incoming.kind):
        with suppress(InputError):
            database.current().keep_answers(incoming.headers, text)


def answer_buttons(incoming: Incoming, found: Found) -> None:
    if incoming.choices != Choices():
        key = f"{incoming.slot} afresh"
        st.button("Undo my answers", key, on_click=incoming.take, args=(Choices(),))
    if text := answers_text(incoming.choices, found, incoming.kind):
        title = f"{PurePath(incoming.name).stem} {incoming.slot} answers"
        grids.download(title, "json", text.encode, "Answers")


def _described(kept: Choices) -> str:
    meanings = {**kept.columns, **kept.events, **kept.silent}
    said = [f"{quoted(word)} as {meaning.replace('_', ' ')}" for word, meaning in meanings.items()]
    said += [f"{counted(len(kept.marks), 'doubtful row')} as before"] * bool(kept.marks)
    options = ("sheet", "tree", "decimal", "quantities", "usage", "dates")
    said += (f"{name} {value}" for name in options if (value := getattr(kept, name)))
    return listing(said, 12)
