"""What the reader cannot decide, with the options that settle it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.errors import listing
from engine.model import COLUMNS
from engine.tables.recognition.roles import FITTED, NOT_FITTED, ROLES

UNUSED = "unused"
SKIP, KEEP = "skip", "keep"

_MOST_ROWS_NAMED = 20


@dataclass(frozen=True)
class Answer:
    """Sets `option` to `value`; for columns and rows, that of each of the `keys`."""

    label: str
    option: Literal["columns", "rows", "tree", "quantities"]
    value: str
    keys: tuple[str | int, ...] = ()
    # Completes "If". Blank for the answer that leaves the reading as it is.
    condition: str = ""

    @property
    def flag(self) -> str:
        if self.option == "columns":
            header = str(self.keys[0]).replace('"', '\\"')
            return f'--column "{header}={self.value}"'
        if self.option == "rows":
            return f"--row {','.join(map(str, self.keys[:_MOST_ROWS_NAMED]))}={self.value}"
        return f"--{self.option} {self.value}"


@dataclass(frozen=True)
class Question:
    """The last answer confirms the present reading."""

    text: str
    answers: tuple[Answer, ...]

    @property
    def header(self) -> str | None:
        last = self.answers[-1]
        return str(last.keys[0]) if last.option == "columns" else None

    @property
    def warning(self) -> str:
        ways = (f"If {a.condition}, say so, as with {a.flag}." for a in self.answers[:-1])
        return " ".join([self.text, *ways])


def meaning_answer(header: str, target: str, label: str = "", condition: str = "") -> Answer:
    name, _, unit = target.partition(" ")
    known = COLUMNS[name].label if name in COLUMNS else ROLES[name].label
    label = label or f"Use as {known[0].lower()}{known[1:]} {unit}".strip()
    return Answer(label, "columns", target, (header,), condition or f"it means {name}")


def about_column(header: str, text: str, *answers: str | Answer) -> Question:
    """An answer may be just the meaning that the unused column could have."""
    uses = [meaning_answer(header, a) if isinstance(a, str) else a for a in answers]
    drops_rows = uses[0].value.startswith((FITTED, NOT_FITTED))
    label = "Keep all rows" if drops_rows else "Leave unused"
    return Question(text, (*uses, Answer(label, "columns", UNUSED, (header,))))


def about_rows(rows: Sequence[int], labels: Sequence[str], kind: str) -> Question:
    """Rows that are read as parts, and may be `kind`, such as "a total"."""
    named = listing([f"{row} ({label})" for row, label in zip(rows, labels, strict=True)], 5)
    one = len(rows) == 1
    text = f"Row {named} is read as a part." if one else f"Rows {named} are read as parts."
    condition = f"{'it' if one else 'each'} is {kind}"
    return Question(
        f"{text} {'It' if one else 'Each'} may be {kind}.",
        (
            Answer("Leave out", "rows", SKIP, tuple(rows), condition),
            Answer("Keep", "rows", KEEP, tuple(rows)),
        ),
    )
