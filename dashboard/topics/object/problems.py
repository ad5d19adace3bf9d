"""What stands above the editor while the table has problems, or numbers in doubt."""

from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.topics.common.fill import fill_control
from dashboard.visit import state
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.editing import doubtful_commas, with_commas_as, with_texts
from engine.errors import InputError, quoted
from engine.formatting import counted
from engine.model import COLUMNS, NO_LIFE, split_digits, to_text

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
        if not _comma_question(error):
            doubt_question()
        can_fill = blanks >= _FEWEST_TO_FILL and fill_control()
        if not can_fill or blanks < len(error.problems):
            layout.problems(error)


def doubt_question() -> None:
    work = state.workspace()
    if not (doubts := work.sheet.doubts):
        return
    (place, name), first = next(iter(doubts.items()))

    def settled(reading: str) -> pd.DataFrame:
        entries = {p: {name: getattr(doubt, reading)} for (p, _), doubt in doubts.items()}
        return with_texts(work.table, entries)

    what = f"{quoted(first.text)} under {COLUMNS[name].label} in row {place + 1}"
    _ask(what, len(doubts), {getattr(first, r): partial(settled, r) for r in ("other", "taken")})


def _comma_question(error: InputError) -> bool:
    table = state.workspace().table
    if not (doubtful := doubtful_commas(table, error.problems)):
        return False
    texts = [text for cells in doubtful.values() for text in cells.values()]
    answers = {_meant(texts[0], m): partial(with_commas_as, table, doubtful, m) for m in ("", ".")}
    _ask(quoted(texts[0]), len(texts), answers)
    return True


def _ask(what: str, count: int, answers: Mapping[str, Callable[[], pd.DataFrame]]) -> None:
    work, others = state.workspace(), f", and {count - 1:,} more like it" * (count > 1)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(f"Which is meant by {what}{others}?"), width="content")
        for number, (label, table) in enumerate(answers.items()):
            st.button(
                plain(label), key=f"is meant {number}", type="primary",
                on_click=lambda table=table: work.edit(table()),
            )  # fmt: skip


def _meant(text: str, mark: str) -> str:
    """Without the zeros that would make 12.000 as doubtful as 12,000."""
    sign, digits, unit = split_digits(text)
    return f"{sign}{to_text(float(digits.replace(',', mark)))} {unit}".strip()
