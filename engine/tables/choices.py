"""What the user has said about a file, and the small file that keeps it for the next export."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from engine.errors import InputError, Problem, TooNew, quoted
from engine.options import Options
from engine.tables.files.sources import bytes_of
from engine.tables.files.table_finding import Found, Vocabulary
from engine.tables.recognition.decimal_marks import DECIMAL_MARKS
from engine.tables.recognition.forms.tree_forms import TREE_FORMS
from engine.tables.recognition.other_rows import mark_of
from engine.tables.recognition.questions import UNUSED, Answer
from engine.tables.recognition.roles import INSTALLED, REPEATABLE
from engine.tables.recognition.wordings import column_named
from engine.tables.recognition.words import key_of

OBJECT, FIELD_DATA = "an object", "field data"
# Among the user's words for events, these stand for all that are not known, and for no word.
THE_REST, BLANK = "*", "(blank)"
_FORMAT, _VERSION = "reliatree-answers", 1
# The period and the rows' numbers are not kept: the next export has its own.
_KEPT_TEXTS = ("sheet", "tree", "decimal", "quantities", "usage", "dates")
_KEPT_MAPPINGS = ("columns", "filled", "marks", "events", "silent")


@dataclass(frozen=True)
class Choices:
    """The options of `load` and `fit` with these names. Whatever is left out is guessed."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    tree: str | None = None
    decimal: str | None = None
    quantities: str | None = None
    rows: Mapping[int, str] = field(default_factory=dict)
    # As `rows`, but by their words as `mark_of` gives them, and only for rows that are in doubt.
    marks: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, object] = field(default_factory=dict)
    # As `defaults`, but only for the blanks that need a value, as the dashboard fills them.
    filled: Mapping[str, str] = field(default_factory=dict)
    usage: str | None = None
    dates: str | None = None
    since: str | None = None
    until: str | None = None
    events: Mapping[str, str] = field(default_factory=dict)
    silent: Mapping[str, str] = field(default_factory=dict)
    # The headers among `columns` that were answered for an earlier file, which may have differed.
    recalled: frozenset[str] = field(default=frozenset(), compare=False)

    def with_column(self, header: str, target: str) -> "Choices":
        """A column that had the same meaning gives it up."""
        name = target.partition(" ")[0]
        columns = {
            other: UNUSED if meaning.partition(" ")[0] == name not in REPEATABLE else meaning
            for other, meaning in self.columns.items()
        }
        tree = None if name == "parent" or name in TREE_FORMS else self.tree
        recalled = self.recalled - {key_of(str(header))}
        return replace(self, columns=columns | {header: target}, tree=tree, recalled=recalled)

    def answered(self, answer: Answer) -> "Choices":
        value: Any = answer.value
        if answer.keys:
            value = {**getattr(self, answer.option), **dict.fromkeys(answer.keys, value)}
        choices = replace(self, **{answer.option: value})
        if answer.option == "columns":
            choices = self.with_column(str(answer.keys[0]), answer.value)
        for other in answer.also:
            choices = choices.answered(other)
        return choices

    def vocabulary(self, known: Vocabulary = column_named) -> Vocabulary:
        given = {key_of(str(header)): str(header) for header in self.columns}
        return (lambda h: known(h) or given.get(key_of(h[:200]), "")) if given else known

    def decimal_mark(self) -> str | None:
        if self.decimal is None:
            return None
        marks = {name: mark for mark, name in DECIMAL_MARKS.items()}
        with Options() as options:
            name = DECIMAL_MARKS.get(self.decimal, self.decimal)
            name = options.choice("decimal", name, list(marks))
        return marks[name]


def with_answers(answers: str | Path | bytes | None, kind: str, **options: Any) -> Choices:
    """The `options` that are given, over those in a file of answers for a table of this `kind`."""
    kept = Choices() if answers is None else _kept(bytes_of(answers), kind)
    given = {name: value for name, value in options.items() if value is not None}
    for header, target in given.get("columns", {}).items() if kept.columns else ():
        kept = kept.with_column(header, str(target or UNUSED))
    for name in given.keys() & set(_KEPT_MAPPINGS):
        given[name] = {**getattr(kept, name), **given[name]}
    return replace(kept, **given)


