"""Finds a table of field data on its sheet, and what each of its columns stands for."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.forms import settle_form
from engine.field_data.recognition.guesses import USUAL, Guess, guess
from engine.field_data.recognition.headers import read_header, role_named
from engine.field_data.recognition.list_columns import settle_list
from engine.field_data.recognition.log_columns import settle_clocks, settle_log
from engine.field_data.recognition.questions import question_on
from engine.model import hours_in
from engine.tables import (
    ROWS_SEARCHED,
    UNUSED,
    Book,
    Choices,
    Found,
    Meanings,
    Question,
    Routine,
    columns_read,
    find_table,
    given_columns,
    is_date,
    key_of,
    looks_numeric,
    without_collecting,
    without_other_rows,
)

_ROLE_KEYS = {key_of(role): role for role in roles.LABELS}
_SETTLERS = {roles.LIST: settle_list, roles.LOG: settle_log}
_MOST_QUESTIONS = 5


@dataclass(frozen=True, eq=False)
class FieldTable:
    """`columns` and `units` are by role. `problems` are those that stop it from being read."""

    sheet: str
    found: Found
    form: str
    columns: dict[str, Column]
    units: dict[str, str]
    # What the user has said that headers mean, and the columns that nothing is said or known of.
    given: dict[str, str]
    unused: list[Column]
    guesses: list[str]
    questions: list[Question]
    problems: list[Problem]
    left_out: tuple[int, ...]

    def cells(self, role: str) -> list[str]:
        return self.columns[role].cells if role in self.columns else [""] * len(self.found.rows)

    def first_of(self, *wanted: str) -> str:
        """The first of these roles that a column has, or ""."""
        return next((role for role in wanted if role in self.columns), "")


@without_collecting()
def find_field_table(
    book: Book, choices: Choices, known_ids: frozenset[str] = frozenset()
) -> FieldTable:
    """`known_ids` help to find the column of assets: the object's, as `name_key` gives them."""
    sheet, guesses = book.choose_sheet(choices.sheet, choices.vocabulary(role_named))
    whole = _found(book, sheet, choices)
    found, questions = without_other_rows(Meanings(whole), choices.rows, choices.marks, _is_record)
    columns = {header: Column(found, header) for header in found.columns}
    given = given_columns(found, choices.columns)
    holders, units = _holders(columns, given)
    has_dates = any(column.holds == contents.DATES for column in columns.values())
    first = {c: guess(c, has_dates) for header, c in columns.items() if header not in given}
    assignment = Assignment(holders, dict(first), list(columns.values()))
    _take_events(assignment, choices.events)
    form = settle_form(assignment, known_ids)
    _SETTLERS.get(form, settle_clocks)(assignment)
    used = {role: column for role in roles.READ_IN[form] if (column := assignment.holder(role))}
    if {roles.FAILED, roles.RUNNING} <= used.keys():
        del used[max(roles.RUNNING, roles.FAILED, key=lambda role: assignment.rank(used[role]))]
    units = {role: _unit(role, column, units.get(role, ""), found) for role, column in used.items()}
    unused = [column for column in first if column not in used.values()]
    asked = {c: question for c in unused if (question := question_on(c, first[c], form, used))}
    # Those that were declined count too, so that the questions come to an end.
    room = max(_MOST_QUESTIONS - list(given.values()).count(UNUSED), 0)
    questions += [*assignment.questions, *list(asked.values())[:room]]
    guesses += found.guesses + _read_as({r: c for r, c in used.items() if c in first}, units)
    if quiet := [quoted(column.header) for column in unused if column not in [*asked][:room]]:
        guesses.append(Routine(f"These columns are not used: {listing(quiet)}."))
    guesses += [
        f"{quoted(column.header)} is not used: a table of this form has no {role}."
        for role, column in holders.items()
        if column not in used.values()
    ]
    problems = found.problems + assignment.problems
    left_out = tuple(sorted(set(whole.rows).difference(found.rows)))
    return FieldTable(
        sheet, found, form, used, units, given, unused, guesses, questions, problems, left_out
    )


