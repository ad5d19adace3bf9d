"""The pieces that every page is built from. All of them take text, never Markdown."""

from collections.abc import Iterable, Sequence
from typing import NoReturn

import streamlit as st

from dashboard import state
from dashboard.charts.theme import Chart, styled
from dashboard.markup import plain
from dashboard.report.section import Figure
from engine.errors import InputError, describe
from engine.model.equipment import Equipment
from sample_objects import SAMPLES

OBJECT_PAGE = "views/object.py"
_MOST_LINES = 12


def answer(sentence: str) -> None:
    st.header(plain(sentence), anchor=False)


def heading(text: str, help: str | None = None) -> None:
    st.subheader(plain(text), anchor=False, help=help)


def note(text: str) -> None:
    st.caption(plain(text))


def figures(items: Sequence[Figure]) -> None:
    for column, item in zip(st.columns(len(items)), items, strict=True):
        column.metric(
            plain(item.label),
            plain(item.value),
            delta=plain(item.note) or None,
            delta_color="off",
            delta_arrow="off",
            help=item.help or None,
        )


def chart(drawing: Chart, alt: str) -> None:
    """`alt` says in a few words what the chart shows, for screen readers."""
    st.altair_chart(styled(drawing), width="stretch", theme=None, alt=alt)


def warnings(lines: Iterable[str]) -> None:
    if distinct := list(dict.fromkeys(lines)):
        st.warning(_bullets(distinct))


def problems(error: InputError) -> None:
    st.error(_bullets(describe(error.problems, most_rows=12)))


def require_object() -> Equipment:
    """The validated object. If the table has problems, says so and ends the page."""
    checked = state.workspace().sheet.checked
    if isinstance(checked, InputError):
        answer("The object's table has problems, so there is no result yet.")
        problems(checked)
        st.page_link(OBJECT_PAGE, label="Mend them on the Object page", icon=":material/edit:")
        st.stop()
    return checked


def lacks_data(sentence: str, sample: str, error: InputError | None = None) -> NoReturn:
    """Ends a page that the object has no data for. `sentence` names the missing columns."""
    answer(sentence)
    if error:
        problems(error)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(OBJECT_PAGE, label="Fill them in on the Object page", icon=":material/edit:")
        offer_sample(sample)
    st.stop()


def offer_sample(sample: str) -> None:
    st.button(
        f"Open the sample: {SAMPLES[sample].title}",
        on_click=state.open_sample,
        args=(sample,),
        help="Undo on the Object page brings your own object back.",
    )


def _bullets(lines: list[str]) -> str:
    if len(lines) == 1:
        return plain(lines[0])
    shown = [f"- {plain(line)}" for line in lines[:_MOST_LINES]]
    rest = len(lines) - _MOST_LINES
    return "\n".join(shown + ([f"- and {rest:,} more"] if rest > 0 else []))
