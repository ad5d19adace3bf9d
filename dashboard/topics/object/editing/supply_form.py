"""Picks the rows without which one cannot run."""

from collections.abc import Callable

import streamlit as st

from dashboard.topics.object.editing.commands import Editor
from dashboard.widgets import layout
from engine import editing
from engine.errors import shorten

_MOST_OPTIONS = 1500


def supply_form(editor: Editor, place: int, finish: Callable[[Callable[[], None]], None]) -> None:
    outline, key = editor.outline, f"supplies {editor.work.sheet.digest} {place}"
    present = outline.needs.get(place, [])
    layout.heading(f"What does {shorten(outline.label(place), 50)} need in order to run?")
    places = editing.possible_supplies(outline, place)
    if len(places) > _MOST_OPTIONS:
        found = set(outline.matching(st.text_input("Find the supply", placeholder="Id or name")))
        places = [p for p in places if p in found][:_MOST_OPTIONS]
    labels = dict(zip(outline.ids, map(outline.label, range(len(outline.ids))), strict=True))

    def picked(label: str, number: int, start: list[str]) -> list[str]:
        chosen = st.session_state.get(f"{key} {number}", [])
        options = dict.fromkeys([*(outline.ids[p] for p in places), *start, *chosen])
        return st.multiselect(
            label, list(options), start, lambda i: labels.get(i, i), f"{key} {number}",
            placeholder="Choose rows", select_all=False,
        )  # fmt: skip

    every = picked("All of these", 0, list(dict.fromkeys(c[0] for c in present if len(c) == 1)))
    clauses = [[row_id] for row_id in every]
    choices = [list(dict.fromkeys(clause)) for clause in present if len(clause) > 1] or [[]]
    clauses += (picked("Any one of these", n, start) for n, start in enumerate(choices, 1))

    def store() -> None:
        table, notes = editing.with_needs(outline, place, clauses)
        editor.change(table, place, "", " ".join(notes))

    if st.button("Done", type="primary"):
        finish(store)
