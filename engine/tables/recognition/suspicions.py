"""Unused columns that say which rows are there, since when, in what units and how joined."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import takewhile

from engine.errors import quoted
from engine.model import hours_in, names_a_row, rate_in
from engine.tables.recognition import cell_words, links, roles
from engine.tables.recognition.claims import claim_of
from engine.tables.recognition.columns import Column, answer_in, number_in
from engine.tables.recognition.headers import UNIT_HEADER, WORDED, Meaning
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.mode_columns import adds_up_by_item
from engine.tables.recognition.questions import Answer, means
from engine.tables.recognition.wordings import suggests
from engine.tables.recognition.words import REMARK, key_of, words_of

_FITTED = "fit fitted populate populated pop mount mounted installed placed place stuffed"
_ACTIVE = "active enabled include included operating operational running use service load loaded"
_STATUS = "status state condition lifecycle состояни* статус стан"
_FMECA = "cause causes effect effects mode modes action actions detection"
_STARTED = "install* commission* startup start started service acquisition built ввод* введен*"
_ENDED = "remov* decommission* retire* scrap* dispos*"
_OTHER_DATES = "rev revision updated modified created changed order* warranty valid due next test*"
_OTHER_LINKS = "alt alternat* replace* substitut* supersed* equivalent spare backup fed feeds see"
_UNIT = "unit units uom um u m measure meins bun cun ед изм единиц* измерен* од вим* одиниц*"
_SUPPLIED = (
    "^((fed|supplied|powered|served) (from|by)|depend* (up)?on|dependenc*|requires|power source"
    "|(питание|питается|зависит) от|(живлення|залежить) від)"
)


@dataclass(frozen=True)
class Suspicion:
    """`why` completes "The column is not used". One that `is_sure` lets it be used."""

    meaning: Meaning
    why: str
    answers: tuple[Answer, ...]
    is_sure: bool = False


def suspected(
    column: Column, why: str, *targets: str | Meaning, label: str = "", is_sure: bool = False
) -> Suspicion:
    ways = [Meaning(each, rank=WORDED) if isinstance(each, str) else each for each in targets]
    labels = (label or f"Use as {way.label[0].lower()}{way.label[1:]}" for way in ways)
    answers = map(means, [column.header] * len(ways), (way.header for way in ways), labels)
    return Suspicion(ways[0], why, tuple(answers), is_sure)


def supplies(column: Column, meanings: Meanings) -> Suspicion | None:
    """The header is not enough: "Supplied by" is more often a vendor."""
    if not (meanings.lacks("needs") and column.words.say(_SUPPLIED)):
        return None
    ids = set(meanings.cells("id", "name")) - {""}
    if not any(names_a_row(cell, ids) for cell in column.distinct):
        return None
    why, label = ", though it names other rows", "A row cannot run without those"
    return suspected(column, why, "needs", label=label)


def effect_probability(column: Column, meanings: Meanings) -> Suspicion | None:
    claim, role = claim_of(column, meanings), roles.EFFECT_PROBABILITY
    is_wanted = claim and claim.name == role and meanings.lacks(role)
    if not (is_wanted and column.lies_in(0, 1)) or column.lies_in(1, 1):
        return None
    why = ": it is taken for the failure effect probability, and every failure counts"
    return suspected(column, why, role, label="Weight the rates by it")


def status(column: Column, meanings: Meanings) -> Suspicion | None:
    words, values = column.words, sorted(column.distinct)
    if words.any(_FMECA):
        return None

    def leaving_out(role: str, example: str, is_sure: bool) -> Suspicion:
        why = f", so rows with {quoted(example)} there count as parts"
        return suspected(column, why, role, label="Drop those rows", is_sure=is_sure)

    is_marked = suggests(column.header, roles.NOT_FITTED)
    if is_marked or (words.any(_ENDED) and (column.is_flag or column.holds_dates())):
        marks = [cell for cell in values if answer_in(cell) is not False]
        is_sure = is_marked and len(marks) <= 2 and not any(number_in(m) > 1 for m in marks)
        return leaving_out(roles.NOT_FITTED, marks[0], is_sure) if marks else None
    may_tell = words.any(_STATUS) or (len(values) <= 12 and not words.any(f"{REMARK} type class"))
    retired = list(filter(cell_words.is_retired, values)) if may_tell else []
    if absent := [cell for cell in values if len(cell) < 25 and cell_words.is_absent(cell)]:
        # Under "Guard", it is only the guard that is not fitted.
        of_the_row = absent[0].isupper() and len(absent[0]) <= 5
        of_the_row |= words.any(f"{_FITTED} {_STATUS} {REMARK} value config* variant option")
        return leaving_out(roles.FITTED, absent[0], of_the_row and not retired)
    if column.is_flag and words.only(f"{_FITTED} {_ACTIVE} {_STATUS} is in y n yes no"):
        noes = [cell for cell in values if answer_in(cell) is False]
        return leaving_out(roles.FITTED, noes[0], words.any(_FITTED)) if noes else None
    if retired:
        return leaving_out(roles.FITTED, retired[0], False)
    if not (words.any(_STATUS) and len(values) <= 4):
        return None
    usual = Counter(filter(None, column.cells)).most_common(1)[0][0]
    odd = [v for v in values if v != usual and v.isalnum()]
    ways = tuple(
        means(column.header, f"{roles.NOT_FITTED} [{value}]", f"Drop rows with {quoted(value)}")
        for value in odd
        if not words_of(value).only(cell_words.IN_USE)
    )
    why = ", so rows of every status count"
    return Suspicion(Meaning(roles.NOT_FITTED, rank=WORDED), why, ways) if ways else None


def measure(column: Column, meanings: Meanings) -> Suspicion | None:
    quantities, pieces = meanings.cells("quantity"), column.share(cell_words.is_piece)
    is_named = column.words.any(_UNIT) and column.words.only(f"{_UNIT} of base stock qty comp*")
    is_measure = is_named or (pieces and pieces + column.share(cell_words.is_amount) >= 0.8)
    if not (quantities and is_measure and meanings.lacks(roles.MEASURE)):
        return None
    amounts = set(filter(cell_words.is_amount, column.distinct))
    counted = (q for q, unit in zip(quantities, column.cells, strict=True) if unit in amounts)
    if not any(value > 1 and not value % 1 for value in map(number_in, counted)):
        return None
    # After a column such as "Length", the units may well be that column's.
    before = _before(column, meanings)
    of_another = before.header not in meanings.used and before.is_numeric
    why = f", so quantities in {quoted(min(amounts))} count as copies"
    return suspected(column, why, roles.MEASURE, is_sure=bool(pieces) or not of_another)


def time_unit(column: Column, meanings: Meanings) -> Suspicion | None:
    words, beside = column.words, meanings.used.get(_before(column, meanings).header)
    if beside and beside.kind in ("duration", "rate") and UNIT_HEADER.fullmatch(key_of(words.text)):
        return None
    is_named = words.any(f"{_UNIT} basis per")
    sizes = [hours_in(c) or rate_in(c) for c in column.sample if is_named or c[1:]]
    if sum(map(bool, sizes)) < 0.8 * len(column.sample) or set(sizes) == {1}:
        return None
    bare = {meaning.name for meaning in meanings.used.values() if not meaning.unit}
    life = not bare.isdisjoint([*roles.LIVES, *roles.OF_THE_MODE.values()])
    repair = "replace_time" in bare
    if column.share(rate_in) or words.any("mtbf mttf life rate λ lambda eta scale"):
        repair = False
    elif words.any("mttr repair replace replacement"):
        life = False
    elif is_named and not words.only(f"{_UNIT} of time basis per"):
        return None
    ways = [roles.LIFE_UNIT] * life + [roles.REPAIR_UNIT] * repair
    ways = [roles.TIME_UNIT] * (life and repair) + ways
    why = f", though it holds units such as {quoted(min(column.sample))}"
    return suspected(column, why, *ways, is_sure=is_named and len(ways) == 1) if ways else None


def votes(column: Column, meanings: Meanings) -> Suspicion | None:
    is_named = suggests(column.header, roles.LOGIC)
    found = {c: cell_words.vote_in(c) for c in column.sample if is_named or "oo" in c.lower()}
    reserves = [cell for cell, vote in found.items() if vote and vote[0] < vote[1]]
    reserves += (c for c in found if re.fullmatch(r"(?i)parallel|standby|or|n\+\d", c))
    if not (reserves and meanings.lacks("structure", roles.LOGIC)):
        return None
    why = f", so rows with {quoted(min(reserves))} there have no reserve"
    return suspected(column, why, roles.LOGIC, is_sure=not meanings.lacks(roles.CHILDREN))


def references(column: Column, meanings: Meanings) -> Suspicion | None:
    role = roles.REFERENCES
    if not (suggests(column.header, role) and meanings.lacks("quantity", role)):
        return None
    lists_several = any(cell_words.references_in(cell) > 1 for cell in column.distinct)
    why = ", though it lists several"
    return suspected(column, why, role, is_sure=True) if lists_several else None


def dates(column: Column, meanings: Meanings) -> Suspicion | None:
    if not meanings.lacks("age", roles.INSTALLED) or column.words.any(f"{_OTHER_DATES} {REMARK}"):
        return None
    is_start, wears = column.words.any(_STARTED), not meanings.lacks("cv", "shape", "law")
    are_years = is_start and column.lies_in(1900, 2099)
    if not (are_years or ((is_start or wears) and column.holds_dates())):
        return None
    meaning = replace(Meaning(roles.INSTALLED, rank=WORDED), unit=str(datetime.date.today()))
    return suspected(column, ", so the parts start new", meaning, label="Work out the ages")


def modes(column: Column, meanings: Meanings) -> Suspicion | None:
    """The last words before numbers that make a whole for each name that repeats."""
    if not (column.is_text and meanings.lacks(roles.MODE)) or meanings.has_tree:
        return None
    columns = list(meanings.columns.values())
    place = columns.index(column)
    after = takewhile(lambda other: not other.is_text, columns[place + 1 :])
    items = [other.raw for other in columns[:place] if other.is_text and other.repeats]
    if not any(adds_up_by_item(shares, keys) for shares in after for keys in items[-2:]):
        return None
    return suspected(column, ", so an item's rate counts once for each of its rows", roles.MODE)


def link(column: Column, meanings: Meanings) -> Suspicion | None:
    if meanings.has_tree or column.words.any(f"{_OTHER_LINKS} {REMARK}"):
        return None
    if suggests(column.header, roles.CHILDREN) and column.is_text:
        return suspected(column, ", so the rows are read as a flat list", roles.CHILDREN)
    role = links.link_in(column, meanings.cells("id", "name"))
    role = role or "parent" * bool(column.is_text and links.children_column(column, meanings))
    return suspected(column, ", though it names other rows", role) if role else None


def _before(column: Column, meanings: Meanings) -> Column:
    columns = list(meanings.columns.values())
    return columns[max(columns.index(column) - 1, 0)]


TESTS = (supplies, effect_probability, status, measure, time_unit, votes, references, dates, modes)
