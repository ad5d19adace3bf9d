"""From a file to a validated object: the one reader of the API, the commands and the dashboard."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from engine.errors import InputError, Problem, describe, listing, quoted
from engine.model import NO_LIFE, Equipment, validate
from engine.options import Options
from engine.tables.files.sources import Book, Source
from engine.tables.files.table_finding import Found, Vocabulary, find_table
from engine.tables.recognition.cleaning import clean_cells, damaged_ids
from engine.tables.recognition.decimal_marks import DECIMAL_MARKS
from engine.tables.recognition.defaults import fill_defaults
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.extra_rows import without_extra_rows
from engine.tables.recognition.headers import Meaning, column_named, key_of, recognise
from engine.tables.recognition.meanings import assign_meanings
from engine.tables.recognition.tree_forms import TREE_FORMS, build_tree, guess_form


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file. Whatever is left out is guessed."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    tree: str | None = None
    decimal: str | None = None

    def vocabulary(self, known: Vocabulary = column_named) -> Vocabulary:
        given = {key_of(str(header)): str(header) for header in self.columns}
        return lambda header: (
            known(header) or given.get(key_of(header[:200]), "") if given else known(header)
        )

    def decimal_mark(self) -> str | None:
        if self.decimal is None:
            return None
        marks = {name: mark for mark, name in DECIMAL_MARKS.items()}
        with Options() as options:
            name = options.choice(
                "decimal", DECIMAL_MARKS.get(self.decimal, self.decimal), list(marks)
            )
        return marks[name]


@dataclass(frozen=True, eq=False)
class Reading:
    """A file as it was understood. `problems` are those that the table no longer shows."""

    table: pd.DataFrame = field(repr=False)
    found: Found = field(repr=False)
    sheet: str
    tree: str
    meanings: Mapping[str, Meaning]
    guesses: tuple[str, ...]
    problems: tuple[Problem, ...]
    # Worth a warning, and perhaps the cause if the table turns out invalid.
    suspicions: tuple[Problem, ...]

    @cached_property
    def checked(self) -> Equipment | InputError:
        """The object with the guesses among its warnings, or all of the problems."""
        try:
            obj = validate(self.table)
        except InputError as error:
            problems = [*self.problems, *self._unreported(error.problems), *self.suspicions]
            return InputError(sorted(problems, key=lambda problem: problem.row or 0))
        if self.problems:
            return InputError([*self.problems, *self.suspicions])
        return replace(obj, warnings=(*self.notes, *obj.warnings))

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.guesses, *describe(self.suspicions, most_rows=10))

    def with_defaults(
        self, defaults: Mapping[str, object], needed_only: bool = False, recorded: bool = False
    ) -> "Reading":
        table, notes = fill_defaults(
            self.table, defaults, needed_only=needed_only, recorded=recorded
        )
        return replace(self, table=table, guesses=(*self.guesses, *notes))

    def _unreported(self, problems: tuple[Problem, ...]) -> list[Problem]:
        """Validation's problems, except in cells that reading has already refused."""
        names = {header: meaning.name for header, meaning in self.meanings.items()}
        refused = {(p.row, names.get(p.column or "")) for p in self.problems if p.row}
        return [p for p in problems if not {(p.row, p.column), (p.row, None)} & refused]


def load(
    source: Source,
    *,
    columns: Mapping[str, str] | None = None,
    defaults: Mapping[str, object] | None = None,
    sheet: str | None = None,
    tree: str | None = None,
    decimal: str | None = None,
) -> Equipment:
    """Reads an object from a path, a file's bytes or a frame. A study gives its object.

    `columns` says what headers mean, as in `{"Rate": "failure_rate [1/year]"}`. `defaults` fills
    the parts' blanks. `tree` is "parents", "level", "outline" or "flat", and `decimal` is "point"
    or "comma". Each guess is among the object's warnings. Raises InputError with every problem.
    """
    choices = Choices(sheet, None, columns or {}, tree, decimal)
    reading = read(Book(source, choices.vocabulary()), choices)
    if not reading.meanings:
        raise InputError(reading.problems)
    checked = (reading.with_defaults(defaults) if defaults else reading).checked
    if isinstance(checked, InputError):
        raise InputError([*checked.problems, *_ways_out(reading, checked)])
    return checked


def read(book: Book, choices: Choices) -> Reading:
    """Raises InputError only where no table is found, or a choice does not fit the file."""
    if choices.tree is not None:
        with Options() as options:
            options.choice("tree", choices.tree, list(TREE_FORMS))
    sheet, draft = read_columns(book, choices)
    suspicions = [] if draft.found.grid.exact else damaged_ids(draft)
    clean_cells(draft, choices.decimal_mark())
    form = choices.tree or guess_form(draft)
    build_tree(draft, form)
    return reading_of(draft, sheet, form, suspicions)


def read_columns(book: Book, choices: Choices) -> tuple[str, Draft]:
    """The sheet's name, and its table with the columns named but the cells as they were."""
    vocabulary = choices.vocabulary()
    sheet, guesses = book.choose_sheet(choices.sheet, vocabulary)
    found = find_table(book.grid(sheet), vocabulary, choices.header_row)
    found = replace(found, guesses=guesses + found.guesses)
    meanings = assign_meanings(found, choices.columns)
    keys = {
        name: meanings.header_for(name) for name in ("id", "name", "parent", "level", "outline")
    }
    if (shorter := without_extra_rows(found, keys)) is not found:
        found, meanings = shorter, assign_meanings(shorter, choices.columns)
    draft = Draft(found, meanings)
    for header in meanings.given - meanings.used.keys():
        if recognise(header):
            draft.mark(header)
    if not meanings.used:
        headers = listing([quoted(header) for header in found.columns])
        message = (
            f"No column is known among {headers}. Put headers such as id, parent and mean_life "
            'above the table, or say what yours mean, as with --column "Header=id".'
        )
        draft.problems.append(Problem(message, row=found.header_row or None))
    return sheet, draft


def reading_of(draft: Draft, sheet: str, form: str, suspicions: list[Problem]) -> Reading:
    found, meanings = draft.found, draft.meanings
    return Reading(
        draft.table(),
        found,
        sheet,
        form,
        meanings.used,
        (*found.guesses, *meanings.guessed(), *draft.guesses),
        (*found.problems, *meanings.problems, *draft.problems),
        tuple(suspicions),
    )


def _ways_out(reading: Reading, error: InputError) -> list[Problem]:
    """A wrong guess may be the cause, so a refusal lists the guesses too."""
    hints = [f"Note: {guess}" for guess in reading.guesses]
    if any(problem.message == NO_LIFE for problem in error.problems):
        hints.append(
            "To give all such parts one life, use a default, as with --default mean_life=100000 "
            "or --default mean_life=never."
        )
    return list(map(Problem, hints))