def _found(book: Book, sheet: str, choices: Choices) -> Found:
    grid, vocabulary = book.grid(sheet), choices.vocabulary(role_named)
    found = find_table(grid, vocabulary, choices.header_row)
    if _holds_data(list(found.columns)) and choices.header_row is None:
        # The words of an order can outscore its header.
        above = [p for p, row in enumerate(grid.rows[:ROWS_SEARCHED]) if row < found.header_row]
        if above := [place for place in above if not _holds_data(grid.row(place))]:
            widest = max(above, key=lambda place: sum(map(bool, grid.row(place))))
            found = find_table(grid, vocabulary, grid.rows[widest])
    if _holds_data(list(found.columns)):
        message = 'This row holds data. Put a header above it, such as "time" and "status".'
        raise InputError(Problem(message, row=found.header_row or None))
    if _holds_data(list(found.units.values())):
        found = find_table(grid, lambda _: "", found.header_row)
    return found


def _holds_data(cells: list[str]) -> bool:
    return any(looks_numeric(cell) or is_date(cell) for cell in cells)


def _is_record(cells: list[str]) -> bool:
    """A row with a date or a state is about a unit, even one whose fault was "Total"."""
    has_date = any(is_date(cell, len(cell) == 8 and cell.isdigit()) for cell in cells)
    return has_date or any(len(c) < 16 and events.state_in(c) for c in cells[1:])


def _holders(
    columns: dict[str, Column], given: Mapping[str, str]
) -> tuple[dict[str, Column], dict[str, str]]:
    """The user's columns and their units, by role."""
    holders, units = {}, {}
    for header, target in ((h, target) for h, target in given.items() if target != UNUSED):
        name, _, unit = target.removesuffix("]").partition("[")
        role, unit = _ROLE_KEYS.get(key_of(name), ""), unit.strip()
        if not role:
            role, unit = read_header(target).role, read_header(target).unit
        if not role:
            hint = suggestion(target, roles.LABELS) or f" Choose from {', '.join(roles.LABELS)}."
            raise InputError(Problem(f"{quoted(target)} is not known.{hint}", "columns"))
        if role in holders:
            raise InputError(Problem(f"Two columns mean {role}. Keep one.", "columns"))
        holders[role], units[role] = columns[header], unit
    return holders, units


def _take_events(columns: Assignment, said: Mapping[str, str]) -> None:
    """The column that holds the user's own words is the one that says what happened."""
    words = {str(word).strip().casefold() for word in said}
    if not words or columns.given.keys() & {roles.FAILED, roles.RUNNING, roles.EVENT}:
        return
    states = columns.rivals(roles.FAILED, roles.RUNNING)
    coded = (c for c in columns.guesses if c.is_text or c in states or not columns.role(c))
    hits = {c: len(words.intersection(map(str.casefold, c.distinct))) for c in coded}
    if any(hits.values()) and not any(hits[c] for c in states):
        best = max(hits, key=hits.__getitem__)
        is_log = columns.holder(*roles.DATES) and not columns.holder(roles.INSTALLED, *roles.LIVES)
        columns.guesses[best] = Guess(roles.EVENT if is_log else roles.FAILED, USUAL)


def _unit(role: str, column: Column, given: str, found: Found) -> str:
    if role in (roles.FAILURE_COUNT, roles.RUNNING_COUNT):
        return given or roles.CUMULATIVE * column.name.has("cumulative")
    if role not in roles.MEASURED:
        return ""
    # Kilometres stay kilometres, whatever they are called.
    if column.is_measured and hours_in(given):
        return column.name.unit
    return given or column.name.unit or found.units.get(column.header, "")


def _read_as(guessed: dict[str, Column], units: dict[str, str]) -> list[str]:
    shown = []
    for role, column in guessed.items():
        unit = units[role] or "h" * (role in roles.MEASURED and roles.UNIT not in units)
        if column.header.casefold() not in (role, f"{role} [{unit}]", "status"):
            shown.append(f"{quoted(column.header)} as {role}" + f" [{unit}]" * bool(unit))
    return columns_read(shown)
