"""Uses each column that is left over if its cells leave no doubt, or else asks about it."""

import datetime
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import takewhile
from statistics import median

import numpy as np

from engine.errors import quoted
from engine.model import COLUMNS, NOTE_COLUMNS, hours_in, names_a_row, rate_in, split_digits
from engine.tables.recognition import cell_words, links, roles
from engine.tables.recognition.cell_forms import answer_in, count_in, number_in, places_of
from engine.tables.recognition.columns import Column
from engine.tables.recognition.headers import (
    CONTRARY,
    POSSIBLE,
    UNIT_HEADER,
    WORDED,
    Meaning,
    unit_ending,
)
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.mode_columns import adds_up_by_item
from engine.tables.recognition.nesting import holds_depths
from engine.tables.recognition.questions import UNUSED, Answer, about_column, means
from engine.tables.recognition.roles import LIVES
from engine.tables.recognition.wordings import is_multiplied, suggests
from engine.tables.recognition.words import KEY, REMARK, key_of, words_of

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
# Numbers under these are no input of ours.
_OTHER_NUMBERS = (
    f"{KEY} {REMARK} rev revision version issue pos position find line row seq sequence index page "
    "sheet bubble balloon item op operation step phase phases zone area group class category cat "
    "type grade rank rating priority criticality crit severity sev occurrence occ detection det "
    "rpn risk sil level score year weight mass kg g length width height size diameter dia mm "
    "cm m voltage v volts current power kw mw mva mvar hp pressure bar temp temperature speed rpm "
    "flow cost price amount value pin pins poles ratio percent coverage factor floor bay slot rack "
    "bus channel port stage tolerance crew persons people failures faults max order status variant "
    "layer layers pi π rotation warranty interval service лист поз* масс* зона формат"
)
_ALL_LIVES = (*LIVES, *roles.OF_THE_MODE.values())
# A wide table has many columns of numbers, and a long list of questions is not read.
_MOST_OF_A_KIND, _WIDE = 3, 8
_USUAL_COUNT, _SHORT_LIFE = 20, 500


@dataclass(frozen=True)
class _Idea:
    """`why` completes "The column is not used". One that `is_sure` lets it be used."""

    meaning: Meaning
    why: str
    answers: tuple[Answer, ...]
    is_sure: bool


def judge_unused(meanings: Meanings, claims: Mapping[str, Meaning]) -> None:
    """`claims` are what the headers say."""

    def ideas(columns: list[Column]) -> dict[str, _Idea]:
        suspects = (_Suspect(c, claims.get(c.header), meanings) for c in columns if c.filled)
        return {suspect.header: idea for suspect in suspects if (idea := suspect.first_idea())}

    found = ideas(meanings.free)
    sure = {h: idea.meaning for h, idea in found.items() if idea.is_sure and not meanings.is_ours}
    uses = Counter(m.name for m in sure.values() if m.name not in roles.REPEATABLE)
    meanings.used |= {header: m for header, m in sure.items() if uses[m.name] < 2}
    declined = [meanings.columns[h] for h, target in meanings.given.items() if target == UNUSED]
    found = ideas([*declined, *(column for column in meanings.free if column.header in found)])
    meanings.declined.update(found.keys() & meanings.given.keys())
    # Those that were declined count too, so that the questions come to an end.
    asked = Counter(idea.why for header, idea in found.items() if header in meanings.given)
    for header, idea in sorted(found.items(), key=lambda pair: pair[1].meaning.rank):
        # Of λSD, λSU, λDD and λDU, it is the last that matters.
        most = _WIDE if not idea.why and meanings.lacks(*LIVES) else _MOST_OF_A_KIND
        if header not in meanings.given and asked[idea.why] < most:
            asked[idea.why] += 1
            meanings.questions.append(about_column(header, idea.why, *idea.answers))


