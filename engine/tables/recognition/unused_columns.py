"""Uses each suspicious column, with the guess shown, or asks about it."""

from collections.abc import Collection

from engine.errors import quoted
from engine.tables.files.table_finding import Found
from engine.tables.recognition.defaults import LIVES
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import about_column
from engine.tables.recognition.roles import OF_THE_MODE, REFERENCES, REPEATABLE
from engine.tables.recognition.suspicions import suspicion_of
from engine.tables.recognition.suspicions.suspect import Suspect, Suspicion
from engine.tables.recognition.wordings import Trust, worded

# What other columns are judged by comes first.
_FIRST = (LIVES, tuple(OF_THE_MODE.values()), ("replace_time",), ("quantity",))
_SAME = {"failure_rate": "mean_life", REFERENCES: "quantity"}
# A wide table has many columns of small numbers, and a long list of questions is not read.
_MOST_OF_A_KIND = 3


def take_worded(found: Found, meanings: Meanings, names: Collection[str]) -> None:
    """For each of these names, the one column whose header and cells surely mean it."""
    guesses = {header: worded(header) for header in meanings.free(found)}
    headers = [h for h, guess in guesses.items() if guess and guess.meaning.name in names]
    _take(_suspicions(found, meanings, headers), meanings)


def judge_unused(found: Found, meanings: Meanings) -> None:
    for names in _FIRST:
        take_worded(found, meanings, names)
    suspicions = _suspicions(found, meanings, meanings.free(found))
    _take(suspicions, meanings)
    left = _suspicions(found, meanings, [h for h in suspicions if h not in meanings.used])
    kinds: dict[str, list[str]] = {}
    for header, suspicion in left.items():
        kinds.setdefault(suspicion.meaning.name, []).append(header)
    kinds.pop("name", None)
    for headers in kinds.values():
        for header in sorted(headers, key=lambda h: -left[h].trust)[:_MOST_OF_A_KIND]:
            text = f"The column {quoted(header)} is not used{left[header].why}."
            answers = left[header].answers or (left[header].meaning.header,)
            meanings.questions.append(about_column(header, text, *answers))
    unused = [header for header in found.columns if header in meanings.given - meanings.used.keys()]
    meanings.declined.update(_suspicions(found, meanings, unused))


def _suspicions(found: Found, meanings: Meanings, headers: list[str]) -> dict[str, Suspicion]:
    suspicions = {header: suspicion_of(Suspect(found, meanings, header)) for header in headers}
    return {header: suspicion for header, suspicion in suspicions.items() if suspicion}


def _take(suspicions: dict[str, Suspicion], meanings: Meanings) -> None:
    rivals: dict[str, list[str]] = {}
    for header, suspicion in suspicions.items():
        name = suspicion.meaning.name
        if suspicion.trust > Trust.POSSIBLE and not meanings.is_ours:
            kind = header if name in REPEATABLE else _SAME.get(name, name)
            rivals.setdefault(kind, []).append(header)
    for headers in rivals.values():
        trust = max(suspicions[header].trust for header in headers)
        best, *equals = (header for header in headers if suspicions[header].trust == trust)
        if not equals or suspicions[best].meaning.name == "name":
            meanings.used[best] = suspicions[best].meaning
