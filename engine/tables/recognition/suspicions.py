"""What an unused column may be, by its header's words and its cells. Each test gives one idea."""

import datetime
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from engine.errors import quoted
from engine.model import COLUMNS, NOTE_COLUMNS, hours_in, rate_in
from engine.tables.files.table_finding import Found
from engine.tables.recognition import cell_words, contents, links, roles
from engine.tables.recognition.cell_forms import is_blank, mostly_numbers
from engine.tables.recognition.defaults import LIVES
from engine.tables.recognition.headers import UNIT_HEADER, Meaning, key_of, recognise, unit_ending
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.mode_columns import is_effect_probability
from engine.tables.recognition.questions import Answer, meaning_answer
from engine.tables.recognition.vocabulary import LEVEL
from engine.tables.recognition.wordings import WORDED_RANK, Trust, is_multiplied, worded
from engine.tables.recognition.words import KEY, NEUTRAL, REMARK, words_of

_UNIT = "unit units uom um u m measure meins bun cun ед изм единиц* измерен* од вим* одиниц*"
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
# Small whole numbers that count no copies.
_OTHER_NUMBERS = (
    f"{KEY} {REMARK} rev revision version issue pos position find line row seq sequence index page "
    "sheet bubble balloon item op operation step phase phases zone area group class category cat "
    "type grade rank rating priority criticality crit severity sev occurrence occ detection det "
    "rpn risk s o d sil level score year years month months week weeks day days hr hrs h hour "
    "hours min time age weight mass kg g length width height size diameter dia mm cm m voltage v "
    "volts current a power w kw mw mva mvar hp pressure bar temp temperature speed rpm flow cost "
    "price value pin pins poles ratio percent factor floor bay slot rack bus channel port stage "
    "tolerance interval crew persons people failures faults stock spares max order status variant "
    "layer layers x y z t pi π rotation mbtu no лист поз* масс* зона формат"
)
# Above any year, so that no column of years is taken for hours.
_SHORT_LIFE = 2500
_OTHER_LINKS = "alt alternat* replace* substitut* supersed* equivalent spare backup fed feeds see"


@dataclass(frozen=True)
class Suspicion:
    """`why` completes "The column is not used". A `trust` above POSSIBLE lets it be used."""

    meaning: Meaning
    why: str
    trust: Trust = Trust.POSSIBLE
    answers: tuple[str | Answer, ...] = ()


class Suspect:
    def __init__(self, found: Found, meanings: Meanings, header: str) -> None:
        self.found, self.meanings, self.header = found, meanings, header
        self.cells, self.words = found.columns[header], words_of(found.repeats.get(header, header))
        unit = f" [{found.units[header]}]" if header in found.units else ""
        self.worded = worded(found.repeats.get(header, header) + unit, meanings.language)
        self.name = self.worded.meaning.name if self.worded else ""
        headers = list(found.columns)
        self.before = headers[headers.index(header) - 1] if header != headers[0] else ""

    def lacks(self, *names: str) -> bool:
        return not any(map(self.meanings.header_for, names))

    def column(self, name: str) -> list[str]:
        return self.found.columns.get(self.meanings.header_for(name) or "", [])


def suspicion_of(suspect: Suspect) -> Suspicion | None:
    if not contents.sample(suspect.cells):
        return None
    return next(filter(None, (test(suspect) for test in _TESTS)), None)


def _as(target: str, why: str, sure: bool = False, *answers: str | Answer) -> Suspicion:
    trust = Trust.SURE if sure else Trust.POSSIBLE
    return Suspicion(Meaning(target, rank=WORDED_RANK), why, trust, answers)


def _effect_probability(it: Suspect) -> Suspicion | None:
    named = it.name == roles.EFFECT_PROBABILITY and contents.holds_shares(it.cells)
    if not (named or is_effect_probability(it.header, it.found)):
        return None
    if min(contents.numbers_in(it.cells)) == 1 or not it.lacks(roles.EFFECT_PROBABILITY):
        return None
    weigh = meaning_answer(
        it.header, roles.EFFECT_PROBABILITY, "Weight the rates by it",
        "only that share of the failures should count",
    )  # fmt: skip
    why = ": it is taken for the failure effect probability, and every failure counts"
    return _as(roles.EFFECT_PROBABILITY, why, False, weigh)


def _status(it: Suspect) -> Suspicion | None:
    if it.words.any(_FMECA):
        return None
    values = {cell for cell in set(it.cells) if not is_blank(cell)}
    few = len(values) <= 12

    def leaving_out(role: str, example: str, sure: bool) -> Suspicion:
        answer = meaning_answer(it.header, role, "Drop those rows", "those rows are not there")
        return _as(role, f", so rows with {quoted(example)} there count as parts", sure, answer)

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
    return _as(roles.NOT_FITTED, ", so rows of every status count", False, *ways) if ways else None


