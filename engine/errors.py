"""Bad input, reported by row and column."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One fault and the way out of it. For a setting, `column` is the setting's name."""

    message: str
    column: str | None = None
    row: int | None = None
    id: str | None = None

    def __str__(self) -> str:
        return describe([self])[0]


class InputError(ValueError):
    """The table, the file or a setting cannot be used. `problems` lists every reason."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(describe(self.problems))


class TooNew(InputError):
    """A later release wrote it, so it is not damaged."""


def describe(problems: Iterable[Problem], most_rows: int = 200) -> list[str]:
    """One line per kind of fault, naming the rows that have it."""
    kinds: dict[tuple[str | None, str], list[Problem]] = {}
    for problem in problems:
        kinds.setdefault((problem.column, problem.message), []).append(problem)
    lines = []
    for (column, message), alike in kinds.items():
        rows = [f"{p.row} ({shorten(p.id)})" if p.id else str(p.row) for p in alike if p.row]
        if rows:
            place = "Row " if len(rows) == 1 else f"{len(rows):,} rows: "
            place += listing(rows, most_rows) + (f", column {column}" if column else "")
        else:
            place = column or ""
        lines.append(f"{place}: {message}" if place else message)
    return lines


def listing(items: Sequence[str], most: int = 10) -> str:
    """The items with commas, cut off with a count of the rest."""
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def shorten(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def quoted(text: object) -> str:
    return f'"{shorten(str(text))}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or nothing. It starts with a space."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=0.5)
    return f" Did you mean {quoted(by_folded[nearest[0]])}?" if nearest else ""
