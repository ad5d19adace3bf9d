"""From a file to a validated object: the one reader of the API, the commands and the dashboard."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from engine.errors import InputError, Problem, describe, listing, quoted
from engine.model import NO_LIFE, Equipment, names_a_row, validate
from engine.options import Options
from engine.tables.choices import OBJECT, Choices, with_answers
from engine.tables.files.grid import without_collecting
from engine.tables.files.sources import Book, Source
from engine.tables.files.table_finding import Found
from engine.tables.recognition.assignment import assign_meanings
from engine.tables.recognition.cleaning import clean_cells, damaged_ids
from engine.tables.recognition.defaults import fill_defaults
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.forms import quantities as counts
from engine.tables.recognition.forms.absent_rows import leave_out_absent
from engine.tables.recognition.forms.ages import read_ages
from engine.tables.recognition.forms.modes import add_wearing, merge_modes
from engine.tables.recognition.forms.part_numbers import share_shelves
from engine.tables.recognition.forms.tree_forms import TREE_FORMS, build_tree, guess_form
from engine.tables.recognition.forms.voting import read_votes
from engine.tables.recognition.header_rows import find_object_table
from engine.tables.recognition.headers import Meaning, recognise
from engine.tables.recognition.other_rows import without_other_rows
from engine.tables.recognition.outcome import doubts
from engine.tables.recognition.questions import Question, Refusal, Routine, about_column, means
from engine.tables.recognition.roles import OUTLINE
from engine.tables.recognition.staircase import with_staircase_joined

_ONE_LIFE = (
    "To give all such parts one life, use a default, as with --default mean_life=100000 or "
    "--default mean_life=never."
)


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
    suspicions: tuple[Problem, ...] = ()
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
        own = (Routine(w) if w.startswith("These columns are") else w for w in obj.warnings)
        questions = tuple(question.to_dict() for question in self.questions)
        return replace(obj, warnings=(*self.notes, *own), questions=questions)

    def required(self) -> Equipment:
        """A wrong guess may be the cause, so a refusal lists the questions and the guesses too."""
        if not isinstance(checked := self.checked, InputError):
            return checked
        hints = [Problem(f"Note: {guess}") for guess in self.guesses]
        if any(problem.message == NO_LIFE for problem in checked.problems):
            hints.insert(0, Problem(_ONE_LIFE))
        problems = checked.problems if self.meanings else self.problems
        raise Refusal([*problems, *hints], self.questions)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*map(str, self.questions), *self.guesses, *describe(self.suspicions, most_rows=10))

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
    answers: str | Path | bytes | None = None,
) -> Equipment:
    """Reads an object from a path, a file's bytes or a frame. A study gives its object.

    `columns` says what headers mean, as in `{"Rate": "failure_rate [1/year]"}`. `defaults` fills
    the parts' blanks. `tree` is "parents", "level", "outline", "indent", "path", "children" or
    "flat". `decimal` is "point" or "comma", and `quantities` is "per_parent" or "total". `rows`
    says "skip" or "keep" of rows by their numbers. `answers` is a file of answers from the
    dashboard, over which the other options prevail. Each guess and each open question is among the
    object's warnings. Raises InputError with every problem.
    """
    choices = with_answers(
        answers, OBJECT, sheet=sheet, columns=columns, tree=tree, decimal=decimal,
        quantities=quantities, rows=rows, defaults=defaults,
    )  # fmt: skip
    return read_file(source, choices).required()


def read_file(source: Source, choices: Choices) -> Reading:
    return read(Book(source, choices.vocabulary()), choices)


@without_collecting()
def read(book: Book, choices: Choices, known_ids: Iterable[str] = ()) -> Reading:
    """Raises InputError only where no table is found, or a choice does not fit the file.

    `known_ids` are those of an object to which the rows will be added.
    """
    with Options() as options:
        if choices.tree is not None:
            options.choice("tree", choices.tree, list(TREE_FORMS))
        if choices.quantities is not None:
            options.choice("quantities", choices.quantities, list(counts.QUANTITIES))
    sheet, draft = read_columns(book, choices)
    suspicions = [] if draft.found.grid.exact else damaged_ids(draft)
    clean_cells(draft, choices.decimal_mark())
    wearing = merge_modes(draft)
    form = choices.tree or guess_form(draft)
    build_tree(draft, form)
    _set_aside_other_needs(draft, known_ids)
    counts.count_references(draft)
    leave_out_absent(draft)
    counts.count_amounts_as_one(draft)
    quantities = counts.per_parent(draft, choices.quantities)
    read_votes(draft)
    counts.share_total_rates(draft)
    read_ages(draft)
    share_shelves(draft)
    add_wearing(draft, wearing)
    reading = reading_of(draft, sheet, form, choices)
    table, notes = fill_defaults(reading.table, choices.defaults)
    table, more = fill_defaults(table, choices.filled, needed_only=True, recorded=True)
    return replace(
        reading, table=table, guesses=(*reading.guesses, *notes, *more),
        suspicions=tuple(suspicions), quantities=quantities,
    )  # fmt: skip


def read_columns(book: Book, choices: Choices) -> tuple[str, Draft]:
    """The sheet's name, and its table with the columns named but the cells as they were."""
    vocabulary = choices.vocabulary()
    sheet, guesses = book.choose_sheet(choices.sheet, vocabulary)
    found = find_object_table(book.grid(sheet), vocabulary, choices.header_row)
    found = with_staircase_joined(replace(found, guesses=guesses + found.guesses))
    meanings = assign_meanings(found, choices.columns)
    shorter, questions = without_other_rows(meanings, choices.rows, choices.marks)
    left_out = set(found.rows).difference(shorter.rows) if shorter.rows is not found.rows else set()
    if left_out:
        # A comment with commas in it may have made columns of its own.
        columns = {
            h: c for h, c in shorter.columns.items() if any(c) or not h.startswith("Column ")
        }
        shorter = replace(shorter, columns=columns or shorter.columns)
        meanings = assign_meanings(shorter, choices.columns)
    draft = Draft(meanings, choices.rows)
    draft.questions += questions
    draft.left_out |= left_out
    with_roles = (header for header, meaning in meanings.used.items() if meaning.name != OUTLINE)
    draft.marked.update(filter(recognise, with_roles))
    if not meanings.used:
        headers = listing([quoted(header) for header in draft.found.columns])
        message = (
            f"No column is known among {headers}. Put headers such as id, parent and mean_life "
            'above the table, or say what yours mean, as with --column "Header=id".'
        )
        draft.problems.append(Problem(message, row=found.header_row or None))
    return sheet, draft


def reading_of(draft: Draft, sheet: str, form: str, choices: Choices) -> Reading:
    found, meanings, table = draft.found, draft.meanings, draft.table()
    implausible = () if found.grid.exact else doubts(draft, table, choices.recalled)
    return Reading(
        table,
        found,
        sheet,
        form,
        meanings.used,
        (*found.guesses, *meanings.guessed(), *draft.guesses),
        (*found.problems, *meanings.problems, *draft.problems),
        questions=(*draft.questions, *implausible),
        used=frozenset({*meanings.used, *draft.explained, draft.part_numbers}),
        left_out=tuple(sorted(draft.left_out)),
    )


def _set_aside_other_needs(draft: Draft, known_ids: Iterable[str]) -> None:
    """ "Needs" may hold grease. That shows once the rows have their ids."""
    header, cells = draft.header("needs"), set(draft.cells.get("needs", ())) - {""}
    if not cells or draft.found.grid.exact or header in draft.meanings.given:
        return
    ids = {*draft.column("id"), *known_ids}
    if not any(names_a_row(cell, ids) for cell in cells):
        draft.set_aside("needs", marked=True)
        why = ": none of its cells holds the id of a row"
        draft.questions.append(about_column(header, why, means(header, "needs", "Use as needs")))
