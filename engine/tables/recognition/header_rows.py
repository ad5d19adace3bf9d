"""A header over two rows, such as "Failure rate" above "Lower", "Mean" and "Upper"."""

from dataclasses import replace

from engine.tables.files.grid import Grid
from engine.tables.files.table_finding import (
    Found,
    Vocabulary,
    find_header,
    find_table,
    is_unit,
    looks_numeric,
)
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.cell_words import is_piece
from engine.tables.recognition.headers import LIKELY, Meaning
from engine.tables.recognition.wordings import meaning_of
from engine.tables.recognition.words import words_of

_ROWS_SAMPLED = 20


def find_object_table(grid: Grid, vocabulary: Vocabulary, header_row: int | None) -> Found:
    top = find_header(grid, vocabulary)[0] if grid.rows and not grid.headed else -1
    for upper, join in ((top, _with_lower), (top - 1, _with_upper)):
        adjacent = 0 <= upper < len(grid.rows) - 2 and grid.rows[upper + 1] == grid.rows[upper] + 1
        if not adjacent or any(map(looks_numeric, grid.row(upper) + grid.row(upper + 1))):
            continue
        if header_row in (None, grid.rows[upper]) and (headers := join(grid, upper)):
            one = _as_one_row(grid, upper, headers, header_row is None)
            return replace(find_table(one, vocabulary, one.rows[0]), grid=grid)
    return find_table(grid, vocabulary, header_row)


def _with_lower(grid: Grid, top: int) -> list[str] | None:
    """The row below the header belongs to it if it has words where the data have numbers."""
    upper, lower = grid.row(top), grid.row(top + 1)
    own = [n for n, cell in enumerate(lower) if not is_blank(cell) and cell != upper[n]]
    over_numbers = [n for n in own if _holds_numbers(grid, n, top + 2) and lower[n] != "never"]
    if not over_numbers or all(upper[n] and is_unit(lower[n].strip("[]() ")) for n in own):
        return None
    headers = _joined(upper, lower)
    # An element would have its name there.
    for n in own:
        known, joined, below = _meaning(upper[n]), _meaning(headers[n]), _meaning(lower[n])
        if known and known.name in ("id", "name", "parent") and not (joined or below):
            return None
    spans = any(not upper[n] and any(upper[:n]) for n in over_numbers)
    tells_more = any(_tells_more(headers[n], upper[n]) for n in own)
    return headers if (spans and len(own) > 1) or tells_more else None


def _with_upper(grid: Grid, top: int) -> list[str] | None:
    """The row above the header belongs to it if it names, or gives the unit of, what is below."""
    upper, lower = grid.row(top), grid.row(top + 1)
    filled = [n for n, cell in enumerate(upper) if cell]
    if len(filled) == 1 and not any(lower[: filled[0]]):
        return None
    headers = _joined(upper, lower)
    better = [_tells_more(new, old) for new, old in zip(headers, lower, strict=True)]
    if not any(better):
        return None
    return [
        old if _meaning(old) and not is_better else new
        for new, old, is_better in zip(headers, lower, better, strict=True)
    ]


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    headers, group = [], ""
    has_max = any(words_of(cell).only("max maximum") for cell in lower)
    for above, below in zip(upper, lower, strict=True):
        # A cell merged across columns is written in the first of them.
        group = above or (group if below else "")
        if has_max and words_of(below).only("min"):
            below = "minimum"
        if is_piece(below) and (counted := _meaning(group)) and counted.kind == "count":
            below = ""
        header = " ".join(dict.fromkeys(filter(None, (group, below))))
        if not _meaning(header) and (own := _meaning(below)):
            unit = _unit_in(group) if own.kind in ("duration", "rate") and not own.unit else ""
            header = f"{below} ({unit})" if unit else below
        headers.append(header)
    return headers


def _unit_in(group: str) -> str:
    endings = (ending.strip("[](), ") for ending in words_of(group).endings())
    return next((ending for ending in endings if ending[1:] and is_unit(ending)), "")


def _meaning(header: str) -> Meaning | None:
    meaning = meaning_of(header)
    return meaning if meaning and meaning.rank <= LIKELY and not meaning.has_unknown_unit else None


def _tells_more(joined: str, alone: str) -> bool:
    new, old = _meaning(joined), _meaning(alone)
    return new is not None and (old is None or (new.name, new.unit) != (old.name, old.unit))


def _holds_numbers(grid: Grid, column: int, start: int) -> bool:
    cells = [c for c in grid.columns[column][start : start + _ROWS_SAMPLED] if not is_blank(c)]
    return 2 * sum(map(looks_numeric, cells)) > len(cells)


def _as_one_row(grid: Grid, top: int, headers: list[str], guessed: bool) -> Grid:
    lengths = grid.lengths and [max(grid.lengths[top : top + 2]), *grid.lengths[top + 2 :]]
    guess = f"Rows {grid.rows[top]} and {grid.rows[top + 1]} are read together as the header."
    guess += " What stands above them is left out." * (guessed and top > 0)
    columns = [[h, *cells[top + 2 :]] for h, cells in zip(headers, grid.columns, strict=True)]
    rows = [grid.rows[top], *grid.rows[top + 2 :]]
    guesses = (*grid.guesses, guess)
    return replace(grid, columns=columns, rows=rows, lengths=lengths, guesses=guesses)
