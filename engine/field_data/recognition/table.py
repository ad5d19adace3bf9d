"""Finds a table of field data on its sheet, and what each of its columns stands for."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine import tables
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.columns import DATES, GIVEN, USUAL, Column, Columns
from engine.field_data.recognition.forms import settle_form
from engine.field_data.recognition.guesses import guess
from engine.field_data.recognition.headers import read_header, role_named
from engine.field_data.recognition.questions import question_on
from engine.model import hours_in
from engine.tables import UNUSED, Book, Choices, Found, Question, Routine, is_date, key_of

_ROLE_KEYS = {key_of(role): role for role in roles.LABELS}
_MOST_QUESTIONS = 5


@dataclass(frozen=True, eq=False)
class FieldTable:
    """`columns` are by role. `problems` are those that stop it from being read."""

    sheet: str
    found: Found
    form: str
    columns: dict[str, Column]
    # Those that nothing is said or known of.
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


@tables.without_collecting()
def find_field_table(
    book: Book, choices: Choices, known_ids: frozenset[str] = frozenset()
) -> FieldTable:
    """`known_ids` help to find the column of assets: the object's, as `name_key` gives them."""
    sheet, guesses = book.choose_sheet(choices.sheet, choices.vocabulary(role_named))
    whole = _found(book, sheet, choices)
    found, questions = tables.without_other_rows(
        tables.Meanings(whole), choices.rows, choices.marks, _is_record
    )
    columns, given = Columns(found), tables.given_columns(found, choices.columns)
    has_dates = any(column.holds == DATES for column in columns)
    for column in columns:
        if column.header in given:
            _take_given(columns, column, given[column.header])
        else:
            column.role, column.rank = column.guess = guess(column, has_dates)
    _take_events(columns, choices.events)
    form = settle_form(columns, known_ids)
    status = columns.holder(*roles.STATUS)
    used = {role: holder for role in roles.READ_IN[form] if (holder := columns.holder(role))}
    used = {role: c for role, c in used.items() if role not in roles.STATUS or c is status}
    guesses += found.guesses + _settle_units(used, found)

    unused = [column for column in columns if column.rank != GIVEN and column not in used.values()]
    doubts = {c: question for c in unused if (question := question_on(c, form, used))}
    # Those that were declined count too, so that the questions come to an end.
    asked = list(doubts)[: max(_MOST_QUESTIONS - list(given.values()).count(UNUSED), 0)]
    questions += [*columns.obstacles, *columns.questions, *(doubts[column] for column in asked)]
    if quiet := [quoted(column.header) for column in unused if column not in asked]:
        guesses.append(Routine(f"These columns are not used: {listing(quiet)}."))
    guesses += [
        f"{quoted(column.header)} is not used: a table of this form has no {column.role}."
        for column in columns
        if column.rank == GIVEN and column.role and column not in used.values()
    ]
    problems = found.problems + [Problem(question.text) for question in columns.obstacles]
    left_out = tuple(sorted(set(whole.rows).difference(found.rows)))
    return FieldTable(sheet, found, form, used, unused, guesses, questions, problems, left_out)


def _found(book: Book, sheet: str, choices: Choices) -> Found:
    grid = book.grid(sheet)
    found = tables.find_table(grid, choices.vocabulary(role_named), choices.header_row)
    # The words of an order can outscore its header, or pass for units. Then go by the shape alone.
    if _holds_data(*found.columns):
        found = tables.find_table(grid, lambda _: "", choices.header_row)
    elif _holds_data(*found.units.values()):
        found = tables.find_table(grid, lambda _: "", found.header_row)
    if _holds_data(*found.columns):
        message = 'This row holds data. Put a header above it, such as "time" and "status".'
        raise InputError(Problem(message, row=found.header_row or None))
    return found


def _holds_data(*cells: str) -> bool:
    return any(tables.looks_numeric(cell) or is_date(cell) for cell in cells)


def _is_record(cells: list[str]) -> bool:
    """A row with a date or a state is about a unit, even one whose fault was "Total"."""
    has_date = any(is_date(cell, len(cell) == 8 and cell.isdigit()) for cell in cells)
    return has_date or any(len(c) < 16 and events.state_in(c) for c in cells[1:])


def _take_given(columns: Columns, column: Column, target: str) -> None:
    name, _, unit = target.removesuffix("]").partition("[")
    role, unit = _ROLE_KEYS.get(key_of(name), ""), unit.strip()
    if not role:
        role, unit = read_header(target).role, read_header(target).unit
    if not role and target != UNUSED:
        hint = suggestion(target, roles.LABELS) or f" Choose from {', '.join(roles.LABELS)}."
        raise InputError(Problem(f"{quoted(target)} is not known.{hint}", "columns"))
    if role and columns.is_given(role):
        raise InputError(Problem(f"Two columns mean {role}. Keep one.", "columns"))
    column.role, column.rank, column.unit = role, GIVEN, unit


def _take_events(columns: Columns, said: Mapping[str, str]) -> None:
    """The column that holds the user's own words is the one that says what happened."""
    words = {str(word).strip().casefold() for word in said}
    if not words or columns.is_given(*roles.STATUS, roles.EVENT):
        return
    coded = (c for c in columns if c.rank != GIVEN and (c.is_text or c.role in ("", *roles.STATUS)))
    hits = {c: len(words.intersection(map(str.casefold, c.distinct))) for c in coded}
    if any(hits.values()) and not any(hits[c] for c in columns.rivals(*roles.STATUS)):
        is_log = columns.holder(*roles.DATES) and not columns.holder(roles.INSTALLED, *roles.LIVES)
        best = max(hits, key=hits.__getitem__)
        columns.move(best, roles.EVENT if is_log else roles.FAILED, USUAL)


def _settle_units(used: dict[str, Column], found: Found) -> list[str]:
    """Gives each column its unit, and says how those are read whose headers do not."""
    shown, has_own = [], roles.UNIT in used
    for role, column in used.items():
        said = column.unit
        if role in roles.LEAVING:
            column.unit = said or roles.CUMULATIVE * column.name.has("cumulative")
        # Kilometres stay kilometres, whatever they are called.
        elif role in roles.MEASURED and (not said or (column.is_measured and hours_in(said))):
            column.unit = column.name.unit or found.units.get(column.header, "")
    # A bound or an entry age with no unit has that of the times beside it.
    ages = roles.UPPER, roles.LOWER, roles.ENTRY, roles.START_READING
    units = [used[role].unit for role in (roles.TIME, *ages, *roles.LIVES) if role in used]
    for role, column in used.items():
        is_lent = role in ages and not column.unit and any(units)
        column.unit = next(filter(None, units)) if is_lent else column.unit
        unit = column.unit or "h" * (role in roles.MEASURED and not has_own)
        is_plain = column.header.casefold() in (role, f"{role} [{unit}]", "status")
        if is_lent or not (is_plain or column.rank == GIVEN):
            shown.append(f"{quoted(column.header)} as {role}" + f" [{unit}]" * bool(unit))
    return tables.columns_read(shown)
