"""Puts a second table's lives, times and costs onto the object's rows, by part number."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.errors import InputError, Problem, quoted
from engine.formatting import counted
from engine.model import (
    COLUMNS,
    LIFE_COLUMNS,
    Cells,
    cells_of,
    header_of,
    names_a_row,
    split_header,
    with_assumed,
    with_cells,
)
from engine.tables.choices import Choices
from engine.tables.files.sources import Book
from engine.tables.reading import Reading, read_columns, reading_of
from engine.tables.recognition.cell_forms import as_keys
from engine.tables.recognition.cleaning import clean_cells
from engine.tables.recognition.defaults import lifeless, part_flags, with_unit_written
from engine.tables.recognition.forms.modes import merge_modes
from engine.tables.recognition.forms.part_numbers import shelves_of
from engine.tables.recognition.forms.tree_forms import FLAT
from engine.tables.recognition.questions import SKIP, UNUSED
from engine.tables.recognition.roles import LIVES, OF_A_PART
from engine.tables.recognition.wordings import column_named

_GROUPS = ("Life", "Repair", "Plant", "Service")
JOINED = (*(name for name, c in COLUMNS.items() if c.group in _GROUPS), "failure_modes")

_ASKED = {*JOINED, *OF_A_PART, UNUSED, SKIP}
_SCATTER = ("law", "cv", "shape")


@dataclass(frozen=True, eq=False)
class Joined:
    """`unmatched` lists the object's parts and the second table's rows that found no partner."""

    table: pd.DataFrame = field(repr=False)
    matched: int
    unmatched: pd.DataFrame = field(repr=False)
    columns: tuple[str, ...]
    notes: tuple[str, ...]


def read_second(book: Book, choices: Choices) -> Reading:
    """A flat table in which the column that means id holds the part numbers."""
    sheet, draft = read_columns(book, choices)
    clean_cells(draft, choices.decimal_mark())
    for row in merge_modes(draft):
        message = "Its modes have laws of their own, which a join cannot carry. Import this table."
        draft.problems.append(Problem(message, row=row))
    if "id" not in draft.cells and "name" in draft.cells:
        draft.cells["id"] = draft.cells["name"]
        draft.guesses.append("No column means id, so the names serve as part numbers.")
    second = reading_of(draft, sheet, FLAT, choices)
    # The tree and the quantities are the object's, whatever this table says of them.
    asked = [q for q in second.questions if {a.value.split()[0] for a in q.answers[:-1]} & _ASKED]
    return replace(second, questions=tuple(asked))


def likeliest_key(table: pd.DataFrame, second: Reading) -> str:
    """The object's column in which the most rows find a part number."""
    numbers = set(map(_folded, cells_of(second.table, "id"))) - {""}
    headers = [header for header in table.columns if column_named(header) in ("id", "name")]
    return max(
        headers or table.columns,
        key=lambda header: sum(_folded(cell) in numbers for cell in table[header].tolist()),
    )


def join(table: pd.DataFrame, second: Reading, key: str, *, overwrite: bool = True) -> Joined:
    """`key` is the header of the part numbers in `table`, which need not be valid."""
    values = {name: cells for name in JOINED if any(cells := cells_of(second.table, name))}
    ids, numbers, notes = cells_of(table, "id"), cells_of(second.table, "id"), []
    if "needs" in values and not any(map(partial(names_a_row, ids=set(ids)), {*values["needs"]})):
        del values["needs"]
        notes.append("The column of needs is not used: none of its cells holds the id of a row.")
    if header_of(second.table, "id") is None:
        raise InputError("No column of the second table means id. Choose its part numbers.")
    if not values:
        raise InputError("The second table has no life, time or cost. Say what its columns mean.")
    keys = as_keys(table[key].str.strip().tolist())
    partners = _partners(keys, numbers)
    used = set().union(*partners)
    _refuse_faults(second, values, partners, used)

    # A mean life of 0 is a gap in the second table too, and must not replace a real one.
    for place in np.flatnonzero(Cells(second.table).numbers("mean_life") == 0):
        values["mean_life"][place] = ""
    incoming = {
        name: np.array([cells[places[0]] if places else "" for places in partners], dtype=object)
        for name, cells in values.items()
    }
    is_part = part_flags(Cells(table))
    joined = _merged(table, second.table, incoming, is_part, overwrite, notes)
    if "stock" in values or "lead_time" in values:
        # A part number's stock is for all its rows together.
        found = [key if places else "" for key, places in zip(keys, partners, strict=True)]
        shelves = shelves_of(found, cells_of(joined, "stock"), cells_of(joined, "lead_time"))[0]
        if bare := [p for p, own in enumerate(cells_of(joined, "shelf")) if shelves[p] and not own]:
            joined = with_cells(joined, "shelf", bare, [shelves[place] for place in bare])
            notes.append("Rows with the same part number share a shelf of spares.")
    rows, second_rows = table.index.tolist(), second.table.index.tolist()
    alone = (place for place, places in enumerate(partners) if is_part[place] and not places)
    unmatched = [("Object", rows[place], keys[place] or ids[place]) for place in alone]
    unmatched += (
        ("Second table", second_rows[p], n) for p, n in enumerate(numbers) if p not in used
    )
    listed = pd.DataFrame(unmatched, columns=["table", "row", "part_number"])
    return Joined(joined, sum(map(bool, partners)), listed, tuple(values), tuple(notes))


