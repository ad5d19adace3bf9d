"""Which of a file's columns stands for which of ours, and what the user has said of them."""

from collections.abc import Mapping
from dataclasses import replace

from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.tables.files.json_table import NOT_USED
from engine.tables.files.table_finding import Found
from engine.tables.recognition.columns import Column
from engine.tables.recognition.headers import (
    FRACTION,
    WORDED,
    Meaning,
    language_of,
    recognise,
    unit_ending,
)
from engine.tables.recognition.questions import UNUSED, Question, Routine
from engine.tables.recognition.roles import (
    LEVEL,
    OUTLINE,
    REPEATABLE,
    ROLES,
    STAND_INS,
    TARGETS,
    TREES,
)
from engine.tables.recognition.wordings import meaning_of
from engine.tables.recognition.words import key_of


class Meanings:
    """`used` maps the file's headers to their meanings; no two mean the same column."""

    def __init__(self, found: Found, given: Mapping[str, str] | None = None) -> None:
        self.found, self.language = found, language_of(list(found.columns))
        self.columns = {header: Column(found, header) for header in found.columns}
        self.used: dict[str, Meaning] = {}
        # What the user has said that headers mean.
        self.given = given_columns(found, given or {})
        self.problems: list[Problem] = []
        self.questions: list[Question] = []
        # Headers that would be used or asked about, had the user not said that they are unused.
        self.declined: set[str] = set()
        # A table as we save it. It keeps its meaning, so a suspicion is only a question.
        self.is_ours = found.grid.exact
        for header, target in self.given.items():
            if target != UNUSED:
                self.used[header] = self._given_meaning(header, target)

    def take(self, column: Column, name: str) -> None:
        self.used[column.header] = Meaning(name, rank=WORDED)

    def header_for(self, *names: str) -> str:
        """Of the first of these that a column means, or ""."""
        headers = {meaning.name: header for header, meaning in reversed(self.used.items())}
        wanted = (each for name in names for each in (name, *STAND_INS.get(name, ())))
        return next((headers[name] for name in wanted if name in headers), "")

    def column(self, *names: str) -> Column | None:
        return self.columns.get(self.header_for(*names))

    def cells(self, *names: str) -> list[str]:
        return self.found.columns.get(self.header_for(*names), [])

    def lacks(self, *names: str) -> bool:
        return not self.header_for(*names)

    @property
    def has_tree(self) -> bool:
        return not self.lacks(*TREES)

    @property
    def free(self) -> list[Column]:
        """The columns that have no meaning yet, and may get one."""
        taken = {*self.given, *self.used}
        return [c for h, c in self.columns.items() if h not in taken and not h.endswith(NOT_USED)]

    def guessed(self) -> list[str]:
        """A sentence on every header that is not simply our own."""
        assumed = {"duration": ", taken to be in hours", "rate": ", taken to be per hour"}
        pairs = [
            f"{quoted(header)} as {m.header}{assumed.get(m.kind, '') * (not m.unit)}"
            for header, m in self.used.items()
            if m.name not in (LEVEL, OUTLINE)
            and (m.unit and "[" not in self.given[header] if header in self.given else m.rank)
        ]
        return columns_read(pairs)

    def _given_meaning(self, header: str, target: str) -> Meaning:
        role, _, detail = (part.strip() for part in target.partition("["))
        meaning = Meaning(role, detail.removesuffix("]")) if role in ROLES else recognise(target)
        if meaning is None:
            hint = suggestion(target, TARGETS) or f" Choose one of {', '.join(TARGETS)} or unused."
            message = f"{quoted(target)} is not one of our columns.{hint}"
            raise InputError(Problem(message, "columns"))
        other = next((h for h, used in self.used.items() if used.name == meaning.name), None)
        if other and meaning.name not in REPEATABLE:
            message = f"{quoted(other)} and {quoted(header)} both mean {meaning.name}. Keep one."
            raise InputError(Problem(message, "columns"))
        if meaning.unit or meaning.kind not in ("duration", "rate", "number"):
            return replace(meaning, unit="") if meaning.unit == FRACTION else meaning
        # With no unit given, the one in the file's header still holds.
        text = f"{self.columns[header].written} {self.found.units.get(header, '')}".strip()
        own = meaning_of(text, self.language)
        unit = own.unit if own and own.kind == meaning.kind else ""
        return replace(meaning, unit=unit or unit_ending(meaning, text, self.language))


def columns_read(pairs: list[str]) -> list[str]:
    return [Routine(f"Columns are read as follows: {'; '.join(pairs)}.")] if pairs else []


def given_columns(found: Found, given: Mapping[str, str]) -> dict[str, str]:
    """By the file's own headers, which the user may write in any case and spacing."""
    alike = {key_of(header): header for header in reversed(found.columns)}
    columns, problems = {}, []
    for wanted, target in given.items():
        if header := wanted if wanted in found.columns else alike.get(key_of(str(wanted))):
            columns[header] = str(target or UNUSED).strip()
        else:
            names = listing([quoted(header) for header in found.columns], most=30)
            hint = suggestion(str(wanted), found.columns)
            message = f"No header is {quoted(wanted)}.{hint} There are {names}."
            problems.append(Problem(message, "columns"))
    if problems:
        raise InputError(problems)
    return columns