class _Suspect:
    """An unused column. Each of the tests gives an idea of what it holds, or None."""

    def __init__(self, column: Column, claim: Meaning | None, meanings: Meanings) -> None:
        self.column, self.header, self.words = column, column.header, column.words
        self.claim, self.meanings, self.lacks = claim, meanings, meanings.lacks
        columns = list(meanings.columns.values())
        place = columns.index(column)
        self.left, self.right = columns[:place], columns[place + 1 :]
        self.before = columns[max(place - 1, 0)]

    def first_idea(self) -> _Idea | None:
        tests = (
            self._supplies, self._effect_probability, self._status, self._measure, self._time_unit,
            self._votes, self._reserves, self._references, self._dates, self._modes, self._claimed,
            self._link, self._misspelt, self._numbers,
        )  # fmt: skip
        return next(filter(None, (test() for test in tests)), None)

    def _idea(
        self, why: str, *targets: str | Meaning, label: str = "", is_sure: bool = False
    ) -> _Idea | None:
        """For those `targets` that no column has yet. In `label`, {} stands for the unit."""
        ways = [Meaning(way, rank=WORDED) if isinstance(way, str) else way for way in targets]
        ways = [way for way in ways if self.lacks(way.name) or way.name in roles.REPEATABLE]
        answers = tuple(
            means(self.header, way.header, label.format(quoted(way.unit)) or _use_as(way.label))
            for way in ways
        )
        return _Idea(ways[0], why, answers, is_sure) if ways else None

    def _supplies(self) -> _Idea | None:
        """The header is not enough: "Supplied by" is more often a vendor."""
        ids = set(self.meanings.cells("id", "name")) - {""} if self.words.say(_SUPPLIED) else None
        if not (ids and any(names_a_row(cell, ids) for cell in self.column.distinct)):
            return None
        label = "A row cannot run without those"
        return self._idea(", though it names other rows", "needs", label=label)

    def _effect_probability(self) -> _Idea | None:
        is_named = self.claim and self.claim.name == roles.EFFECT_PROBABILITY
        if not (is_named and self.column.lies_in(0, 1)) or self.column.lies_in(1, 1):
            return None
        why = ": it is taken for the failure effect probability, and every failure counts"
        return self._idea(why, roles.EFFECT_PROBABILITY, label="Weight the rates by it")

    def _status(self) -> _Idea | None:
        column, words, values = self.column, self.words, sorted(self.column.distinct)
        if words.any(_FMECA):
            return None
        is_marked, role, is_sure = suggests(self.header, roles.NOT_FITTED), roles.FITTED, False
        may_tell = words.any(_STATUS) or (
            len(values) <= 12 and not words.any(f"{REMARK} type class")
        )
        retired = list(filter(cell_words.is_retired, values)) if may_tell else []
        if is_marked or (words.any(_ENDED) and (column.is_flag or column.holds_dates())):
            role, marks = roles.NOT_FITTED, [c for c in values if answer_in(c) is not False]
            is_sure = is_marked and len(marks) <= 2 and not any(number_in(m) > 1 for m in marks)
        elif marks := [cell for cell in values if len(cell) < 25 and cell_words.is_absent(cell)]:
            # Under "Guard", it is only the guard that is not fitted.
            of_the_row = words.any(f"{_FITTED} {_STATUS} {REMARK} value config* variant option")
            is_sure = (of_the_row or (marks[0].isupper() and len(marks[0]) <= 5)) and not retired
        elif column.is_flag and words.only(f"{_FITTED} {_ACTIVE} {_STATUS} is in y n yes no"):
            marks, is_sure = [c for c in values if answer_in(c) is False], words.any(_FITTED)
        elif not (marks := retired) and words.any(_STATUS) and len(values) <= 4:
            usual = Counter(filter(None, column.cells)).most_common(1)[0][0]
            odd = [v for v in values if v != usual and not words_of(v).only(cell_words.IN_USE)]
            ways = [Meaning(roles.NOT_FITTED, value, WORDED) for value in odd if value.isalnum()]
            return self._idea(", so rows of every status count", *ways, label="Drop rows with {}")
        if not marks:
            return None
        why = f", so rows with {quoted(marks[0])} there count as parts"
        return self._idea(why, role, label="Drop those rows", is_sure=is_sure)

    def _measure(self) -> _Idea | None:
        column, quantities = self.column, self.meanings.cells("quantity")
        pieces = column.share(cell_words.is_piece)
        is_named = self.words.any(_UNIT) and self.words.only(f"{_UNIT} of base stock qty comp*")
        is_measure = is_named or (pieces and pieces + column.share(cell_words.is_amount) >= 0.8)
        amounts = places_of(cell_words.is_amount, column.cells) if quantities and is_measure else []
        if not any(count_in(quantities[place]) > 1 for place in amounts):
            return None
        # After a column such as "Length", the units may well be that column's.
        of_another = self.before.header not in self.meanings.used and self.before.is_numeric
        why = f", so quantities in {quoted(min(column.cells[p] for p in amounts))} count as copies"
        return self._idea(why, roles.MEASURE, is_sure=bool(pieces) or not of_another)

    def _time_unit(self) -> _Idea | None:
        words, used, sample = self.words, self.meanings.used, self.column.sample
        beside, is_named = used.get(self.before.header), words.any(f"{_UNIT} basis per")
        follows_a_time = beside and beside.kind in ("duration", "rate")
        if follows_a_time and UNIT_HEADER.fullmatch(key_of(words.text)):
            return None
        sizes = [hours_in(cell) or rate_in(cell) for cell in sample if is_named or cell[1:]]
        if sum(map(bool, sizes)) < 0.8 * len(sample) or set(sizes) == {1}:
            return None
        bare = {meaning.name for meaning in used.values() if not meaning.unit}
        life, repair = not bare.isdisjoint(_ALL_LIVES), "replace_time" in bare
        if self.column.share(rate_in) or words.any("mtbf mttf life rate λ lambda eta scale"):
            repair = False
        elif words.any("mttr repair replace replacement"):
            life = False
        elif is_named and not words.only(f"{_UNIT} of time basis per"):
            return None
        fits = {roles.TIME_UNIT: life and repair, roles.LIFE_UNIT: life, roles.REPAIR_UNIT: repair}
        why = f", though it holds units such as {quoted(min(sample))}"
        return self._idea(why, *filter(fits.get, fits), is_sure=is_named and life != repair)

    def _votes(self) -> _Idea | None:
        is_named = suggests(self.header, roles.LOGIC)
        cells = [cell for cell in self.column.sample if is_named or "oo" in cell.lower()]
        reserves = [c for c in cells if (vote := cell_words.vote_in(c)) and vote[0] < vote[1]]
        reserves += (c for c in cells if re.fullmatch(r"(?i)parallel|standby|or|n\+\d", c))
        if not (reserves and self.lacks("structure")):
            return None
        why = f", so rows with {quoted(min(reserves))} there have no reserve"
        return self._idea(why, roles.LOGIC, is_sure=not self.lacks(roles.CHILDREN))

    def _reserves(self) -> _Idea | None:
        is_count = self.words.any("standby reserve reserves redundant") and self.column.is_whole
        has_any = is_count and self.column.lies_in(0, _USUAL_COUNT) and any(self.column.values)
        if self.claim or not (has_any and self.lacks("structure", "required", roles.LOGIC)):
            return None
        why = ", so no copy is in reserve. For that, add a column Voting, with cells such as 2+1"
        return _Idea(Meaning("required", rank=POSSIBLE), why, (), False)

    def _references(self) -> _Idea | None:
        is_wanted = suggests(self.header, roles.REFERENCES) and self.lacks("quantity")
        if not (is_wanted and any(cell_words.references_in(c) > 1 for c in self.column.distinct)):
            return None
        return self._idea(", though it lists several", roles.REFERENCES, is_sure=True)

    def _dates(self) -> _Idea | None:
        is_start, wears = self.words.any(_STARTED), not self.lacks("cv", "shape", "law")
        is_wanted = (is_start or wears) and not self.words.any(f"{_OTHER_DATES} {REMARK}")
        are_years = is_start and self.column.lies_in(1900, 2099)
        if not (is_wanted and self.lacks("age") and (are_years or self.column.holds_dates())):
            return None
        meaning = Meaning(roles.INSTALLED, str(datetime.date.today()), WORDED)
        return self._idea(", so the parts start new", meaning, label="Work out the ages")

    def _modes(self) -> _Idea | None:
        """The last words before numbers that make a whole for each name that repeats."""
        if self.meanings.has_tree or not (self.column.is_text and self.lacks(roles.MODE)):
            return None
        after = takewhile(lambda other: not other.is_text, self.right)
        items = [other.raw for other in self.left if other.is_text and other.repeats]
        if not any(adds_up_by_item(shares, keys) for shares in after for keys in items[-2:]):
            return None
        return self._idea(", so an item's rate counts once for each of its rows", roles.MODE)

    def _claimed(self) -> _Idea | None:
        """Its header names one of our columns, which is missing or has another holder."""
        claim, column, is_sum = self.claim, self.column, is_multiplied(self.header)
        if claim is None or claim.kind in ("text", "list") or (claim.vague and column.counts_rows):
            return None
        is_life = claim.name in _ALL_LIVES
        if holder := self.meanings.header_for(claim.name, *LIVES * is_life):
            is_near = not (claim.vague and is_life) or self.meanings.used[holder].vague
            is_part = claim.rank == CONTRARY or claim.name in roles.ROLES or is_sum
            return self._rival(claim, holder) if is_near and not is_part else None
        if claim.rank == CONTRARY and not (is_life or claim.name == "replace_time"):
            return None
        if claim.name == "quantity" and claim.vague and not column.is_whole:
            return None
        why = f": none of its cells can be read as {claim.name}" * (claim.name in roles.LATE)
        if self.words.say("[bl] 10"):
            why = ": a tenth have failed by this age. Add the mean life, which may be far longer"
            return _Idea(claim, why, (), False)
        totals = [replace(claim, name=roles.TOTAL_RATE)] * (is_sum and claim.name == "failure_rate")
        return self._idea(why, *totals, claim)

    def _rival(self, claim: Meaning, holder: str) -> _Idea | None:
        held, given = self.meanings.used[holder], self.meanings.given
        own, theirs = _in_hours(self.column, claim), _in_hours(self.meanings.columns[holder], held)
        is_settled = holder in given and self.header not in given
        counts = self.meanings.column("quantity") if claim.kind == "rate" else None
        # It may be the same again, or that for all of a row's copies.
        alike = (
            np.isclose(own * n, theirs, rtol=0.02) for n in (1, counts.numbers if counts else 1)
        )
        if is_settled or any(same[~np.isnan(own)].all() for same in alike):
            return None
        # A life may be given in one way for some parts, and in another for the rest.
        clashes = claim.name != held.name and not np.isnan(own + theirs).all()
        label = "Use it instead" if clashes or claim.name == held.name else "Use both"
        answer = means(self.header, claim.header, label, *[means(holder, UNUSED, "")] * clashes)
        why = f": {quoted(holder)} gives the {held.label.lower()}, and they differ"
        return _Idea(claim, why, (answer,), False)

    def _link(self) -> _Idea | None:
        if self.meanings.has_tree or self.words.any(f"{_OTHER_LINKS} {REMARK}"):
            return None
        if suggests(self.header, roles.CHILDREN) and self.column.is_text:
            return self._idea(", so the rows are read as a flat list", roles.CHILDREN)
        role = links.link_in(self.column, self.meanings)
        return self._idea(", though it names other rows", role) if role else None

    def _misspelt(self) -> _Idea | None:
        missing = {key_of(n): n for n in COLUMNS if n not in NOTE_COLUMNS and self.lacks(n)}
        near = get_close_matches(key_of(self.header[:60]), missing, 1, 0.85)
        return self._idea("", *(missing[key] for key in near))

    def _numbers(self) -> _Idea | None:
        """Under any header, numbers that would suit an input which the table lacks."""
        column, meanings, lacks, values = self.column, self.meanings, self.lacks, self.column.values
        usual, unit = median(values or [1]), unit_ending(Meaning("mean_life"), self.header)
        counts = lacks("quantity", roles.REFERENCES) and column.is_whole and max(values or [0]) > 1
        counts = counts and 1 <= usual <= _USUAL_COUNT and not column.counts_rows
        # Beside lists of children, "Component number" is left over only if it is no id.
        if counts and not lacks(roles.CHILDREN) and self.words.any("number no"):
            return self._idea(", though it may hold counts", "quantity", is_sure=True)
        is_other = self.words.any(_OTHER_NUMBERS) or self.words.say(
            "^([sodxyzt]|min)$|[xyz]$|*price"
        )
        is_other = is_other or bool(self.claim and self.claim.name != roles.MODE_RATIO)
        if is_other or column.counts_rows or column.is_flag or column.share(_is_code):
            return None
        # "5 A" is a current.
        cells = column.sample if column.is_numeric else []
        units = {split_digits(cell)[2] for cell in cells} - set("AWSHC")
        are_times, are_rates = any(map(hours_in, units)), any(map(rate_in, units))
        if not (are_times or are_rates or column.lies_in(0, np.inf)):
            return None
        if rate_unit := unit_ending(Meaning("failure_rate"), self.header):
            rates = Meaning("failure_rate", rate_unit, POSSIBLE)
            return self._idea("", rates) if lacks(*LIVES) else None
        are_times, are_rates = are_times or bool(unit), are_rates or 0 < usual < 1e-3
        # Among very many columns of numbers, some suit any input by chance.
        is_telling = not meanings.is_ours and sum(c.is_numeric for c in meanings.free) <= _WIDE
        lives = meanings.column("mean_life") if is_telling and usual > _SHORT_LIFE else None
        if lives and 0.2 < usual / max(median(lives.values or [1]), 1) < 5:
            return self._rival(Meaning("mean_life", unit, POSSIBLE), lives.header)
        stores = is_telling and not are_rates and (column.lies_in(0, 1000) or not values)
        # As days of lead time, 1000 or 101 and 102 are rather the numbers of a plant or a planner.
        are_labels = usual >= 1000 or (usual > 100 and 0 < max(values) - min(values) < 5)
        is_life = lacks(*LIVES) and min(values or [1]) > 0
        is_long = usual * (hours_in(unit or "h") or 1) > 2000
        fits = {
            "quantity": counts and not are_times,
            roles.LEVEL: not meanings.has_tree and holds_depths(column.raw),
            "scale": is_life and not lacks("shape"),
            "mean_life": is_life and not are_rates,
            "failure_rate": lacks(*LIVES) and not are_times and (is_life or not column.is_whole),
            "replace_time": (are_times or not meanings.is_ours) and not (are_rates or is_long),
            "stock": stores and column.is_whole and usual <= _USUAL_COUNT and not are_times,
            "lead_time": stores
            and (are_times or (column.is_whole and usual >= 2 and not are_labels)),
            "test_every": is_telling and are_times and is_long,
            "age": is_telling and are_times and is_long,
        }
        ways = [Meaning(name, rank=CONTRARY + (not are_times)) for name in fits if fits[name]]
        ways = [replace(m, unit=unit * (m.kind == "duration")) for m in ways]
        ways = [
            replace(m, unit="days") if m.name == "lead_time" and not are_times else m for m in ways
        ]
        return self._idea(", though its numbers may be an input", *ways)


def _use_as(label: str) -> str:
    return f"Use as {label[0].lower()}{label[1:]}"


def _in_hours(column: Column, meaning: Meaning) -> np.ndarray:
    size = (rate_in if meaning.kind == "rate" else hours_in)(meaning.unit) or 1
    with np.errstate(all="ignore"):
        return 1 / (column.numbers * size) if meaning.kind == "rate" else column.numbers * size


def _is_code(cell: str) -> bool:
    return cell[0] == "0" and cell[1:2].isdigit() and ":" not in cell
