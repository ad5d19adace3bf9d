"""The columns and the words of a table of field data."""

import re
from functools import lru_cache

from engine.model import hours_in, plain_characters
from engine.tables import Meaning, key_of, usual_unit, with_unit, word_ends

# A time with a state beside it; or the failures' times and the running units' in two columns.
TIME, FAILURE_TIME, RUNNING_TIME = "time", "failure_time", "running_time"
# In `failed`, yes and 1 mean a failure; in `running` they mean the opposite.
FAILED, RUNNING = "failed", "running"
COUNT, PART = "count", "part"
TIMES = (TIME, FAILURE_TIME, RUNNING_TIME)
ROLES = (*TIMES, FAILED, RUNNING, COUNT, PART)

_HEADERS = {
    TIME: (
        "time, times, age, life, lifetime, duration, operating time, operating hours, run hours, "
        "time in service, hours in service, time to event, state end time, t",
        "время, наработка",
        "час, напрацювання, наробіток",
    ),
    FAILURE_TIME: (
        "failure time, failure times, time to failure, times to failure, hours to failure, ttf, "
        "time between failures, tbf, age at failure, failed at",
        "наработка до отказа, наработка на отказ, время до отказа, время отказа",
        "напрацювання до відмови, наробіток до відмови, час до відмови, час відмови",
    ),
    RUNNING_TIME: (
        "running time, running hours, suspension time, censored time, censoring time",
        "наработка без отказа, наработка до цензурирования",
        "напрацювання без відмови, наробіток без відмови",
    ),
    FAILED: (
        "failed, failure, failures, status, state, event, outcome, result, f or s, f/s, "
        "state f or s, observed",
        "отказ, отказал, отказы, состояние, статус, событие",
        "відмова, відмовив, відмови, стан, подія",
    ),
    RUNNING: (
        "running, still running, censored, right censored, suspended, suspension, suspensions, "
        "survived",
        "работает, цензурировано, приостановка",
        "працює, цензуровано, призупинення",
    ),
    COUNT: (
        "count, quantity, qty, n, number of units, number in state, frequency",
        "количество, кол-во",
        "кількість, к-сть",
    ),
    PART: (
        "part, part number, part no, pn, component, item, model",
        "элемент, деталь, обозначение, наименование",
        "елемент, позначення, найменування",
    ),
}
_ROLES = {
    key_of(header): (role, language)
    for role, lists in _HEADERS.items()
    for language, headers in zip(("", "ru", "uk"), lists, strict=True)
    for header in headers.split(",")
}
_STATE_WORDS = {
    True: "f fail failed failure broken отказ отказал отказала відмова відмовив відмовила",
    False: "s r c ok running stillrunning working operating inservice survived suspended "
    "suspension censored rightcensored notfailed работает исправен исправна приостановка працює "
    "справний справна",
}
_STATES = {word: failed for failed, words in _STATE_WORDS.items() for word in words.split()}
_ANSWER_WORDS = {True: "1 1.0 yes y true x да так истина", False: "0 0.0 no n false нет ні ложь"}
_ANSWERS = {word: yes for yes, words in _ANSWER_WORDS.items() for word in words.split()}


def role_named(header: str) -> str:
    return role_of(header)[0]


@lru_cache(maxsize=1000)
def role_of(header: str) -> tuple[str, str]:
    """The header's role, or "", and its unit."""
    text = plain_characters(header[:120])
    for end in reversed(word_ends(text)):
        role, language = _ROLES.get(key_of(text[:end]), ("", ""))
        if role and not key_of(text[end:]):
            return role, ""
        # Only a time has a unit, so "Failed [h]" holds times and not states.
        role = {FAILED: FAILURE_TIME, RUNNING: RUNNING_TIME}.get(role, role)
        if role in TIMES and (timed := with_unit(Meaning("mean_life"), text[end:], language)):
            return role, timed.unit
    text = re.sub(r"(?i)^(operating|run|service)[ _]|[ _](run|in.service|of.operation)$", "", text)
    return (TIME, usual_unit("duration", text)) if len(text) > 2 and hours_in(text) else ("", "")


def has_failed(cell: str, role: str) -> bool | None:
    """None for a word that is not known."""
    if (answer := _ANSWERS.get(cell.casefold())) is not None:
        return answer == (role == FAILED)
    return _STATES.get(re.sub(r"[\W_]", "", cell.casefold()))


def is_answer(cell: str) -> bool:
    return cell.casefold() in _ANSWERS
