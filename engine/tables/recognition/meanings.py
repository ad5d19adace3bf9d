"""Which of a file's columns stands for which of ours, and what the user has said of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.model import COLUMNS
from engine.tables.files.json_table import NOT_USED
from engine.tables.files.table_finding import Found
from engine.tables.recognition.headers import FRACTION, Meaning, key_of, recognise, unit_ending
from engine.tables.recognition.questions import UNUSED, Question
from engine.tables.recognition.roles import REPEATABLE, ROLES, STAND_INS
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import worded

TARGETS = (*COLUMNS, *ROLES)


@dataclass
class Meanings:
    """`used` maps the file's headers to their meanings; no two mean the same column."""

    language: str
    used: dict[str, Meaning] = field(default_factory=dict)
    # Headers whose meaning the user gave.
    given: set[str] = field(default_factory=set)
    guesses: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # Headers that would be used or asked about, had the user not said that they are unused.
    declined: set[str] = field(default_factory=set)
    # A table as we save it. It keeps the meaning that it had, so a suspicion is only a question.
    is_ours: bool = False

    def header_for(self, name: str) -> str | None:
        header = next((h for h, meaning in self.used.items() if meaning.name == name), None)
        return header or next(filter(None, map(self.header_for, STAND_INS.get(name, ()))), None)

    def free(self, found: Found) -> list[str]:
        """The headers that have no meaning yet, and may get one."""
        taken = self.given.union(self.used)
        return [h for h in found.columns if h not in taken and not h.endswith(NOT_USED)]

    def guessed(self) -> list[str]:
        """A sentence on every header that is not simply our own."""
        pairs = [
            f"{quoted(header)} as {_with_assumed_unit(meaning)}"
            for header, meaning in self.used.items()
            if meaning.rank and header not in self.given and meaning.name not in (LEVEL, OUTLINE)
        ]
        return (
            [f"Columns are read as follows: {'; '.join(pairs)}."] if pairs else []
        ) + self.guesses


def find_header_named(wanted: str, headers: list[str]) -> str:
    """The header that the user means, in any case and spacing."""
    alike = [header for header in headers if key_of(header) == key_of(wanted)]
    if wanted in headers or alike:
        return wanted if wanted in headers else alike[0]
    names = listing([quoted(header) for header in headers], most=30)
    hint = suggestion(wanted, headers)
    raise InputError(Problem(f"No header is {quoted(wanted)}.{hint} There are {names}.", "columns"))


def take_given(found: Found, given: Mapping[str, str], meanings: Meanings) -> None:
    problems: list[Problem] = []
    for wanted, target in given.items():
        try:
            header = find_header_named(str(wanted), list(found.columns))
            meanings.given.add(header)
            if (target := str(target or UNUSED).strip()) != UNUSED:
                meanings.used[header] = _given_meaning(found, header, target, meanings)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)


def _given_meaning(found: Found, header: str, target: str, meanings: Meanings) -> Meaning:
    role, _, detail = (part.strip() for part in target.partition("["))
    meaning = Meaning(role, detail.removesuffix("]")) if role in ROLES else recognise(target)
    if meaning is None:
        hint = suggestion(target, TARGETS) or f" Choose one of {', '.join(TARGETS)} or {UNUSED}."
        raise InputError(Problem(f"{quoted(target)} is not one of our columns.{hint}", "columns"))
    other = next((h for h, used in meanings.used.items() if used.name == meaning.name), None)
    if other and meaning.name not in REPEATABLE:
        message = f"{quoted(other)} and {quoted(header)} both mean {meaning.name}. Keep one."
        raise InputError(Problem(message, "columns"))
    if meaning.unit == FRACTION:
        return replace(meaning, unit="")
    if meaning.unit or meaning.kind not in ("duration", "rate", "number"):
        return meaning
    # With no unit given, the one in the file's header still holds.
    text = f"{found.repeats.get(header, header)} {found.units.get(header, '')}".strip()
    own = recognise(text, meanings.language)
    if own and own.kind == meaning.kind:
        return replace(meaning, unit=own.unit)
    guess = worded(text, meanings.language)
    unit = guess.meaning.unit if guess and guess.meaning.kind == meaning.kind else ""
    if unit := unit or unit_ending(meaning, text, meanings.language):
        meanings.guesses.append(f"{quoted(header)} is read in {unit}, as it says.")
    return replace(meaning, unit=unit)


def _with_assumed_unit(meaning: Meaning) -> str:
    assumed = {"duration": "hours", "rate": "failures per hour"}.get(meaning.kind)
    if assumed and not meaning.unit:
        return f"{meaning.name}, taken to be in {assumed}"
    return meaning.header
