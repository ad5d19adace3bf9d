"""The reader's open questions, each answered with one click."""

from collections.abc import Sequence

import streamlit as st

from dashboard.topics.object.importing.incoming import Incoming
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.formatting import counted
from engine.tables import Question

_MOST_SHOWN = 4


def ask(incoming: Incoming, questions: Sequence[Question]) -> None:
    for number, question in enumerate(questions[:_MOST_SHOWN]):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f":orange[:material/help:] {plain(question.text)}", width="stretch")
            for place, answer in enumerate(question.answers):
                st.button(
                    plain(answer.label), key=f"{incoming.revision} answer {number} {place}",
                    on_click=incoming.take, args=(incoming.choices.answered(answer),),
                )  # fmt: skip
    if (more := len(questions) - _MOST_SHOWN) > 0:
        layout.note(f"{counted(more, 'more question')} will follow.")
