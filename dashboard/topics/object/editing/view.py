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


@dataclass
class View:
    """Assemblies from `depth` down start folded, and those in `toggled` are the other way."""

    depth: int
    toggled: set[str] = field(default_factory=set)
    sought: str = ""
    page: int = 1
    groups: set[str] = field(default_factory=set)
    # Shown for a problem or a paste. They stay, so that the grid does not shift under the cursor.
    called_for: set[str] = field(default_factory=set)
    # The place and column to go to, under a number that tells the grid that they are new.
    cursor: tuple[int, int, str] | None = None
    notices: list[str] = field(default_factory=list)
    dialog: Dialog | None = None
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

    def go_to(self, outline: Outline, place: int, column: str = "") -> None:
        """A blank `column` leaves the cursor in its own."""
        if not 0 <= place < len(outline.table):
            return
        if self.sought and place not in outline.matching(self.sought):
            self.sought = ""
        for above in outline.ancestors(place):
            self.toggled ^= {outline.ids[above]} if self.is_folded(outline, above) else set()
        places = self.places(outline)
        self.page = places.index(place) // PAGE_ROWS + 1 if place in places else 1
        self.cursor = (self.cursor[0] + 1 if self.cursor else 1), place, column

    def columns(self, table: pd.DataFrame, *, is_plant: bool) -> list[str]:
        """Declared columns by name, then the user's own by header."""
        names = [
            name
            for name, column in COLUMNS.items()
            if (column.common and name not in _UNASKED)
            or column.group in self.groups
            or name in self.called_for
            or (is_plant and name in _OF_A_PLANT)
            or (name in _LIFE_COLUMNS and any(cells_of(table, name)))
        ]
        own = [h for h in own_headers(table) if OWN_GROUP in self.groups or h in self.called_for]
        return [*_FIRST, *(name for name in names if name not in _FIRST), *own]


def view_of(outline: Outline) -> View:
    """With as many whole levels open as fit on a page, and at least the top two."""
    if len(outline.table) <= PAGE_ROWS:
        return View(depth=len(outline.table) + PAGE_ROWS)
    fitting = int((np.cumsum(np.bincount(outline.depth)) <= PAGE_ROWS).sum())
    return View(depth=max(fitting - 1, len(outline.children[TOP]) == 1))


def groups_of(table: pd.DataFrame) -> Iterable[str]:
    return [*GROUPS, *[OWN_GROUP] * bool(own_headers(table))]
