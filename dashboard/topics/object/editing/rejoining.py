"""Carries on with a grid that the server has forgotten, after a long absence or a restart.

The work comes back from its draft. The grid still has how it looked, and what it could not send.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.topics.object.editing.fields import texts_of
from dashboard.topics.object.editing.view import View
from engine.editing import Outline, whole_characters
from engine.errors import listing, quoted
from engine.model import COLUMNS

_CHANGED = "After a lost connection, the table is as it was last stored. Check your latest edits."
_FORM_CLOSED = (
    "A lost connection closed the dialog. What you had not yet entered there is not kept."
)


def look_of(view: View) -> dict[str, Any]:
    return {
        "columns": view.columns, "groups": sorted(view.groups), "toggled": sorted(view.toggled),
        "depth": view.depth, "sought": view.sought, "page": view.page, "typedRows": view.typed_rows,
        "dialog": view.dialog is not None,
    }  # fmt: skip


def rejoin(view: View, outline: Outline, command: Mapping[str, Any]) -> None:
    if look := command["look"]:
        view.columns = [n for n in look["columns"] if n in COLUMNS or n in outline.table]
        view.groups, view.toggled = set(look["groups"]), set(look["toggled"])
        view.depth, view.sought = look["depth"], look["sought"]
        view.page, view.typed_rows = look["page"], look["typedRows"]
        view.alerts += [_CHANGED] * (not command["intact"]) + [_FORM_CLOSED] * look["dialog"]
    if command["dropped"]:
        view.alerts.append(not_entered(command["dropped"]))


def still_fits(outline: Outline, command: Mapping[str, Any]) -> bool:
    """Whether cells that were typed into another state of the table overwrite nothing unseen."""
    for (place, name, text), (row_id, was) in zip(command["cells"], command["seen"], strict=True):
        if place >= len(outline.table):
            if row_id:
                return False
        elif (now := texts_of(outline, place).get(name, "")) != text and (
            now != was or row_id not in ("", outline.ids[place])
        ):
            return False
    return True


def not_entered(texts: Sequence[str], why: str = "The rows changed meanwhile") -> str:
    typed = [quoted(whole_characters(text)) for text in texts if text]
    return f"{why}, so {listing(typed, 30) or 'that'} was not entered."
