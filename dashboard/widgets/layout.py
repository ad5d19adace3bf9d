"""The pieces that every page is built from. All of them take text, never Markdown."""

from collections.abc import Callable, Iterable, Sequence
from typing import NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.visit import state
from dashboard.widgets.markup import plain
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import Chart, specification
from engine.errors import InputError, describe
from engine.model import Equipment
from sample_objects import SAMPLES

OBJECT_PAGE = "topics/object/page.py"
_MOST_LINES = 12
_NARROWEST_LABEL = 26


def answer(sentence: str) -> None:
    st.header(plain(sentence), anchor=False)


def heading(text: str, help: str | None = None) -> None:
    st.subheader(plain(text), anchor=False, help=help, width="content")


def note(text: str) -> None:
    st.caption(plain(text))


def figures(items: Sequence[Figure], widths: Sequence[float] | None = None) -> None:
    """The columns are as wide as their labels need, unless `widths` are given."""
    widths = widths or [max(len(item.label), _NARROWEST_LABEL) for item in items]
    for column, item in zip(st.columns(widths), items, strict=True):
        column.metric(
            plain(item.label),
            plain(item.value),
            delta=plain(item.note) or None,
            delta_color="off",
            delta_arrow="off",
            help=item.help or None,
        )


def chart(
    drawing: Chart, alt: str, *, key: str | None = None, on_select: Callable[[], None] | None = None
) -> None:
    """`alt` says in a few words what the chart shows, for screen readers."""
    spec, frames = specification(drawing)
    st.vega_lite_chart(
        spec=spec | {"datasets": frames}, width="stretch", theme=None, alt=alt, key=key,
        on_select=on_select or "ignore",
    )  # fmt: skip


def tabs(name: str, titles: Sequence[str]) -> tuple[str, DeltaGenerator]:
    """The open tab's title and container. Only that one need be computed and drawn."""
    # Streamlit forgets a tab's state on another page.
    memory: dict[str, str] = st.session_state.setdefault("open_tabs", {})
    key = f"tabs {name}"
    if key not in st.session_state and memory.get(name) in titles:
        st.session_state[key] = memory[name]
    containers = st.tabs(titles, key=key, on_change="rerun")
    place = next((place for place, container in enumerate(containers) if container.open), 0)
    memory[name] = titles[place]
    return titles[place], containers[place]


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


def lacks_data(
    sentence: str,
    sample: str,
    error: InputError | None = None,
    *,
    remedy: Callable[[], None] | None = None,
) -> NoReturn:
    """Ends a page that the object has no data for. `sentence` names the missing columns."""
    answer(sentence)
    if error:
        problems(error)
    if remedy:
        remedy()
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
