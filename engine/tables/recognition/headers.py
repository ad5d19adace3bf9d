"""What a single header means: which column, and in which unit."""

import math
import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from engine.model import COLUMNS, hours_in, is_label, rate_in, split_header
from engine.tables.files.json_table import NOT_USED
from engine.tables.recognition.roles import ROLES
from engine.tables.recognition.vocabulary import SYNONYMS
from engine.tables.recognition.words import LONGEST, key_of, words_of

# How to say that a column is not in per cent, whatever its header says.
FRACTION = "fraction"
UNITS = {
    "duration": ("h", "min", "days", "weeks", "months", "years"),
    "rate": ("1/h", "1/day", "1/year", "per 1000 hours", "per million hours", "FIT"),
    "number": (FRACTION, "%"),
}

UNIT_HEADER = re.compile(r".*(units?|uom|едизм|единицаизмерения|одвим|одиницявиміру)\d*")

_FILLERS = re.compile(
    r"\b(in|each|predicted|estimated|average|avg|mean|per (unit|item|part|piece))\b"
    r"|^\W*[ву] (?=\w+ах\b)",
    re.IGNORECASE,
)
_HOUR_OR_YEAR = re.compile(r"\bгод\b\.?", re.IGNORECASE)
_VAGUE = 100
# Ranks, after those of the known names. A header that only has telling words is WORDED; LIKELY
# after words that we do not know, as in "OREDA failure rate"; POSSIBLE if it is worth a question;
# and CONTRARY for a bound or a sum of the thing, such as "Upper failure rate".
UNKNOWN_UNIT, WORDED, LIKELY, POSSIBLE, CONTRARY = 200, 400, 401, 402, 403


@dataclass(frozen=True)
class Meaning:
    """`name` is a declared column or a role. A lower `rank` is surer; 0 is ours."""

    name: str
    unit: str = ""
    rank: int = 0
    vague: bool = False
    language: str = ""

    @property
    def kind(self) -> str:
        declared = COLUMNS.get(self.name) or ROLES.get(self.name)
        return declared.kind if declared else "text"

    @property
    def label(self) -> str:
        return (COLUMNS.get(self.name) or ROLES[self.name]).label

    @property
    def has_unknown_unit(self) -> bool:
        return UNKNOWN_UNIT <= self.rank < WORDED

    @property
    def header(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


@lru_cache(maxsize=5000)
def recognise(header: str, language: str = "") -> Meaning | None:
    """`language` is that of the other headers, for the units whose meaning depends on it."""
    name, unit = split_header(header)
    if name:
        return Meaning(name, in_language(unit, language))
    if len(header) > LONGEST:
        return None
    words = words_of(header)
    for meaning, rest in words.openings(_meanings()):
        # As in "Mean time to failure (MTTF), h".
        again = (r for m, r in words_of(rest).openings(_meanings()) if m.name == meaning.name)
        rest = next(again, rest)
        if found := with_unit(meaning, rest, meaning.language or language):
            return found
    if (unit := _tidy(words.text)) and rate_in(unit):
        return Meaning("failure_rate", usual_unit("rate", unit), UNKNOWN_UNIT - 1, vague=True)
    return None


def with_unit(meaning: Meaning, rest: str, language: str) -> Meaning | None:
    """`meaning` with the unit in the rest of its header, or None if that rest is no unit."""
    unit = in_language(_tidy(_FILLERS.sub(" ", rest.replace("_", " "))), language)
    if not unit:
        return meaning
    if meaning.kind in ("duration", "rate"):
        if (hours_in if meaning.kind == "duration" else rate_in)(unit):
            return replace(meaning, unit=usual_unit(meaning.kind, unit))
        # Kept, so that validation refuses it: the numbers may well be in cycles or kilometres.
        set_apart = re.match(r"\s*[(\[,]", rest) and not meaning.vague and not unit.isdigit()
        if set_apart and not rest.endswith(NOT_USED):
            return replace(meaning, unit=unit, rank=meaning.rank + UNKNOWN_UNIT)
    elif meaning.kind == "number" and unit.casefold() in ("%", "pct", "percent"):
        return replace(meaning, unit="%")
    elif meaning.kind == "count" and is_label(unit):
        return meaning
    elif meaning.kind == "cost" and is_label(unit.split()[-1].removeprefix("k")):
        return replace(meaning, unit=unit)
    return None


def unit_ending(meaning: Meaning, header: str, language: str = "") -> str:
    """The known unit that any header ends with, as in "Outage days", or ""."""
    words = words_of(header)
    endings = (with_unit(replace(meaning, vague=True), rest, language) for rest in words.endings())
    # "Rate A" is no rate per annum.
    is_letter = re.search(r"[ _][adswy]$", words.text, re.IGNORECASE)
    return next((m.unit for m in endings if m and m.unit and not is_letter), "")


def usual_unit(kind: str, unit: str) -> str:
    """The same unit as we would write it."""
    size_of = hours_in if kind == "duration" else rate_in
    size = size_of(unit) or math.nan
    return next((u for u in UNITS[kind] if math.isclose(size_of(u) or 0, size)), unit)


def in_language(text: str, language: str) -> str:
    """Settles "год", which is a year in Russian and an hour in Ukrainian."""
    word = {"ru": "year", "uk": "h"}.get(language)
    return _HOUR_OR_YEAR.sub(word, text) if word else text


def language_of(headers: list[str]) -> str:
    languages = {meaning.language for meaning in map(recognise, headers) if meaning} - {""}
    return languages.pop() if len(languages) == 1 else ""


def _tidy(rest: str) -> str:
    return " ".join(re.sub(r"[()\[\]{}]", " ", rest).split()).strip(" ,;:.-*=")


@cache
def _meanings() -> dict[str, Meaning]:
    meanings = {key_of(column.label): Meaning(name, rank=1) for name, column in COLUMNS.items()}
    meanings |= {key_of(name): Meaning(name) for name in COLUMNS}
    for language, synonyms in SYNONYMS.items():
        for name, words in synonyms.items():
            sure, _, vague = (filter(None, map(key_of, p.split(","))) for p in words.partition("?"))
            for rank, key in [*enumerate(sure, start=2), *enumerate(vague, start=_VAGUE)]:
                telling = "" if language == "en" or key in meanings else language
                first = meanings.get(key, Meaning(name, rank=rank, vague=rank >= _VAGUE))
                meanings[key] = replace(first, language=telling)
    return meanings
