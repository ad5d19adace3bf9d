"""What stands above the editor while the table gives no result."""

import streamlit as st

from dashboard.topics.common.fill import fill_control
from dashboard.visit import state
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.editing import doubtful_commas, with_commas_as
from engine.errors import InputError, quoted
from engine.formatting import counted
from engine.model import NO_LIFE, split_digits, to_text

_PIXELS = 128
# Fewer blanks are as quickly typed.
_FEWEST_TO_FILL = 3


def problems_head(error: InputError, sentence: str = "") -> None:
    """A `sentence` is given for missing times, which are no fault of the table."""
    blanks = len(error.problems) if sentence else sum(p.message == NO_LIFE for p in error.problems)
    if blanks == len(error.problems) and not sentence:
        sentence = f"Give {counted(blanks, 'part')} a mean life, and there will be a result."
    layout.answer(sentence or f"The table has {counted(len(error.problems), 'problem')} to mend.")
    with st.container(height=_PIXELS, border=False):
        _comma_question(error)
        if blanks >= _FEWEST_TO_FILL:
            fill_control()
        layout.problems(error)


def _comma_question(error: InputError) -> None:
    work = state.workspace()
    if not (doubtful := doubtful_commas(work.table, error.problems)):
        return
    texts = [text for cells in doubtful.values() for text in cells.values()]
    others = f", and {len(texts) - 1:,} more like it" * (len(texts) > 1)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(f"Which is meant by {quoted(texts[0])}{others}?"), width="content")
        for mark in ("", "."):
            st.button(
                plain(_meant(texts[0], mark)), key=f"comma as {mark}", type="primary",
                on_click=lambda mark=mark: work.edit(with_commas_as(work.table, doubtful, mark)),
            )  # fmt: skip


def _meant(text: str, mark: str) -> str:
    """Without the zeros that would make 12.000 as doubtful as 12,000."""
    sign, digits, unit = split_digits(text)
    return f"{sign}{to_text(float(digits.replace(',', mark)))} {unit}".strip()
