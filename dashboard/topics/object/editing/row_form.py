"""One row as a form. Each field goes into the table at once, as a cell does."""

import streamlit as st

from dashboard.topics.object.editing.commands import NEEDS, Editor
from dashboard.topics.object.editing.content import label_of_column
from dashboard.topics.object.editing.fields import SECTIONS, chosen, fields_of, texts_of
from dashboard.topics.object.editing.life_chart import life_chart, life_note
from dashboard.topics.object.editing.marks import marks_of
from dashboard.topics.object.editing.view import Dialog
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from dashboard.widgets.plain_words import in_plain_words
from engine.editing import life_curve, with_texts, wrapped
from engine.errors import shorten
from engine.formatting import counted
from engine.model import COLUMNS, TOP

_CHOICES = {
    "structure": {
        "": "All are needed (series)", "series": "All are needed (series)",
        "parallel": "One is enough (parallel)", "k_of_n": "Some are needed (k of n)",
        "standby": "Spares wait cold (standby)", "network": "A network",
        "fleet": "Machines on their own (fleet)",
    },
    "switch_back": {
        "": "Not said: the reserve goes on", "no": "The reserve goes on running",
        "yes": "It takes over again",
    },
    "law": {
        "": "Follows from the scatter", "exponential": "Fails at random (exponential)",
        "weibull": "Weibull", "dn": "DN (diffusion)", "lognormal": "Lognormal", "gamma": "Gamma",
        "fixed": "Always the same (fixed)", "none": "Never fails",
    },
}  # fmt: skip
_LABELS = {
    "switch_back": "Once the first is repaired",
    "when_down": "Output left while it is down, such as 60%",
}


def row_form(editor: Editor, place: int) -> None:
    texts, table = texts_of(editor.outline, place), editor.work.table
    names = fields_of(editor.outline, place, is_plant=editor.is_plant)
    marks = marks_of(editor.work.sheet, is_plant=editor.is_plant).get(place, {})

    def field(name: str) -> None:
        if name == "needs":
            _offer_supplies(editor, place)
        else:
            _field(editor, place, name, texts[name])
        if mark := marks.get(name):
            st.caption(f":{'red' if mark.level == 'error' else 'orange'}[{plain(mark.message)}]")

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
                layout.note(f"{life_note(life)} {editor.calendar_note(place)}")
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

    def wrap(ending: str, structure: str, *lifted: str) -> None:
        table = wrapped(editor.work.table, place, ending, lifted)
        editor.change(with_texts(table, {place: {"structure": structure}}), place)

    if place in outline.children and in_series and (copies := outline.quantity(place)) > 1:
        label = f"All {copies:,} are needed. Make them a reserve"
        st.button(label, on_click=wrap, args=(" group", "parallel", "when_down"))
        if editor.is_plant:
            label = "Each runs on its own. Make them a fleet"
            st.button(label, on_click=wrap, args=(" fleet", "fleet"))


def _offer_supplies(editor: Editor, place: int) -> None:
    st.button(
        plain(f"Needs {shorten(editor.outline.supplies(place), 60) or 'a supply'}…"),
        on_click=setattr, args=(editor.view, "dialog", Dialog(NEEDS, place)),
        help="Rows elsewhere without which this one cannot run, such as a switchboard.",
    )  # fmt: skip


def _field(editor: Editor, place: int, name: str, text: str) -> None:
    column, key = COLUMNS.get(name), f"row form {name}"

    def store() -> None:
        editor.enter([(place, name, st.session_state[key])])

    label = plain(_LABELS.get(name) or label_of_column(editor.work.table, name))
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