def _measure(it: Suspect) -> Suspicion | None:
    quantities, filled = it.column("quantity"), contents.sample(it.cells)
    has_pieces = any(map(cell_words.is_piece, set(filled)))
    named = it.words.any(_UNIT) and it.words.only(f"{_UNIT} {NEUTRAL} base stock qty quantity")
    if not quantities or not it.lacks(roles.MEASURE) or not (named or has_pieces):
        return None
    if not (
        named
        or contents.mostly(filled, lambda c: cell_words.is_piece(c) or cell_words.is_amount(c))
    ):
        return None
    amounts = set(filter(cell_words.is_amount, set(it.cells)))
    counted = (q for q, unit in zip(quantities, it.cells, strict=True) if unit in amounts)
    if not any(value > 1 and not value % 1 for value in map(contents.number_in, counted)):
        return None
    # After a column such as "Length", the units may well be that column's.
    of_another = it.before not in it.meanings.used and mostly_numbers(
        it.found.columns.get(it.before, [])
    )
    why = f", so quantities in {quoted(min(amounts))} count as copies"
    return _as(roles.MEASURE, why, has_pieces or not of_another)


def _time_unit(it: Suspect) -> Suspicion | None:
    beside = it.meanings.used.get(it.before)
    if beside and beside.kind in ("duration", "rate") and UNIT_HEADER.fullmatch(key_of(it.header)):
        return None
    named = it.words.any(f"{_UNIT} basis per")
    if not contents.mostly(it.cells, lambda c: (named or c[1:]) and (hours_in(c) or rate_in(c))):
        return None
    units = set(contents.sample(it.cells))
    if {hours_in(unit) or rate_in(unit) for unit in units} == {1}:
        return None
    bare = {m.name for m in it.meanings.used.values() if not m.unit}
    life = not bare.isdisjoint([*LIVES, *roles.OF_THE_MODE.values()])
    repair = "replace_time" in bare
    if any(map(rate_in, units)) or it.words.any("mtbf mttf life rate λ lambda eta scale"):
        repair = False
    elif it.words.any("mttr repair replace replacement"):
        life = False
    elif not it.words.only(f"{_UNIT} of time basis per") and named:
        return None
    ways = [roles.LIFE_UNIT] * life + [roles.REPAIR_UNIT] * repair
    ways = [roles.TIME_UNIT] * (life and repair) + ways
    why = f", though it holds units such as {quoted(min(units))}"
    return _as(ways[0], why, named and len(ways) == 1, *ways) if ways else None


def _logic(it: Suspect) -> Suspicion | None:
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
    return _as(roles.LOGIC, why, not it.lacks(roles.CHILDREN))


def _references(it: Suspect) -> Suspicion | None:
    if it.name != roles.REFERENCES or not it.lacks("quantity", roles.REFERENCES):
        return None
    if not any(cell_words.references_in(cell) > 1 for cell in set(it.cells)):
        return None
    # Any column of quantities comes first.
    return Suspicion(Meaning(it.name, rank=WORDED_RANK), ", though it lists several", Trust.LIKELY)


def _date(it: Suspect) -> Suspicion | None:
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
    return _as(roles.INSTALLED, ", so the parts start new", False, answer)


def _link(it: Suspect) -> Suspicion | None:
    ids = it.column("id") or it.column("name")
    if links.has_tree(it.meanings) or it.words.any(f"{_OTHER_LINKS} {REMARK}"):
        return None
    if it.name == roles.CHILDREN and not mostly_numbers(it.cells):
        return _as(roles.CHILDREN, ", so the rows are read as a flat list")
    link = links.link_in(it.cells, ids) if ids else None
    holds_names = not link and not mostly_numbers(it.cells)
    if holds_names and links.children_column(it.found, it.meanings, it.header):
        link = "parent"
    return _as(link, ", though it names other rows") if link else None


