"""Finds a table of field data on its sheet, and what each of its columns stands for."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.field_data.recognition import contents, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.calendar import is_date
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.extra_rows import without_other_rows
from engine.field_data.recognition.forms import settle_form
from engine.field_data.recognition.guesses import guess
from engine.field_data.recognition.headers import read_header, role_named
from engine.field_data.recognition.list_columns import settle_list
from engine.field_data.recognition.log_columns import settle_clocks, settle_log
from engine.field_data.recognition.questions import Question, question_on
from engine.model import hours_in
from engine.tables import (
    ROWS_SEARCHED,
    UNUSED,
    Book,
    Choices,
    Found,
    Meaning,
    find_header_named,
    find_table,
    key_of,
    looks_numeric,
    unit_ending,
)

_ROLE_KEYS = {key_of(role): role for role in roles.LABELS}


@dataclass(frozen=True, eq=False)
class FieldTable:
    """`columns` and `units` are by role. `problems` are those that stop it from being read."""

    sheet: str
    found: Found
    form: str
    columns: dict[str, Column]
    units: dict[str, str]
    guesses: list[str]
    questions: list[Question]
    problems: list[Problem]

    def cells(self, role: str) -> list[str]:
        return self.columns[role].cells if role in self.columns else [""] * len(self.found.rows)

    def first_of(self, *wanted: str) -> str:
        """The first of these roles that a column has, or ""."""
        return next((role for role in wanted if role in self.columns), "")


def find_field_table(
    book: Book, choices: Choices, known_ids: frozenset[str] = frozenset()
) -> FieldTable:
    """`known_ids` help to find the column of assets: the object's, as `name_key` gives them."""
    sheet, guesses = book.choose_sheet(choices.sheet, choices.vocabulary(role_named))
    found = without_other_rows(_found(book, sheet, choices))
    columns = [Column(h, found.repeats.get(h, h), cells) for h, cells in found.columns.items()]
    given, units, named = _given(columns, choices.columns)
    has_dates = any(column.holds == contents.DATES for column in columns)
    first = {column: guess(column, has_dates) for column in columns if column not in named}
    assignment = Assignment(given, dict(first), columns)
    form = settle_form(assignment, known_ids)
    {roles.LIST: settle_list, roles.LOG: settle_log}.get(form, settle_clocks)(assignment)

    holders = {role: assignment.holder(role) for role in roles.READ_IN[form]}
    used = {role: column for role, column in holders.items() if column}
    if {roles.FAILED, roles.RUNNING} <= used.keys():
        del used[max(roles.RUNNING, roles.FAILED, key=lambda role: assignment.rank(used[role]))]
    units = {role: _unit(role, column, units.get(role, ""), found) for role, column in used.items()}
    unused = [column for column in columns if column not in used.values()]
    asked = (question_on(c, first[c], form, used) for c in unused if c in first)
    questions = [question for question in asked if question]
    guesses += found.guesses + _read_as({r: c for r, c in used.items() if c in first}, units)
    doubtful = {question.header for question in questions}
    if quiet := [quoted(c.header) for c in unused if c in first and c.header not in doubtful]:
        guesses.append(f"These columns are not used: {listing(quiet)}.")
    guesses += [
        f"{quoted(column.header)} is not used: a table of this form has no {role}."
        for role, column in given.items()
        if column in unused
    ]
    problems = found.problems + assignment.problems
    return FieldTable(sheet, found, form, used, units, guesses, questions, problems)


def _found(book: Book, sheet: str, choices: Choices) -> Found:
    grid, vocabulary = book.grid(sheet), choices.vocabulary(role_named)
    found = find_table(grid, vocabulary, choices.header_row)
    if _holds_data(list(found.columns)) and choices.header_row is None:
        # The words of an order can outscore its header.
        above = [p for p, row in enumerate(grid.rows[:ROWS_SEARCHED]) if row < found.header_row]
        scores = {
            grid.rows[place]: sum(bool(vocabulary(cell)) for cell in grid.row(place) if cell)
            for place in above
            if not _holds_data(grid.row(place))
        }
        if any(scores.values()):
            found = find_table(grid, vocabulary, max(scores, key=scores.__getitem__))
    if _holds_data(list(found.columns)):
        message = 'This row holds data. Put a header above it, such as "time" and "status".'
        raise InputError(Problem(message, row=found.header_row or None))
    if _holds_data(list(found.units.values())):
        found = find_table(grid, lambda _: "", found.header_row)
    return found


def _holds_data(cells: list[str]) -> bool:
    return any(looks_numeric(cell) or is_date(cell) for cell in cells)


def _given(
    columns: list[Column], given: Mapping[str, str]
) -> tuple[dict[str, Column], dict[str, str], list[Column]]:
    """The user's columns and their units by role, and all the columns that the user has named."""
    by_header = {column.header: column for column in columns}
    holders, units, named = {}, {}, []
    for wanted, target in given.items():
        named.append(by_header[find_header_named(str(wanted), list(by_header))])
        if (target := str(target or UNUSED).strip()) == UNUSED:
            continue
        name, _, unit = target.removesuffix("]").partition("[")
        role, unit = _ROLE_KEYS.get(key_of(name), ""), unit.strip()
        if not role:
            role, unit = read_header(target).role, read_header(target).unit
        if not role:
            hint = suggestion(target, roles.LABELS) or f" Choose from {', '.join(roles.LABELS)}."
            raise InputError(Problem(f"{quoted(target)} is not known.{hint}", "columns"))
        if role in holders:
            raise InputError(Problem(f"Two columns mean {role}. Keep one.", "columns"))
        holders[role], units[role] = named[-1], unit
    return holders, units, named


def _unit(role: str, column: Column, given: str, found: Found) -> str:
    if role in (roles.FAILURE_COUNT, roles.RUNNING_COUNT):
        return given or roles.CUMULATIVE * column.name.has("cumulative")
    if role not in roles.MEASURED:
        return ""
    # Kilometres stay kilometres, whatever they are called.
    if column.is_measured and hours_in(given):
        return column.name.unit
    own = column.name.unit or unit_ending(Meaning("mean_life"), column.header)
    return given or own or found.units.get(column.header, "")


def _read_as(guessed: dict[str, Column], units: dict[str, str]) -> list[str]:
    shown = []
    for role, column in guessed.items():
        unit = units[role] or "h" * (role in roles.MEASURED and roles.UNIT not in units)
        if column.header.casefold() not in (role, f"{role} [{unit}]", "status"):
            shown.append(f"{quoted(column.header)} as {role}" + f" [{unit}]" * bool(unit))
    return [f"Columns are read as follows: {'; '.join(shown)}."] if shown else []
