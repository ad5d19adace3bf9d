"""The editor's widgets.

Streamlit reports edits against the frame that it was given, so that frame stays as it is until the
rows or columns in view change. Each report is applied to the table as it was at that time.
"""

import math
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.topics.object.editing.scope import PAGE_ROWS, Outline
from dashboard.topics.object.editing.window import OWN_GROUP, ROW, Window, headers_for, key_of
from dashboard.visit import state
from dashboard.visit.workspace import Sheet
from dashboard.widgets import inputs, layout
from dashboard.widgets.grids import NUMBER_FORMAT
from dashboard.widgets.markup import plain
from engine.model import COLUMNS, GROUPS, own_headers, split_header

_SERIALS = count()
_ROW_PIXELS = 35
_ROWS_IN_VIEW = 14


@dataclass
class _Open:
    """One life of the grid."""

    key: str
    view: tuple[object, ...]
    window: Window
    frame: pd.DataFrame
    config: dict[str, Any]
    rows_in_scope: int
    # What its edits have come to; None once the grid must be drawn anew.
    outcome: Sheet | None


def editor() -> None:
    work = state.workspace()
    outline = Outline(work.table)
    problems = work.sheet.problems
    assembly, sought, groups = _controls(outline)
    only_faulty = (
        bool(problems)
        and len(work.table) > _ROWS_IN_VIEW
        and st.session_state.get(inputs.widget_key("only faulty"), False)
    )
    scope = (assembly, sought, only_faulty)
    page_key = inputs.widget_key(f"page {scope}")
    page = st.session_state.get(page_key, 1)
    columns = [split_header(problem.column or "")[0] or "" for problem in problems]
    headers = headers_for(work.table, groups, columns)

    grid: _Open | None = st.session_state.get("editor")
    view = (scope, page, groups)
    if not (
        grid
        and grid.key in st.session_state
        and grid.outcome is work.sheet
        and grid.view == view
        and set(headers) <= set(grid.window.headers)
    ):
        faulty = {problem.row - 1 for problem in problems if problem.row} if only_faulty else None
        positions = outline.positions(assembly, sought, faulty)
        first = min(page - 1, max(len(positions) - 1, 0) // PAGE_ROWS) * PAGE_ROWS
        window = Window(work.table, positions[first : first + PAGE_ROWS], headers)
        frame = window.frame()
        config = _config(window, frame, assembly)
        key = f"editor-{next(_SERIALS)}"
        grid = _Open(key, view, window, frame, config, len(positions), work.sheet)
        st.session_state["editor"] = grid
    st.data_editor(
        grid.frame,
        key=grid.key,
        column_config=grid.config,
        hide_index=True,
        num_rows="dynamic",
        height=_ROW_PIXELS * (min(max(len(grid.frame), 4), _ROWS_IN_VIEW) + 2) + 3,
        placeholder="",
        on_change=_apply,
        args=(grid,),
        alt="The object's table",
    )
    _footer(grid, page_key, offer_faulty=bool(problems) and len(work.table) > _ROWS_IN_VIEW)


def _apply(grid: _Open) -> None:
    work = state.workspace()
    table, outdated = grid.window.edited(st.session_state[grid.key])
    known = {(problem.column, problem.message) for problem in work.sheet.problems}
    work.edit(table)
    # The list of problems may be scrolled out of sight.
    if fresh := [p for p in work.sheet.problems if (p.column, p.message) not in known]:
        st.toast(plain(fresh[0]), icon=":material/error:")
    grid.outcome = None if outdated else work.sheet


def _controls(outline: Outline) -> tuple[str | None, str, tuple[str, ...]]:
    work = state.workspace()
    more = [*GROUPS[1:], *([OWN_GROUP] if own_headers(work.table) else [])]
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        # At the left: the grid's own toolbar comes up over the right end of this line.
        st.button("Undo", icon=":material/undo:", on_click=work.undo, disabled=not work.can_undo)
        sought = st.text_input(
            "Find rows", placeholder="Find id or name", key=inputs.widget_key("find"), width=150,
            label_visibility="collapsed", persist_state="session",
        ).strip()  # fmt: skip
        key = inputs.widget_key("assembly")
        assembly = st.selectbox(
            "Assembly", outline.choices(st.session_state.get(key), sought), index=None,
            format_func=outline.label, placeholder="All assemblies", key=key, width=190,
            label_visibility="collapsed", persist_state="session",
        )  # fmt: skip
        groups = st.pills(
            "More columns", more, selection_mode="multi", key=inputs.widget_key("groups"),
            format_func=lambda group: f"\\+ {group}", label_visibility="collapsed",
            persist_state="session",
        )  # fmt: skip
    return assembly, sought, tuple(groups)


def _footer(grid: _Open, page_key: str, *, offer_faulty: bool) -> None:
    pages = math.ceil(grid.rows_in_scope / PAGE_ROWS)
    with st.container(horizontal=True, vertical_alignment="center"):
        if offer_faulty:
            st.toggle("Only rows with problems", key=inputs.widget_key("only faulty"))
        if pages > 1:
            st.pagination(pages, key=page_key)
    total = len(grid.window.table)
    layout.note(
        (f"{len(grid.frame):,} of {total:,} rows are in view. " if len(grid.frame) < total else "")
        + "Cells take units (30 min, 5 y, 400 FIT) and paste from Excel. Add a row on the last "
        "line; to delete rows, tick them at the left edge and press Delete."
    )


def _config(window: Window, frame: pd.DataFrame, assembly: str | None) -> dict[str, Any]:
    config: dict[str, Any] = {
        ROW: st.column_config.NumberColumn("Row", disabled=True, pinned=True, format="%d")
    }
    for place, header in enumerate(window.headers):
        config[key_of(place)] = _column(header, frame[key_of(place)], assembly)
    return config


def _column(header: str, cells: pd.Series, assembly: str | None) -> Any:
    name, unit = split_header(header)
    if name is None:
        return st.column_config.TextColumn(header, help="Your own column: kept, but not used.")
    column = COLUMNS[name]
    unit = unit or column.default_unit
    label = f"{column.label}, {unit}" if unit else column.label
    help = f"{plain(column.help)} In files: `{name}`."
    if column.kind == "choice":
        options = list(dict.fromkeys([*column.choices, *cells.dropna()]))
        return st.column_config.SelectboxColumn(label, help=help, options=options)
    if pd.api.types.is_float_dtype(cells):
        return st.column_config.NumberColumn(label, help=help, format=NUMBER_FORMAT)
    return st.column_config.TextColumn(
        label,
        help=help,
        pinned=name == "id",
        alignment="right" if column.is_numeric else None,
        default=assembly if name == "parent" else None,
    )
