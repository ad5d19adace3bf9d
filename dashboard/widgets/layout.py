"""The pieces that every page is built from. All of them take text, never Markdown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from functools import partial
from typing import Any, NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.visit import state
from dashboard.widgets.markup import plain
from dashboard.widgets.plain_words import in_plain_words
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import Chart, specification
from engine.errors import InputError, describe, shorten
from engine.model import Equipment
from sample_objects import FIRST_SAMPLE, SAMPLES

OBJECT_PAGE = "topics/object/page.py"
_MOST_LINES = 12
_CAUTION_LENGTH = 135
# Only the first caution shows unasked, so these must not hide a graver one.
_MILD = ("These columns are kept", "The published model ignores")
_TONES: dict[str, Any] = {"better": "green", "worse": "red"}


def place() -> Callable[[], DeltaGenerator]:
    """Gives the same place each time. What is drawn there takes over from the last drawing piece by
    piece, with no blank in between, so each drawing must have all the pieces of the last."""
    return partial(deepcopy, st.container())


def answer(sentence: str) -> None:
    st.header(plain(sentence), anchor=False)


def heading(text: str, help: str | None = None, *, stretch: bool = False) -> None:
    st.subheader(plain(text), anchor=False, help=help, width="stretch" if stretch else "content")


def options(label: str = "Options") -> DeltaGenerator:
    """For a chart's own few controls."""
    return st.popover(label, icon=":material/tune:", type="tertiary")


def note(text: str) -> None:
    st.caption(plain(in_plain_words(text)))


def figures(items: Sequence[Figure]) -> None:
    line = st.container(horizontal=True, gap="xsmall")
    for item in items:
        line.metric(
            plain(item.label),
            plain(item.value),
            delta=plain(item.note) or None,
            delta_color=_TONES.get(item.tone, "off"),
            delta_arrow="off",
            help=item.help or None,
        )


def basis(line: str, cautions: Iterable[str] = (), more: str = "") -> None:
    """What a headline rests on, and its cautions, folded into one line."""
    st.caption(plain(line), help=plain(more) or None)
    ranked = sorted(dict.fromkeys(cautions), key=lambda caution: caution.startswith(_MILD))
    if distinct := [in_plain_words(caution) for caution in ranked]:
        others = f" (and {len(distinct) - 1:,} more)" * (len(distinct) > 1)
        label = shorten(distinct[0], _CAUTION_LENGTH - len(others)) + others
        with st.expander(plain(label), icon=":material/warning:", type="compact", key="cautions"):
            st.warning(_bullets(distinct))


def charts(drawings: Sequence[Chart], alt: str) -> None:
    """Abreast, where there is room."""
    for drawing, column in zip(drawings, st.columns(len(drawings) or 1), strict=False):
        with column:
            chart(drawing, alt)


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


def open_tab(name: str, title: str) -> None:
    """From a callback."""
    st.session_state[f"tabs {name}"] = title


def folded(label: str, *, start: bool = False, icon: str | None = None) -> DeltaGenerator | None:
    """The container if it is open. What it holds need not be drawn otherwise."""
    container = st.expander(label, start, key=f"folded {label}", icon=icon, on_change="rerun")
    return container if container.open else None


def warnings(lines: Iterable[str]) -> None:
    if distinct := list(dict.fromkeys(map(in_plain_words, lines))):
        st.warning(_bullets(distinct))


def problems(error: InputError) -> None:
    st.error(_bullets([in_plain_words(line) for line in describe(error.problems, most_rows=12)]))


def require_object() -> Equipment:
    """The validated object. If the table has problems, says so and ends the page."""
    checked = state.workspace().sheet.checked
    if isinstance(checked, InputError):
        answer("The equipment's table has problems, so there is no result yet.")
        problems(checked)
        st.page_link(OBJECT_PAGE, label="Mend them on the Equipment page", icon=":material/edit:")
        st.stop()
    return checked


def lacks_data(
    sentence: str,
    remedy: Callable[[], object] | None = None,
    elsewhere: Mapping[str, str] | None = None,
) -> NoReturn:
    """Ends a page that the object has no data for. `elsewhere` are pages that have a result."""
    answer(sentence)
    if remedy:
        remedy()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(OBJECT_PAGE, label="Fill it in row by row", icon=":material/edit:")
        for page, title in (elsewhere or {}).items():
            label = f"{title} needs none"
            st.page_link(f"topics/{page}/page.py", label=label, icon=":material/arrow_forward:")
        offer_sample()
    st.stop()


def offer_sample(sample: str = FIRST_SAMPLE) -> None:
    st.button(
        f"Open the sample: {SAMPLES[sample].title}",
        on_click=state.open_sample,
        args=(sample,),
        help="Your present work stays in the Library.",
    )


def _bullets(lines: list[str]) -> str:
    if len(lines) == 1:
        return plain(lines[0])
    shown = [f"- {plain(line)}" for line in lines[:_MOST_LINES]]
    rest = len(lines) - _MOST_LINES
    return "\n".join(shown + ([f"- and {rest:,} more"] if rest > 0 else []))
