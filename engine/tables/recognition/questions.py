"""What a reader cannot decide, with the options that settle it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError, Problem, listing, quoted

UNUSED = "unused"
SKIP, KEEP = "skip", "keep"
_FLAGS = {"columns": "--column", "rows": "--row", "events": "--event"}


class Routine(str):
    """A note that most files get, and that the commands therefore cut short."""

    __slots__ = ()


@dataclass(frozen=True)
class Answer:
    """Sets one of the `Choices` to `value`; where that is a mapping, for each of the `keys`."""

    label: str
    option: str
    value: str
    keys: tuple[str | int, ...] = ()
    also: tuple["Answer", ...] = ()

    @property
    def arguments(self) -> list[str]:
        """For the command line."""
        keys = [",".join(map(str, self.keys))] if self.option == "rows" else self.keys
        values = [f"{key}={self.value}" for key in keys] or [self.value]
        flag = _FLAGS.get(self.option, f"--{self.option}")
        own = [piece for value in values for piece in (flag, value)]
        return own + [piece for answer in self.also for piece in answer.arguments]

    @property
    def flag(self) -> str:
        """As it is typed in a shell."""
        escaped = (re.sub(r'["$`\\]', r"\\\g<0>", piece) for piece in self.arguments)
        return " ".join(p if re.fullmatch(r"[\w-]+|[\d,]+=\w+", p) else f'"{p}"' for p in escaped)


@dataclass(frozen=True)
class Question:
    """Where the file can be used as it is read now, the last answer confirms that reading."""

    text: str
    answers: tuple[Answer, ...]

    def __str__(self) -> str:
        return " ".join([self.text, *(f"{a.label}: {a.flag}." for a in self.answers)])

    def to_dict(self) -> dict[str, Any]:
        answers = [{"label": a.label, "arguments": a.arguments} for a in self.answers]
        return {"text": self.text, "answers": answers}


class Refusal(InputError):
    """Its `questions` may lead out of it, or else the one of the `Choices` called `option`."""

    def __init__(
        self,
        problems: str | Problem | Iterable[Problem],
        questions: Iterable[Question] = (),
        option: str = "",
    ) -> None:
        super().__init__(problems)
        self.questions, self.option = tuple(questions), option

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *map(str, self.questions)])


def means(header: str, target: str, label: str, *also: Answer) -> Answer:
    return Answer(label, "columns", target, (header,), also)


def about_column(header: str, why: str, *uses: Answer) -> Question:
    """`why` completes "The column is not used"."""
    text = f"The column {quoted(header)} is not used{why}."
    return Question(text, (*uses, means(header, UNUSED, "Leave unused")))


def about_meaning(header: str, doubt: str, ways: Mapping[str, str], unit: str = "") -> Question:
    """`doubt` completes the header, and `ways` gives the label of each meaning that it may have."""
    ending = f" [{unit}]" * bool(unit)
    answers = (means(header, name + ending, label) for name, label in ways.items())
    return Question(f"{quoted(header)} {doubt}.", tuple(answers))


def about_unit(text: str, header: str, name: str, units: Iterable[str]) -> Question:
    words = {"h": "hours", "min": "minutes", "1/h": "per hour"}
    labels = {unit: f"Read as {words.get(unit, unit.replace('1/', 'per '))}" for unit in units}
    answers = (means(header, f"{name} [{unit}]", label) for unit, label in labels.items())
    return Question(f"{text} Which unit is it in?", tuple(answers))


def about_rows(rows: Sequence[int], labels: Sequence[str], doubt: str) -> Question:
    """`doubt` completes "Row 7", and has to suit several rows too, as "may be a total" does."""
    words = {"Leave out": SKIP, "Keep": KEEP}
    answers = tuple(Answer(label, "rows", word, tuple(rows)) for label, word in words.items())
    return Question(f"The file's {rows_named(rows, labels)} {doubt}.", answers)


def about_faults(problems: Iterable[Problem]) -> list[Question]:
    """Of those that are mistakes, and not only open to another option."""
    faults = (p for p in problems if "Correct" in p.message or "as with --" not in p.message)
    rows = sorted({problem.row for problem in faults if problem.row})
    text = f"The rest of the file can be read without {rows_named(rows)}."
    return [Question(text, (Answer("Set aside", "rows", SKIP, tuple(rows)),))] if rows else []


def rows_named(rows: Sequence[int], labels: Sequence[str] = ()) -> str:
    names = [f"{row} ({quoted(label)})" for row, label in zip(rows, labels, strict=False)]
    return f"row{'s' * (len(rows) > 1)} {listing(names or list(map(str, rows)))}"
