"""The controls that change how a file is read. Each starts from what was guessed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.topics.common.reading_messages import show_problems
from dashboard.topics.object.editing.content import label_of_column
from dashboard.topics.object.importing.incoming import Incoming
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.errors import InputError, shorten
from engine.model import COLUMNS, split_header
from engine.tables import (
    ENCODINGS,
    KEEP,
    QUANTITIES,
    ROLES,
    ROWS_SEARCHED,
    SKIP,
    TREE_FORMS,
    UNITS,
    UNUSED,
    Choices,
    Found,
    Reading,
)

# Each target's label, and the kind of unit that it takes.
Targets = Mapping[str, tuple[str, str]]

OBJECT_TARGETS: Targets = {
    **{name: (column.label, column.kind) for name, column in COLUMNS.items()},
    **{name: (role.label, role.kind) for name, role in ROLES.items()},
}

_DECIMALS = {
    None: "As the file suggests",
    "point": "Point: 1,500 is 1500",
    "comma": "Comma: 1,500 is 1.5",
}
_ACROSS = 4
_COLUMNS_SHOWN = 8
_ROWS_PREVIEWED = 200


def file_controls(incoming: Incoming, sheet: str, found: Found | None, tree: str = "") -> None:
    """`found` is None if no table was found, and `tree` is blank for a table without one."""
    cells = iter(st.columns(_ACROSS))
    if len(incoming.sheets) > 1:
        sheets = {name: name for name in incoming.sheets}
        with next(cells):
            _select(incoming, "Sheet", sheets, sheet, lambda name: incoming.choose(sheet=name))
    if incoming.is_text:
        with next(cells):
            encodings: dict[Any, str] = {None: "As the file suggests", **ENCODINGS}
            _select(incoming, "Encoding", encodings, incoming.encoding, incoming.recode)
    if found is None:
        return
    if not found.grid.headed:
        starts = {
            row: f"{row}: {shorten(', '.join(filter(None, found.grid.row(place))), 50)}"
            for place, row in enumerate(found.grid.rows[:ROWS_SEARCHED])
        }
        with next(cells):
            _select(
                incoming,
                "Header row",
                starts,
                found.header_row,
                lambda n: incoming.choose(header_row=n),
            )
    if tree:
        with next(cells):
            _select(
                incoming, "Tree form", TREE_FORMS, tree, lambda form: incoming.choose(tree=form)
            )
    with next(cells):
        mark = incoming.choices.decimal
        _select(
            incoming, "Decimal mark", _DECIMALS, mark, lambda name: incoming.choose(decimal=name)
        )


def row_controls(
    incoming: Incoming, found: Found, left_out: Sequence[int], quantities: str = ""
) -> None:
    """`quantities` says how they are read, and is blank where there is nothing to decide."""
    said, grid = incoming.choices.rows, found.grid
    cells = st.columns([1, _ACROSS - 1] if quantities else 1)
    if quantities:
        with cells[0]:
            _select(
                incoming, "Quantities", QUANTITIES, quantities,
                lambda choice: incoming.choose(quantities=choice),
            )  # fmt: skip
    if len(left_out) > _ROWS_PREVIEWED:
        return
    key, places = f"{incoming.revision} rows", {row: n for n, row in enumerate(grid.rows)}
    labels = {
        row: f"{row}: {shorten(', '.join(filter(None, grid.row(places[row]))), 30)}"
        for row in sorted({*left_out, *said, *found.rows[:_ROWS_PREVIEWED]})
    }

    def choose() -> None:
        out = set(st.session_state[key])
        changed = out.symmetric_difference(left_out)
        incoming.choose(rows={**said, **{row: SKIP if row in out else KEEP for row in changed}})

    cells[-1].multiselect(
        "Rows left out", list(labels), left_out, labels.__getitem__, key=key, on_change=choose,
        placeholder="None",
    )  # fmt: skip


def show_unreadable(incoming: Incoming, error: InputError) -> None:
    """Another sheet or encoding may yet hold a table."""
    show_problems(error)
    file_controls(incoming, incoming.choices.sheet or "", None)
    if incoming.choices != Choices():
        st.button("Undo my answers", on_click=incoming.take, args=(Choices(),))


def column_controls(
    incoming: Incoming, found: Found, meanings: Mapping[str, tuple[str, str]], targets: Targets
) -> None:
    """`meanings` gives the target and the unit of each header that is used."""
    shown = [h for h in found.columns if h in meanings or h in incoming.choices.columns]
    others = [header for header in found.columns if header not in shown]
    room = max(_COLUMNS_SHOWN - len(shown), 0) if len(found.columns) > 12 else len(others)
    shown = [header for header in found.columns if header in shown or header in others[:room]]
    for start in range(0, len(shown), _ACROSS):
        for cell, header in zip(st.columns(_ACROSS), shown[start : start + _ACROSS], strict=False):
            with cell:
                _column(incoming, found, header, meanings.get(header, (UNUSED, "")), targets)
    if hidden := others[room:]:
        label = f"Use another of the file's columns ({len(hidden)} more)"
        options: dict[Any, str] = {None: "Choose one", **{header: header for header in hidden}}
        _select(incoming, label, options, None, lambda header: _assign(incoming, header, UNUSED))


def meanings_of(reading: Reading) -> dict[str, tuple[str, str]]:
    return {header: (meaning.name, meaning.unit) for header, meaning in reading.meanings.items()}


def preview(table: pd.DataFrame, alt: str) -> None:
    """Of a table as it is read: our columns first, headed as the editor heads them."""
    names = {header: name for header in table if (name := split_header(header)[0])}
    labels = {header: label_of_column(table, name) for header, name in names.items()}
    order = [*names, *(header for header in table if header not in names)]
    _show_start(table[order], alt, len(table), labels)


def _show_start(table: pd.DataFrame, alt: str, rows: int, labels: dict[str, str]) -> None:
    """`rows` is the size of the whole, of which `table` may be only the start."""
    shown = table.head(_ROWS_PREVIEWED).rename_axis("Row")
    height = min(38 + 35 * len(shown), 320)
    st.dataframe(shown, height=height, column_config=labels, placeholder="", alt=alt)
    if rows > len(shown):
        layout.note(f"The first {len(shown)} of {rows:,} rows.")


def preview_found(found: Found, alt: str) -> None:
    """Cells are cut short, since a frame would hold a copy of a merged one for each row."""
    start = {
        header: [shorten(cell, 200) for cell in cells[:_ROWS_PREVIEWED]]
        for header, cells in found.columns.items()
    }
    table = pd.DataFrame(start, found.rows[:_ROWS_PREVIEWED], dtype="str")
    _show_start(table, alt, len(found.rows), {})


def _column(
    incoming: Incoming, found: Found, header: str, meaning: tuple[str, str], targets: Targets
) -> None:
    target, unit = meaning
    examples: Sequence[str] = list(dict.fromkeys(filter(None, found.columns[header][:200])))[:4]
    labels = {UNUSED: "Not used", **{name: label for name, (label, _) in targets.items()}}
    _select(
        incoming, shorten(header, 40), labels, target, lambda name: _assign(incoming, header, name),
        key=f"column {header}", help=plain(shorten("; ".join(examples), 200)) or "All blank.",
    )  # fmt: skip
    if units := UNITS.get(targets[target][1] if target in targets else ""):
        unit = unit or units[0]
        options = {each: f"Unit: {each}" for each in (*units, unit)}
        _select(
            incoming, f"Unit of {shorten(header, 40)}", options, unit,
            lambda chosen: _assign(incoming, header, f"{target} [{chosen}]"),
            key=f"unit {header}", label_visibility="collapsed",
        )  # fmt: skip


def _assign(incoming: Incoming, header: str, target: str) -> None:
    incoming.take(incoming.choices.with_column(header, target))


def _select(
    incoming: Incoming,
    label: str,
    options: Mapping[Any, str],
    value: Any,
    choose: Callable[[Any], None],
    key: str = "",
    **more: Any,
) -> None:
    key = f"{incoming.revision} {key or label}"
    # By place, since None is one of the values and Streamlit takes it for no choice.
    values, texts = list(options), list(options.values())
    st.selectbox(
        plain(label), range(len(values)), values.index(value) if value in values else 0,
        texts.__getitem__, key=key, on_change=lambda: choose(values[st.session_state[key]]), **more,
    )  # fmt: skip
