"""What differs between two versions of a study, in words. Nothing here calls Streamlit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from dashboard.topics.common.words import setting_words
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.what_ifs import WhatIf
from dashboard.visit.workspace import Workspace
from dashboard.widgets.plain_words import label_for
from engine import formatting
from engine.control import Control
from engine.decisions import ROW, changed_cells, changed_settings
from engine.errors import listing, quoted, shorten
from engine.model import COLUMNS, cells_of

# More rows than this with a change in one column are counted, not told one by one.
_TOLD_SINGLY = 4
_share, _amount = partial(formatting.percent, digits=10), partial(formatting.number, digits=15)
# The pages' own inputs that bear on a result, and how each is written.
_PAGE_INPUTS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "plan_budget": ("The plan's stock budget", _amount),
    "plan_floor": ("The plan's least availability", _share),
    "periodic_life": ("Periodic service: life", formatting.duration),
    "periodic_period": ("Periodic service: period", formatting.duration),
    "periodic_required": ("Periodic service: required chance", _share),
    "periodic_budget": ("Periodic service: budget", _amount),
    "structure_at": ("Time to last", formatting.duration),
    "min_mtbf": ("The least MTBF", formatting.duration),
    "required_pfd": ("Required PFD", _amount),
}


@dataclass(frozen=True)
class Changes:
    """`cells` has each change to the table, which `sentences` may only count."""

    sentences: tuple[str, ...]
    cells: pd.DataFrame


def changes_between(old: Workspace, new: Workspace, control: Control | None = None) -> Changes:
    names = _names(old) | _names(new)
    cells = [
        (row_id, names.get(row_id, ""), column, _cell(column, was), _cell(column, now))
        for row_id, column, was, now in changed_cells(old.table, new.table, notes=True)
    ]
    settings = changed_settings(*(settings_of(w.sheet.obj, w.inputs) for w in (old, new)))
    sentences = [*_on_cells(cells), *_on_inputs(settings, old, new), *_on_what_ifs(old, new)]
    told = {*_PAGE_INPUTS, *settings}
    if any(
        old.inputs.get(name) != new.inputs.get(name)
        for name in {*old.inputs, *new.inputs}
        if name.partition(":")[0] not in told
    ):
        sentences.append("Other choices on the pages differ. The headline figures rest on none.")
    if not sentences and not old.table.equals(new.table):
        sentences.append("Only the table's order or layout differs.")
    rows = [(i, name, _label(column), was, now) for i, name, column, was, now in cells]
    table = pd.DataFrame(rows, columns=["Id", "Name", "Input", "Before", "After"], dtype="str")
    return Changes(tuple(sentences), table)


def _names(work: Workspace) -> dict[str, str]:
    return dict(zip(cells_of(work.table, "id"), cells_of(work.table, "name"), strict=True))


def _label(column: str) -> str:
    return "Row" if column == ROW else label_for(column) if column in COLUMNS else column


def _cell(column: str, text: str) -> str:
    is_hours = column in COLUMNS and COLUMNS[column].kind == "duration" and text[-1:].isdigit()
    return f"{text} h" if is_hours else text


def _row(row_id: str, name: str) -> str:
    if name and name != row_id:
        return f"{shorten(name, 40)} ({shorten(row_id, 20)})" if row_id else shorten(name, 40)
    return shorten(row_id, 40) or "a row without an id"


def _from_to(was: str, now: str) -> str:
    return f"from {shorten(was) or 'blank'} to {shorten(now) or 'blank'}"


def _on_cells(cells: list[tuple[str, str, str, str, str]]) -> Iterator[str]:
    groups: dict[tuple[str, str], list[tuple[str, str, str]]] = {}
    for row_id, name, column, was, now in cells:
        kind = (column, now if column == ROW else "")
        groups.setdefault(kind, []).append((_row(row_id, name), was, now))
    for (column, fate), changed in groups.items():
        rows, label = listing([row for row, _, _ in changed], _TOLD_SINGLY), _label(column)
        if fate:
            yield f"{fate.capitalize()}: {rows}."
        elif len(changed) <= _TOLD_SINGLY:
            yield from (f"{label} of {row}: {_from_to(*cell)}." for row, *cell in changed)
        else:
            alike = {(was, now) for _, was, now in changed}
            how = _from_to(*alike.pop()) if len(alike) == 1 else "changed"
            yield f"{label} {how} in {len(changed):,} rows: {rows}."


def _on_inputs(
    settings: dict[str, tuple[Any, Any]], old: Workspace, new: Workspace
) -> Iterator[str]:
    for name, values in settings.items():
        yield f"{label_for(name)}: {_from_to(*(setting_words(name, v) for v in values))}."
    for name, (label, write) in _PAGE_INPUTS.items():
        values = old.inputs.get(name), new.inputs.get(name)
        was, now = (write(v) if isinstance(v, int | float) else "not set" for v in values)
        if was != now:
            yield f"{label}: {_from_to(was, now)}."


def _on_what_ifs(old: Workspace, new: Workspace) -> Iterator[str]:
    def content(what_if: WhatIf) -> object:
        return what_if.to_json(), what_if.copy and what_if.copy.digest

    before, after = ({w.name: content(w) for w in work.what_ifs} for work in (old, new))
    for name in before | after:
        if before.get(name) != after.get(name):
            fate = "added" if name not in before else "changed" if name in after else "removed"
            yield f"The what-if {quoted(name)} was {fate}."
