"""Unused columns that say which rows are there, since when, and how they are joined."""

import datetime
import re
from collections import Counter

from engine.errors import quoted
from engine.model import names_a_row
from engine.tables.recognition import cell_words, contents, links, roles
from engine.tables.recognition.cell_forms import is_blank, mostly_numbers
from engine.tables.recognition.questions import meaning_answer
from engine.tables.recognition.suspicions.suspect import Suspect, Suspicion, suspected
from engine.tables.recognition.words import REMARK

_FITTED = "fit fitted populate populated pop mount mounted installed placed place stuffed"
_ACTIVE = "active enabled include included operating operational running use service load loaded"
_STATUS = "status state condition lifecycle состояни* статус стан"
_FMECA = "cause causes effect effects mode modes action actions detection"
_STARTED = "install* commission* startup start started service acquisition built ввод* введен*"
_ENDED = "remov* decommission* retire* scrap* dispos*"
_OTHER_DATES = (
    "rev revision updated modified created changed order ordered warranty effective valid due next "
    "print* price quote* inspect* review* approv* release* expir* end calibrat* test*"
)
_OTHER_LINKS = "alt alternat* replace* substitut* supersed* equivalent spare backup fed feeds see"
_SUPPLIED = re.compile(
    r"(fed|supplied|powered|served)[ _]?(from|by)|depend(s|ent)[ _]?(up)?on|dependenc|requires"
    r"|power[ _]?source|питание от|питается от|зависит от|живлення від|залежить від",
    re.IGNORECASE,
)


def status(it: Suspect) -> Suspicion | None:
    if it.words.any(_FMECA):
        return None
    values = {cell for cell in set(it.cells) if not is_blank(cell)}
    few = len(values) <= 12

    def leaving_out(role: str, example: str, sure: bool) -> Suspicion:
        answer = meaning_answer(it.header, role, "Drop those rows", "those rows are not there")
        return suspected(
            role, f", so rows with {quoted(example)} there count as parts", sure, answer
        )

    is_date = it.words.any(_ENDED) and contents.mostly(it.cells, cell_words.date_in)
    answers = {cell: contents.answer_in(cell) for cell in values} if few or is_date else {}
    flags = few and None not in answers.values()
    if it.name == roles.NOT_FITTED or is_date or (flags and it.words.any(_ENDED)):
        marks = sorted(cell for cell in values if answers.get(cell) is not False)
        sure = it.name == roles.NOT_FITTED and few and len(marks) <= 2
        sure = sure and not any(contents.number_in(mark) > 1 for mark in marks)
        return leaving_out(roles.NOT_FITTED, marks[0], sure) if marks else None
    if absent := sorted(cell for cell in values if len(cell) < 25 and cell_words.is_absent(cell)):
        # Under "Guard", it is only the guard that is not fitted.
        of_the_row = absent[0].isupper() and len(absent[0]) <= 5
        of_the_row |= it.words.any(f"{_FITTED} {_STATUS} {REMARK} value config* variant option")
        sure = of_the_row and not any(map(cell_words.is_retired, values))
        return leaving_out(roles.FITTED, absent[0], sure)
    noes = sorted(cell for cell, answer in answers.items() if answer is False)
    if flags and noes and it.words.only(f"{_FITTED} {_ACTIVE} {_STATUS} is in y n yes no"):
        return leaving_out(roles.FITTED, noes[0], it.words.any(_FITTED))
    is_status = it.words.any(_STATUS)
    may_be = is_status or (few and not it.words.any(f"{REMARK} description type class category"))
    if may_be and (retired := sorted(filter(cell_words.is_retired, values))):
        return leaving_out(roles.FITTED, retired[0], False)
    if not is_status or not 1 < len(values) <= 4:
        return None
    usual = Counter(contents.sample(it.cells)).most_common(1)[0][0]
    odd = [v for v in sorted(values - {usual}) if v.isalnum() and not cell_words.is_in_use(v)]
    ways = [
        meaning_answer(
            it.header, f"{roles.NOT_FITTED} [{value}]", f"Drop rows with {quoted(value)}",
            f"rows with {quoted(value)} are not there",
        )
        for value in odd
    ]  # fmt: skip
    return (
        suspected(roles.NOT_FITTED, ", so rows of every status count", False, *ways)
        if ways
        else None
    )


def dates(it: Suspect) -> Suspicion | None:
    if not it.lacks("age", roles.INSTALLED) or it.words.any(f"{_OTHER_DATES} {REMARK}"):
        return None
    if not contents.mostly(
        it.cells, lambda c: cell_words.date_in(c) or cell_words.date_in(c, False)
    ):
        return None
    wears = not it.lacks("cv", "shape", "law") and not contents.numbers_in(it.cells)
    if not (it.words.any(_STARTED) or wears):
        return None
    answer = meaning_answer(
        it.header, f"{roles.INSTALLED} [{datetime.date.today()}]", "Work out the ages",
        "the parts have run since these dates",
    )  # fmt: skip
    return suspected(roles.INSTALLED, ", so the parts start new", False, answer)


def votes(it: Suspect) -> Suspicion | None:
    values = set(contents.sample(it.cells))
    votes = {cell: vote for cell in values if len(cell) < 20 and (vote := cell_words.vote_in(cell))}
    named = it.name == roles.LOGIC
    if not it.lacks("structure", roles.LOGIC) or not (named or any("oo" in v for v in votes)):
        return None
    reserves = [cell for cell, (needed, of) in votes.items() if needed < of]
    reserves += (v for v in values if v.casefold() in ("parallel", "standby", "or", "n+1", "n+2"))
    if not reserves:
        return None
    why = f", so rows with {quoted(min(reserves))} there have no reserve"
    return suspected(roles.LOGIC, why, not it.lacks(roles.CHILDREN))


def supplies(it: Suspect) -> Suspicion | None:
    """The header is not enough: "Supplied by" is more often a vendor."""
    if not (it.lacks("needs") and _SUPPLIED.match(it.header)):
        return None
    ids = set(it.column("id") or it.column("name")) - {""}
    if not any(names_a_row(cell, ids) for cell in set(it.cells)):
        return None
    label, condition = "A row cannot run without those", "a row cannot run without those"
    answer = meaning_answer(it.header, "needs", label, condition)
    return suspected("needs", ", though it names other rows", False, answer)


def link(it: Suspect) -> Suspicion | None:
    ids = it.column("id") or it.column("name")
    if links.has_tree(it.meanings) or it.words.any(f"{_OTHER_LINKS} {REMARK}"):
        return None
    if it.name == roles.CHILDREN and not mostly_numbers(it.cells):
        return suspected(roles.CHILDREN, ", so the rows are read as a flat list")
    link = links.link_in(it.cells, ids) if ids else None
    holds_names = not link and not mostly_numbers(it.cells)
    if holds_names and links.children_column(it.found, it.meanings, it.header):
        link = "parent"
    return suspected(link, ", though it names other rows") if link else None