def answers_text(choices: Choices, found: Found, kind: str) -> str:
    """Those of the choices that hold for the next export too, as a file; "" if none does."""
    places = {row: place for place, row in enumerate(found.grid.rows)} if choices.rows else {}
    marks = {mark_of(found.grid.row(places[r])): w for r, w in choices.rows.items() if r in places}
    # Ages are worked out anew each time.
    columns = {h: re.sub(rf"^({INSTALLED}) \[.*", r"\1", m) for h, m in choices.columns.items()}
    choices = replace(choices, columns=columns, marks={**choices.marks, **marks})
    kept = {name: v for name in (*_KEPT_TEXTS, *_KEPT_MAPPINGS) if (v := getattr(choices, name))}
    document = {"format": _FORMAT, "version": _VERSION, "for": kind, "answers": kept}
    return json.dumps(document, ensure_ascii=False, indent=1) if kept else ""


def suiting(kept: Choices, found: Found, sheet: str, sheets: Sequence[str]) -> Choices:
    """Another visitor's answers, without their values for blanks or any word this file lacks."""
    grid, is_elsewhere = found.grid, kept.sheet != sheet and kept.sheet in sheets
    cells = {cell.casefold() for column in grid.columns for cell in set(column)} | {BLANK}
    marks = set(map(mark_of, zip(*grid.columns, strict=True))) if kept.marks else set()

    def is_here(header: str, target: str) -> bool:
        name, _, values = target.removesuffix("]").partition(" [")
        named = values.casefold().split(",") if name in REPEATABLE and values else []
        return (is_elsewhere or header in found.columns) and cells >= set(map(str.strip, named))

    return replace(
        kept,
        sheet=kept.sheet if is_elsewhere else None,
        filled={},
        columns={h: target for h, target in kept.columns.items() if is_here(h, target)},
        marks={mark: word for mark, word in kept.marks.items() if mark in marks},
        events={word: kind for word, kind in kept.events.items() if word.casefold() in cells},
        silent={a: w for a, w in kept.silent.items() if a.casefold() in cells},
    )


def _kept(data: bytes, kind: str) -> Choices:
    def fault(text: str) -> Problem:
        return Problem(f"{text} Download the answers again from the dashboard.", "answers")

    try:
        document = json.loads(data)
        is_ours, version = document["format"] == _FORMAT, document["version"]
    except (ValueError, TypeError, KeyError, RecursionError):
        is_ours, version = False, None
    if not is_ours or type(version) is not int or version < 1:
        raise InputError(fault("This is not a file of answers."))
    if version > _VERSION:
        message = (
            f"These answers have format version {version}, and this Reliatree reads up to version "
            f"{_VERSION}. Update Reliatree to use them."
        )
        raise TooNew(Problem(message, "answers"))
    if document.get("for") != kind or not isinstance(document.get("answers"), dict):
        raise InputError(fault(f"This file holds no answers for {kind}."))
    for name, value in document["answers"].items():
        texts = [*value.values()] if name in _KEPT_MAPPINGS and isinstance(value, dict) else None
        texts = [value] if name in _KEPT_TEXTS else texts
        is_sound = texts is not None and all(isinstance(text, str) for text in texts)
        if not is_sound or (name == "filled" and value.keys() - {"mean_life", "replace_time"}):
            raise InputError(fault(f"The answer {quoted(name)} is damaged or not known."))
    kept = Choices(**document["answers"])
    # "All the rest" was said of another file's words. A new one must be asked about.
    return replace(
        kept,
        events={word: kind for word, kind in kept.events.items() if word != THE_REST},
        silent={asset: word for asset, word in kept.silent.items() if asset != THE_REST},
        recalled=frozenset(map(key_of, kept.columns)),
    )
