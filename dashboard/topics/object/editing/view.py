"""Which rows and columns the editor shows, and where its cursor is."""

import secrets
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.visit.workspace import Sheet
from engine.editing import Outline
from engine.model import COLUMNS, GROUPS, TOP, cells_of, own_headers
from engine.tables import Answer

PAGE_ROWS = 200
OWN_GROUP = "Your own"
_FIRST = ("name", "id")
# The indentation shows it.
_UNASKED = ("parent",)
_OF_A_PLANT = ("stock", "lead_time")
# Shown unasked once they are in use, since a part's life may stand in any of them.
_LIFE_COLUMNS = ("failure_rate", "shape", "scale", "p0")


class Dialog(NamedTuple):
    """For the row at `place`. A paste also has its column and its text."""

    kind: str
    place: int
    column: str = ""
    text: str = ""
    # Even if it seems to have headers.
    as_cells: bool = False
    # To the questions that a pasted table raises.
    answers: tuple[Answer, ...] = ()


@dataclass
class View:
    """Assemblies from `depth` down start folded, and those in `toggled` are the other way."""

    depth: int
    toggled: set[str] = field(default_factory=set)
    sought: str = ""
    page: int = 1
    groups: set[str] = field(default_factory=set)
    # As shown. Typing never changes them, and whatever else needs one puts it last.
    columns: list[str] = field(default_factory=list)
    # The layout and the model for which they were last looked at.
    columns_for: tuple[int, bool] | None = None
    # Rows typed at the end stay on the last page, even if it is full.
    typed_rows: int = 0
    # The place and column to go to, under a number that tells the grid that they are new.
    cursor: tuple[int, int, str] | None = None
    notices: list[str] = field(default_factory=list)
    # What was not entered. These stay until they are dismissed.
    alerts: list[str] = field(default_factory=list)
    dialog: Dialog | None = None
    # The whole table is sent along, for the clipboard, while this is the present sheet.
    copied: Sheet | None = None
    # By grid, the last of its commands that was carried out.
    done: dict[str, int] = field(default_factory=dict)
    token: str = field(default_factory=secrets.token_hex)
    # Counts the changes after which a place may mean another row.
    layout: int = 0
    sheet: Sheet | None = None
    # Streamlit starts a page's next run while the last is still ending.
    lock: threading.RLock = field(default_factory=threading.RLock)

    def is_folded(self, outline: Outline, place: int) -> bool:
        return (outline.depth[place] >= self.depth) != (outline.ids[place] in self.toggled)

    def places(self, outline: Outline) -> list[int]:
        """On all pages, in order."""
        if self.sought:
            return outline.matching(self.sought)
        found, pending = [], outline.children.get(TOP, [])[::-1]
        while pending:
            found.append(place := pending.pop())
            if place in outline.children and not self.is_folded(outline, place):
                pending += reversed(outline.children[place])
        return found

    def pages(self, rows: int) -> int:
        return max(-(-(rows - self.typed_rows) // PAGE_ROWS), 1)

    def last_parent(self, outline: Outline) -> int:
        """The row that holds the last one shown, and so also one that is typed below that."""
        places = self.places(outline)
        return int(outline.parent[places[-1]]) if places else TOP

    def go_to(self, outline: Outline, place: int, column: str = "") -> None:
        """A blank `column` leaves the cursor in its own."""
        if not 0 <= place <= len(outline.table):
            return
        is_blank_row = place == len(outline.table)
        if self.sought and place not in outline.matching(self.sought):
            self.sought = ""
        for above in () if is_blank_row else outline.ancestors(place):
            self.toggled ^= {outline.ids[above]} if self.is_folded(outline, above) else set()
        places = self.places(outline)
        page = (len(places) if is_blank_row else places.index(place)) // PAGE_ROWS + 1
        self.page = min(page, self.pages(len(places)))
        self.cursor = (self.cursor[0] + 1 if self.cursor else 1), place, column

    def call_for(self, names: Iterable[str]) -> None:
        self.columns = list(dict.fromkeys([*self.columns, *names]))

    def settle_columns(self, table: pd.DataFrame, marked: Iterable[str], *, is_plant: bool) -> None:
        """After any change but typing, the columns that are in use or `marked` are shown."""
        if self.columns_for == (self.layout, is_plant):
            return
        if self.columns_for and self.columns_for[1] != is_plant:
            self.columns = []
        self.columns = [name for name in self.columns if name in COLUMNS or name in table]
        self.call_for([*self._chosen(table, is_plant), *marked])
        self.columns_for = self.layout, is_plant

    def toggle_group(self, group: str) -> None:
        self.groups ^= {group}
        self.columns, self.columns_for = [], None

    def _chosen(self, table: pd.DataFrame, is_plant: bool) -> list[str]:
        """Declared columns by name, then the user's own by header."""
        names = [
            name
            for name, column in COLUMNS.items()
            if (column.common and name not in _UNASKED)
            or column.group in self.groups
            or (is_plant and name in _OF_A_PLANT)
            or (name in _LIFE_COLUMNS and any(cells_of(table, name)))
        ]
        own = own_headers(table) if OWN_GROUP in self.groups else []
        return [*_FIRST, *(name for name in names if name not in _FIRST), *own]


def view_of(outline: Outline) -> View:
    """With as many whole levels open as fit on a page, and at least the top two."""
    if len(outline.table) <= PAGE_ROWS:
        return View(depth=len(outline.table) + PAGE_ROWS)
    fitting = int((np.cumsum(np.bincount(outline.depth)) <= PAGE_ROWS).sum())
    return View(depth=max(fitting - 1, len(outline.children[TOP]) == 1))


def groups_of(table: pd.DataFrame) -> Iterable[str]:
    return [*GROUPS, *[OWN_GROUP] * bool(own_headers(table))]
