"""What the commands say about a file on standard error: questions first, and never too much."""

import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from engine.errors import InputError, describe

if TYPE_CHECKING:
    from engine.tables import Question

# Together, about a screenful.
_MOST_QUESTIONS, _MOST_LINES, _MOST_CHARACTERS = 4, 10, 2000
# The first routine note says how the columns are read.
_ROUTINE_WIDTHS, _FLAG_WIDTH = (320, 140), 400
_ALL = "--verbose prints all"


def warn(warnings: Iterable[str]) -> None:
    _say(f"Warning: {warning}" for warning in warnings)


def tell(questions: Sequence["Question"], notes: Sequence[str], verbose: bool) -> None:
    from engine.tables import Routine

    _ask(questions, verbose)
    routine = [note for note in notes if isinstance(note, Routine)]
    _say(_few([f"Warning: {note}" for note in notes if note not in routine], verbose))
    if verbose or not routine:
        _say(f"Note: {note}" for note in routine)
        return
    for line, width in zip((routine[0], " ".join(routine[1:])), _ROUTINE_WIDTHS, strict=True):
        shown = textwrap.shorten(line, width, placeholder=f" … ({_ALL})")
        _say([f"Note: {shown}"] * bool(line))


def refuse(error: InputError, verbose: bool) -> None:
    _ask(getattr(error, "questions", ()), verbose)
    faults = [problem for problem in error.problems if not problem.message.startswith("Note: ")]
    notes = [problem.message for problem in error.problems if problem.message.startswith("Note: ")]
    kinds = len({(problem.column, problem.message) for problem in faults if problem.row})
    most_rows = len(faults) if verbose else max(80 // max(kinds, 1), 5)
    _say(_few(describe(faults, most_rows), verbose))
    _say(_few(notes, verbose, most=3))


def _ask(questions: Sequence["Question"], verbose: bool) -> None:
    shown = questions if verbose else questions[:_MOST_QUESTIONS]
    for question in shown:
        _say([f"Question: {question.text}"])
        for answer in question.answers:
            is_long = len(answer.flag) > _FLAG_WIDTH and not verbose
            _say([f"    {answer.label}: {f'a long option ({_ALL})' if is_long else answer.flag}"])
    _say([f"... and {len(questions) - len(shown):,} more ({_ALL})"] * (len(shown) < len(questions)))
    _say([""] * bool(questions))


def _few(lines: list[str], verbose: bool, most: int = _MOST_LINES) -> list[str]:
    count = len(lines) if verbose else min(len(lines), most)
    while not verbose and count > 1 and sum(map(len, lines[:count])) > _MOST_CHARACTERS:
        count -= 1
    return lines[:count] + [f"... and {len(lines) - count:,} more ({_ALL})"] * (count < len(lines))


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
