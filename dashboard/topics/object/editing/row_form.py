"""One row as a form. Each field goes into the table at once, as a cell does."""

import streamlit as st

from dashboard.topics.object.editing.commands import Editor
from dashboard.topics.object.editing.content import label_of_column
from dashboard.topics.object.editing.fields import SECTIONS, chosen, fields_of, texts_of
from dashboard.topics.object.editing.life_chart import life_chart, life_note
from dashboard.topics.object.editing.marks import Mark, marks_of
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from dashboard.widgets.plain_words import in_plain_words
from engine.editing import life_curve, with_texts, wrapped
from engine.formatting import counted
from engine.model import COLUMNS, TOP

_CHOICES = {
    "structure": {
        "": "All are needed (series)", "series": "All are needed (series)",
        "parallel": "One is enough (parallel)", "k_of_n": "Some are needed (k of n)",
        "standby": "Spares wait cold (standby)", "network": "A network",
    },
    "law": {
        "": "Follows from the scatter", "exponential": "Fails at random (exponential)",
        "weibull": "Weibull", "dn": "DN (diffusion)", "lognormal": "Lognormal", "gamma": "Gamma",
        "fixed": "Always the same (fixed)", "none": "Never fails",
    },
}  # fmt: skip


def row_form(editor: Editor, place: int) -> None:
    texts, table = texts_of(editor.outline, place), editor.work.table
    names = fields_of(editor.outline, place, is_plant=editor.is_plant)
    marks = marks_of(editor.work.sheet, is_plant=editor.is_plant).get(place, {})

    def field(name: str) -> None:
        _field(editor, place, name, texts[name], marks.get(name))

    sections = {
        title: shown for title, own in SECTIONS.items() if (shown := [n for n in own if n in names])
    }
    for column, (title, shown) in zip(
        st.columns(len(sections), gap="medium"), sections.items(), strict=True
    ):
        with column:
            layout.heading(title)
            for name in shown:
                field(name)
                if name == "quantity":
                    _offer_reserve(editor, place)
            if title == "Life" and (life := life_curve(table, place)):
                layout.chart(life_chart(life), "The ages at which such parts fail")
                layout.note(life_note(life))
    rest = [name for name in names if not any(name in own for own in SECTIONS.values())]
    with st.expander("More", expanded=any(name in marks for name in rest)):
        columns = st.columns(len(SECTIONS), gap="medium")
        for number, name in enumerate(rest):
            with columns[number % len(columns)]:
                field(name)


def _offer_reserve(editor: Editor, place: int) -> None:
    """An assembly's structure joins what it holds, so its copies need a block above them."""
    outline, above = editor.outline, int(editor.outline.parent[place])
    in_series = above == TOP or outline.structure(above) in ("", "series")

    def wrap() -> None:
        table = wrapped(editor.work.table, place, " group")
        editor.change(with_texts(table, {place: {"structure": "parallel"}}), place)

    if place in outline.children and in_series and (copies := outline.quantity(place)) > 1:
        st.button(f"All {copies:,} are needed. Make them a reserve", on_click=wrap)


def _field(editor: Editor, place: int, name: str, text: str, mark: Mark | None) -> None:
    column, key = COLUMNS.get(name), f"row form {name}"

    def store() -> None:
        editor.enter([(place, name, st.session_state[key])])

    label = plain(label_of_column(editor.work.table, name))
    if name == "structure":
        members = editor.outline.members(place)
        inside = f"the {counted(members, 'member')} inside it"
        label = f"Of {inside if place in editor.outline.children else f'its {members:,} copies'}"
    help = plain(in_plain_words(column.help)) if column else "Your own column: kept, but not used."
    if column and column.choices:
        st.session_state[key] = value = chosen(name, text)
        words = _CHOICES.get(name, {})
        # A blank may mean the same as a word, and is then offered once.
        options = list(
            {words.get(o, o): o for o in ["", *(words or column.choices), value]}.values()
        )
        st.selectbox(
            label,
            options,
            format_func=lambda o: words.get(o, o),
            key=key,
            on_change=store,
            help=help,
        )
    else:
        st.session_state[key] = text
        st.text_input(label, key=key, on_change=store, help=help)
    if mark:
        st.caption(f":{'red' if mark.level == 'error' else 'orange'}[{plain(mark.message)}]")
