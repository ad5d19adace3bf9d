"""From a file to a validated object: the one reader of the API, the commands and the dashboard."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from engine.errors import InputError, Problem, describe, listing, quoted
from engine.model import NO_LIFE, Equipment, validate
from engine.options import Options
from engine.tables.files.sources import Book, Source
from engine.tables.files.table_finding import Found, Vocabulary
from engine.tables.recognition.assignment import assign_meanings
from engine.tables.recognition.cleaning import clean_cells, damaged_ids
from engine.tables.recognition.decimal_marks import DECIMAL_MARKS
from engine.tables.recognition.defaults import fill_defaults
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms.absent_rows import leave_out_absent
from engine.tables.recognition.forms.ages import read_ages
from engine.tables.recognition.forms.modes import merge_modes
from engine.tables.recognition.forms.quantities import (
    QUANTITIES,
    count_amounts_as_one,
    count_references,
    per_parent,
    share_total_rates,
)
from engine.tables.recognition.forms.shelves import share_shelves
from engine.tables.recognition.forms.tree_forms import TREE_FORMS, build_tree, guess_form
from engine.tables.recognition.forms.voting import read_votes
from engine.tables.recognition.forms.wearing_modes import add_wearing
from engine.tables.recognition.header_rows import find_object_table
from engine.tables.recognition.headers import Meaning, key_of, recognise
from engine.tables.recognition.namesakes import set_aside_namesakes, set_aside_other_needs
from engine.tables.recognition.other_rows import without_other_rows
from engine.tables.recognition.questions import KEEP, UNUSED, Answer, Question
from engine.tables.recognition.roles import REPEATABLE
from engine.tables.recognition.staircase import with_staircase_joined
from engine.tables.recognition.vocabulary import OUTLINE
from engine.tables.recognition.wordings import column_named


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file. Whatever is left out is guessed."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    tree: str | None = None
    decimal: str | None = None
    quantities: str | None = None
    # "skip" or "keep", by row number.
    rows: Mapping[int, str] = field(default_factory=dict)

    def with_column(self, header: str, target: str) -> "Choices":
        """A column that had the same meaning gives it up."""
        name = target.partition(" ")[0]
        columns = {
            other: UNUSED if meaning.partition(" ")[0] == name not in REPEATABLE else meaning
            for other, meaning in self.columns.items()
        }
        tree = None if name == "parent" or name in TREE_FORMS else self.tree
        return replace(self, columns=columns | {header: target}, tree=tree)

    def answered(self, answer: Answer) -> "Choices":
        if answer.option == "columns":
            return self.with_column(str(answer.keys[0]), answer.value)
        if answer.option == "rows":
            return replace(self, rows={**self.rows, **{int(n): answer.value for n in answer.keys}})
        if answer.option == "tree":
            return replace(self, tree=answer.value)
        return replace(self, quantities=answer.value)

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
    questions: tuple[Question, ...] = ()
    # How the quantities were read; blank where the tree is flat or has none.
    quantities: str = ""
    # The user's own headers in `table` from which something was read.
    used: frozenset[str] = frozenset()
    # The numbers of the file's rows that are no element.
    left_out: tuple[int, ...] = ()

    @cached_property
    def checked(self) -> Equipment | InputError:
        """The object with the guesses among its warnings, or all of the problems."""
        try:
            obj = validate(self.table, self.used)
        except InputError as error:
            problems = [*self.problems, *self._unreported(error.problems), *self.suspicions]
            return InputError(sorted(problems, key=lambda problem: problem.row or 0))
        if self.problems:
            return InputError([*self.problems, *self.suspicions])
        return replace(obj, warnings=(*self.notes, *obj.warnings))

    @property
    def notes(self) -> tuple[str, ...]:
        asked = (question.warning for question in self.questions)
        return (*asked, *self.guesses, *describe(self.suspicions, most_rows=10))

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
    quantities: str | None = None,
    rows: Mapping[int, str] | None = None,
) -> Equipment:
    """Reads an object from a path, a file's bytes or a frame. A study gives its object.

    `columns` says what headers mean, as in `{"Rate": "failure_rate [1/year]"}`. `defaults` fills
    the parts' blanks. `tree` is "parents", "level", "outline", "indent", "path", "children" or
    "flat". `decimal` is "point" or "comma", and `quantities` is "per_parent" or "total". `rows`
    says "skip" or "keep" of rows by their numbers. Each guess and each open question is among the
    object's warnings. Raises InputError with every problem.
    """
    choices = Choices(sheet, None, columns or {}, tree, decimal, quantities, rows or {})
    reading = read(Book(source, choices.vocabulary()), choices)
    if not reading.meanings:
        raise InputError(reading.problems)
    checked = (reading.with_defaults(defaults) if defaults else reading).checked
    if isinstance(checked, InputError):
        raise InputError([*checked.problems, *_ways_out(reading, checked)])
    return checked


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes a great many small lists and no cycles, and each collection visits them all."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def read(book: Book, choices: Choices, known_ids: Iterable[str] = ()) -> Reading:
    """Raises InputError only where no table is found, or a choice does not fit the file.

    `known_ids` are those of an object to which the rows will be added.
    """
    with Options() as options:
        if choices.tree is not None:
            options.choice("tree", choices.tree, list(TREE_FORMS))
        if choices.quantities is not None:
            options.choice("quantities", choices.quantities, list(QUANTITIES))
    sheet, draft = read_columns(book, choices)
    suspicions = [] if draft.found.grid.exact else damaged_ids(draft)
    kept = {row for row, word in choices.rows.items() if word == KEEP}
    clean_cells(draft, choices.decimal_mark())
    wearing = merge_modes(draft)
    form = choices.tree or guess_form(draft)
    build_tree(draft, form)
    set_aside_other_needs(draft, known_ids)
    count_references(draft)
    leave_out_absent(draft, kept)
    count_amounts_as_one(draft, kept)
    quantities = per_parent(draft, choices.quantities)
    read_votes(draft)
    share_total_rates(draft)
    read_ages(draft)
    share_shelves(draft)
    add_wearing(draft, wearing)
    return replace(reading_of(draft, sheet, form, suspicions), quantities=quantities)


def read_columns(book: Book, choices: Choices) -> tuple[str, Draft]:
    """The sheet's name, and its table with the columns named but the cells as they were."""
    vocabulary = choices.vocabulary()
    sheet, guesses = book.choose_sheet(choices.sheet, vocabulary)
    found = find_object_table(book.grid(sheet), vocabulary, choices.header_row)
    found = with_staircase_joined(replace(found, guesses=guesses + found.guesses))
    meanings = assign_meanings(found, choices.columns)
    shorter, questions = without_other_rows(found, meanings, choices.rows)
    if shorter.rows is not found.rows:
        # A comment with commas in it may have made columns of its own.
        columns = {
            h: c for h, c in shorter.columns.items() if any(c) or not h.startswith("Column ")
        }
        shorter = replace(shorter, columns=columns or shorter.columns)
        meanings = assign_meanings(shorter, choices.columns)
    left_out = set(found.rows).difference(shorter.rows) if shorter.rows is not found.rows else set()
    found = shorter
    draft = Draft(found, meanings, questions=questions, left_out=left_out)
    with_roles = (header for header, meaning in meanings.used.items() if meaning.name != OUTLINE)
    for header in meanings.declined.union(filter(recognise, with_roles)):
        draft.mark(header)
    if not meanings.used:
        headers = listing([quoted(header) for header in found.columns])
        message = (
            f"No column is known among {headers}. Put headers such as id, parent and mean_life "
            'above the table, or say what yours mean, as with --column "Header=id".'
        )
        draft.problems.append(Problem(message, row=found.header_row or None))
    set_aside_namesakes(draft)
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
        (*meanings.questions, *draft.questions),
        used=frozenset({*meanings.used, *draft.explained, draft.part_numbers or ""}),
        left_out=tuple(sorted(draft.left_out)),
    )


def _ways_out(reading: Reading, error: InputError) -> list[Problem]:
    """A wrong guess may be the cause, so a refusal lists the guesses too."""
    hints = [question.warning for question in reading.questions]
    hints += (f"Note: {guess}" for guess in reading.guesses)
    if any(problem.message == NO_LIFE for problem in error.problems):
        hints.append(
            "To give all such parts one life, use a default, as with --default mean_life=100000 "
            "or --default mean_life=never."
        )
    return list(map(Problem, hints))