def _by_words(it: Suspect) -> Suspicion | None:
    if (
        not it.worded
        or it.name in ("id", "parent")
        or not (it.name in COLUMNS or it.name == LEVEL or it.name in roles.OF_THE_MODE.values())
    ):
        return None
    meaning, trust = it.worded.meaning, it.worded.trust
    if it.name == "name":
        return (
            Suspicion(meaning, "", trust) if it.lacks("name") and not it.meanings.is_ours else None
        )
    if it.name == LEVEL:
        fits = not links.has_tree(it.meanings) and contents.holds_depths(it.cells)
        return Suspicion(meaning, "", trust) if fits and trust == Trust.SURE else None
    # A sure header is used even over faulty cells, so that validation names them.
    has_digits = trust == Trust.SURE and any(
        cell[0].isdigit() for cell in contents.sample(it.cells)
    )
    if not (has_digits or mostly_numbers(it.cells)):
        return None
    if it.name in (*LIVES, *roles.OF_THE_MODE.values()):
        return _of_life(it, meaning, trust)
    if not it.lacks(it.name):
        return None
    if it.name == "quantity":
        if set(contents.sample(it.cells)) == {"1"} or trust == Trust.CONTRARY:
            return None
        # A bare "Number" may number the rows, and an "Amount" may be money.
        if it.words.only("number num amount") and not contents.holds_counts(it.cells):
            return None
        return Suspicion(
            meaning, "", min(trust, Trust.LIKELY) if is_multiplied(it.header) else trust
        )
    if it.name == "replace_time":
        return Suspicion(meaning, "", max(trust, Trust.POSSIBLE))
    return Suspicion(meaning, "") if trust >= Trust.LIKELY else None


def _of_life(it: Suspect, meaning: Meaning, trust: Trust) -> Suspicion | None:
    if it.lacks(*LIVES) and it.name == "failure_rate" and is_multiplied(it.header):
        total = replace(meaning, name=roles.TOTAL_RATE)
        return Suspicion(meaning, "", answers=(total.header, meaning.header))
    if it.lacks(*LIVES):
        return Suspicion(meaning, "", max(trust, Trust.POSSIBLE))
    if trust < Trust.LIKELY:
        return None
    if meaning.name in roles.OF_THE_MODE.values():
        shares_it = it.lacks(roles.MODE_RATIO) and not it.lacks(roles.MODE)
        return Suspicion(meaning, "", trust) if shares_it else None
    lives = [it.meanings.used[h] for name in LIVES if (h := it.meanings.header_for(name))]
    rows = zip(it.cells, *filter(None, map(it.column, LIVES)), strict=True)
    fills = any(not is_blank(own) and all(map(is_blank, others)) for own, *others in rows)
    if all(life.vague for life in lives) or fills:
        return Suspicion(meaning, ", though it gives lives that no other column does" * fills)
    return None


def _misspelt(it: Suspect) -> Suspicion | None:
    missing = {
        key_of(name): name for name in COLUMNS if name not in NOTE_COLUMNS and it.lacks(name)
    }
    near = get_close_matches(key_of(it.header[:60]), missing, 1, 0.85)
    return _as(missing[near[0]], "") if near else None


def _count(it: Suspect) -> Suspicion | None:
    if not it.lacks("quantity", roles.REFERENCES) or it.words.any(_OTHER_NUMBERS):
        # Beside lists of children, "Component number" is left over only if it is no id.
        spare = not it.lacks(roles.CHILDREN) and it.lacks("quantity") and it.words.any("number no")
        if not (spare and contents.numbers_in(it.cells)):
            return None
        sure = contents.holds_counts(it.cells) or len(it.cells) == 2
        return _as("quantity", ", though it may hold counts", sure)
    if it.worded or recognise(it.header) or not contents.holds_counts(it.cells):
        return None
    depths = not links.has_tree(it.meanings) and contents.holds_depths(it.cells)
    return _as(
        "quantity", ", though its cells look like counts", False, "quantity", *[LEVEL] * depths
    )


def _rate_or_time(it: Suspect) -> Suspicion | None:
    is_scale = it.words.only("weibull alpha α theta θ h hours") and not it.lacks("shape")
    if is_scale and it.lacks(*LIVES) and mostly_numbers(it.cells):
        return _as("scale", "")
    if it.worded or it.words.any(REMARK):
        return None
    if it.lacks(*LIVES) and min(contents.numbers_in(it.cells), default=0) >= _SHORT_LIFE:
        unit = unit_ending(Meaning("mean_life"), it.header)
        if (unit or not it.words.any(_OTHER_NUMBERS)) and not recognise(it.header):
            why = ", though its cells look like lives"
            return Suspicion(Meaning("mean_life", unit), why)
    if it.lacks(*LIVES) and contents.holds_rates(it.cells):
        return _as("failure_rate", ", though its cells look like failure rates")
    ways = ["mean_life"] * it.lacks(*LIVES) + ["replace_time"] * it.lacks("replace_time")
    if ways and contents.holds_times(it.cells) and not it.words.any("warranty interval lead"):
        return _as(ways[0], ", though it holds times", False, *ways)
    return None


_TESTS: tuple[Callable[[Suspect], Suspicion | None], ...] = (
    _effect_probability, _status, _measure, _time_unit, _logic, _references, _date, _by_words,
    _link, _misspelt, _count, _rate_or_time,
)  # fmt: skip