def _folded(number: str) -> str:
    return "".join(number.casefold().split())


def _partners(keys: list[str], numbers: list[str]) -> list[list[int]]:
    """For each key, the rows with that very number, or else with it in another case or spacing."""
    exact, loose = defaultdict(list), defaultdict(list)
    for place, number in enumerate(numbers):
        if number:
            exact[number].append(place)
            loose[_folded(number)].append(place)
    return [exact.get(key) or loose.get(_folded(key), []) for key in keys]


def _refuse_faults(
    second: Reading, values: dict[str, list[str]], partners: list[list[int]], used: set[int]
) -> None:
    """Only the rows that are used matter: a catalogue may have faults elsewhere."""
    rows, numbers = second.table.index.tolist(), cells_of(second.table, "id")
    used_rows = {rows[place] for place in used}
    problems = [p for p in second.problems if p.row is None or p.row in used_rows]
    unrefused = used_rows - {problem.row for problem in problems}
    for places in {places[0]: places for places in partners if places[1:]}.values():
        if any(len({cells[place] for place in places}) > 1 for cells in values.values()):
            message = f"{quoted(numbers[places[0]])} is listed with different values. Keep one row."
            problems += (Problem(message, None, rows[place]) for place in places)
    read = Cells(second.table)
    for name in values:
        if COLUMNS[name].choices or COLUMNS[name].is_numeric:
            (read.choices if COLUMNS[name].choices else read.numbers)(name)
    problems += (p for p in read.problems if p.row is None or p.row in unrefused)
    if problems:
        raise InputError(problems)


def _merged(
    table: pd.DataFrame,
    second: pd.DataFrame,
    incoming: dict[str, np.ndarray],
    is_part: Flags,
    overwrite: bool,
    notes: list[str],
) -> pd.DataFrame:
    def brings(names: tuple[str, ...]) -> Flags:
        flags = [incoming[name] != "" for name in names if name in incoming]
        return np.any([np.zeros(len(table), dtype=bool), *flags], axis=0)

    cells = Cells(table)
    has_scatter = np.any([cells.given(name) for name in _SCATTER], axis=0)
    # Each set of columns says one thing, so it is kept or replaced as a whole.
    sets: list[tuple[tuple[str, ...], Flags]] = [(LIVES, ~lifeless(cells)), (_SCATTER, has_scatter)]
    sets += [((name,), cells.given(name)) for name in incoming if name not in LIFE_COLUMNS]
    clashes = np.zeros(len(table), dtype=bool)
    for names, present in sets:
        offered = brings(names) & (is_part | (names[0] not in (*LIFE_COLUMNS, "p0")))
        clashes |= offered & present
        places = np.flatnonzero(offered & (overwrite | ~present)).tolist()
        for name in names if places else ():
            if name in incoming:
                table = _written(table, second, name, places, incoming[name])
                table = with_assumed(table, name, places, "")
            elif header_of(table, name):
                table = with_cells(table, name, places, "")
    if count := int(clashes.sum()):
        fate = "replaced" if overwrite else "kept"
        notes.append(f"Values that were already there are {fate} in {counted(count, 'row')}.")
    if count := int((brings(LIVES) & ~is_part).sum()):
        notes.append(
            f"The life is left out for {counted(count, 'assembly', 'assemblies')}: "
            "an assembly fails only through its parts."
        )
    return table


def _written(
    table: pd.DataFrame, second: pd.DataFrame, name: str, places: list[int], texts: np.ndarray
) -> pd.DataFrame:
    header = header_of(second, name) or name
    unit = split_header(header)[1]
    if header_of(table, name) is None:
        table = table.assign(**{header: pd.Series("", index=table.index, dtype="str")})
    written = {text: with_unit_written(table, name, text, unit) for text in set(texts[places])}
    return with_cells(table, name, places, [written[text] for text in texts[places]])
