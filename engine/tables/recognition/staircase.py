"""A tree drawn across columns: each row's text stands in the column of its level."""

import re
from dataclasses import replace

from engine.errors import quoted
from engine.tables.files.indents import STEP
from engine.tables.files.table_finding import Found, distinct
from engine.tables.recognition.wordings import column_named
from engine.tables.recognition.words import words_of

_TIERS = (
    "plant area system subsystem sub unit equipment assembly subassembly module component "
    "subcomponent part item"
)
_NUMBERED = re.compile(r"(level|lvl|l|tier|column|уровень|рівень)[ _]?\d+", re.IGNORECASE)


def with_staircase_joined(found: Found) -> Found:
    """Such columns become one, with an indent for each step."""
    headers = list(found.columns)
    if found.grid.exact or "id" in headers:
        return found
    for start in range(min(len(headers) - 1, 4)):
        run = headers[start : start + 1]
        for header in headers[start + 1 :]:
            if not (_NUMBERED.fullmatch(header) or words_of(header).only(_TIERS)):
                break
            run.append(header)
        if run[1:] and (steps := _steps([found.columns[header] for header in run])):
            return _joined(found, run, steps)
    return found


def _steps(columns: list[list[str]]) -> list[int] | None:
    """Each row's column, if it has exactly one and is at most one to the right of the last."""
    steps: list[int] = []
    for cells in zip(*columns, strict=True):
        filled = [number for number, cell in enumerate(cells) if cell]
        if len(filled) != 1 or filled[0] > (steps[-1] + 1 if steps else 0):
            return None
        steps.append(filled[0])
    return steps if any(steps) else None


def _joined(found: Found, run: list[str], steps: list[int]) -> Found:
    texts = [found.columns[run[step]][place] for place, step in enumerate(steps)]
    others = [header for header in found.columns if header not in run]
    named = {column_named(header) for header in others}
    if all(len(text) == 1 for text in texts):
        wanted, texts = "Level", list(map(str, steps))
    elif column_named(run[0]) in ("id", "name") and run[1].startswith("Column"):
        wanted = run[0]
    else:
        wanted = "Name" if "name" not in named else "Element"
    joined = distinct([*others, wanted])[-1]
    columns = {
        (joined if header == run[0] else header): (texts if header == run[0] else cells)
        for header, cells in found.columns.items()
        if header not in run[1:]
    }
    indents = {joined: {row: STEP * step for row, step in zip(found.rows, steps, strict=True)}}
    guess = (
        f"The columns {quoted(run[0])} to {quoted(run[-1])} are read as one, {quoted(joined)}, "
        "with a level for each."
    )
    return replace(found, columns=columns, indents=indents, guesses=[*found.guesses, guess])
