"""Uses each column that is left over if its cells leave no doubt, or else asks about it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from statistics import median

import numpy as np

from engine.errors import quoted
from engine.model import COLUMNS, NOTE_COLUMNS, hours_in, rate_in, split_digits, unit_factor
from engine.tables.recognition import roles, suspicions
from engine.tables.recognition.claims import LATE, claim_of, holds_depths
from engine.tables.recognition.columns import Column
from engine.tables.recognition.headers import (
    CONTRARY,
    POSSIBLE,
    Meaning,
    unit_ending,
)
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import UNUSED, about_column, means
from engine.tables.recognition.roles import LIVES
from engine.tables.recognition.suspicions import Suspicion, suspected
from engine.tables.recognition.vocabulary import LEVEL
from engine.tables.recognition.wordings import is_multiplied
from engine.tables.recognition.words import KEY, REMARK, key_of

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
# A wide table has many columns of numbers, and a long list of questions is not read.
_MOST_OF_A_KIND, _WIDE = 3, 8
_USUAL_COUNT, _SHORT_LIFE = 20, 500


def judge_unused(meanings: Meanings) -> None:
    found = _suspicions(meanings.free, meanings)
    sure = {h: s.meaning for h, s in found.items() if s.is_sure and not meanings.is_ours}
    uses = Counter(meaning.name for meaning in sure.values())
    meanings.used |= {
        h: m for h, m in sure.items() if uses[m.name] == 1 or m.name in roles.REPEATABLE
    }
    declined = [meanings.columns[h] for h, target in meanings.given.items() if target == UNUSED]
    left = [column for column in meanings.free if column.header in found]
    found = _suspicions([*declined, *left], meanings)
    meanings.declined.update(found.keys() & meanings.given.keys())
    # Those that were declined count too, so that the questions come to an end.
    asked = Counter(s.why for header, s in found.items() if header in meanings.given)
    for header, suspicion in sorted(found.items(), key=lambda pair: pair[1].meaning.rank):
        # Of λSD, λSU, λDD and λDU, it is the last that matters.
        most = _WIDE if not suspicion.why and meanings.lacks(*LIVES) else _MOST_OF_A_KIND
        if header not in meanings.given and asked[suspicion.why] < most:
            asked[suspicion.why] += 1
            meanings.questions.append(about_column(header, suspicion.why, *suspicion.answers))


def _suspicions(columns: list[Column], meanings: Meanings) -> dict[str, Suspicion]:
    """The first test that has an idea is believed."""
    tests: tuple[Callable[[Column, Meanings], Suspicion | None], ...] = (
        *suspicions.TESTS, _claimed, suspicions.link, _misspelt, _numbers,
    )  # fmt: skip
    ideas = {
        column.header: next(filter(None, (test(column, meanings) for test in tests)), None)
        for column in columns
        if column.filled
    }
    return {header: idea for header, idea in ideas.items() if idea}


def _claimed(column: Column, meanings: Meanings) -> Suspicion | None:
    """Its header names one of our columns, which is missing or has another holder."""
    claim = claim_of(column, meanings)
    if claim is None or claim.kind in ("text", "list") or column.counts_rows * claim.vague:
        return None
    is_life = claim.name in (*LIVES, *roles.OF_THE_MODE.values())
    if holder := meanings.header_for(claim.name, *LIVES * is_life):
        is_near = not (claim.vague and is_life) or meanings.used[holder].vague
        is_part = (
            claim.rank == CONTRARY or claim.name in roles.ROLES or is_multiplied(column.header)
        )
        return _rival(column, claim, holder, meanings) if is_near and not is_part else None
    if claim.rank == CONTRARY and not (is_life or claim.name == "replace_time"):
        return None
    if claim.name == "quantity" and claim.vague and not column.is_whole:
        return None
    is_total = claim.name == "failure_rate" and is_multiplied(column.header)
    why = f": none of its cells can be read as {claim.name}" * (claim.name in LATE)
    if column.words.say("[bl] 10"):
        why = ": a tenth have failed by this age, and the mean life is several times longer"
    return suspected(column, why, *[replace(claim, name=roles.TOTAL_RATE)] * is_total, claim)


def _rival(column: Column, claim: Meaning, holder: str, meanings: Meanings) -> Suspicion | None:
    held, others = meanings.used[holder], meanings.columns[holder]
    if holder in meanings.given and column.header not in meanings.given:
        return None
    own, theirs = _in_hours(column, claim), _in_hours(others, held)
    if np.isclose(own, theirs, rtol=0.02)[~np.isnan(own)].all():
        return None
    # A life may be given in one way for some parts, and in another for the rest.
    clashes = claim.name != held.name and not np.isnan(own + theirs).all()
    drop = [means(holder, UNUSED, "")] * clashes
    label = "Use it instead" if clashes or claim.name == held.name else "Use both"
    why = f": {quoted(holder)} gives the {held.label.lower()}, and they differ"
    return Suspicion(claim, why, (means(column.header, claim.header, label, *drop),))


def _in_hours(column: Column, meaning: Meaning) -> np.ndarray:
    declared = COLUMNS["failure_rate" if meaning.kind == "rate" else "mean_life"]
    values = column.numbers * (unit_factor(declared, meaning.unit) or 1)
    with np.errstate(all="ignore"):
        return 1 / values if meaning.kind == "rate" else values


def _misspelt(column: Column, meanings: Meanings) -> Suspicion | None:
    missing = {key_of(n): n for n in COLUMNS if n not in NOTE_COLUMNS and meanings.lacks(n)}
    near = get_close_matches(key_of(column.header[:60]), missing, 1, 0.85)
    return suspected(column, "", missing[near[0]]) if near else None


def _numbers(column: Column, meanings: Meanings) -> Suspicion | None:
    """Under any header, numbers that would suit an input which the table lacks."""
    lacks, values = meanings.lacks, column.values
    counts = lacks("quantity", roles.REFERENCES) and column.is_whole and max(values, default=0) > 1
    counts = counts and 1 <= median(values) <= _USUAL_COUNT and not column.counts_rows
    # Beside lists of children, "Component number" is left over only if it is no id.
    if counts and not lacks(roles.CHILDREN) and column.words.any("number no"):
        return suspected(column, ", though it may hold counts", "quantity", is_sure=True)
    claim = claim_of(column, meanings)
    is_other = column.words.any(_OTHER_NUMBERS) or column.words.say("^[sodxyzt]$|[xyz]$|*price")
    is_other = is_other or bool(claim and claim.name != roles.MODE_RATIO)
    if is_other or column.counts_rows or column.is_flag or column.share(_is_code):
        return None
    # "5 A" is a current.
    units = {split_digits(cell)[2] for cell in column.sample} - set("AWSHC")
    are_times, are_rates = (column.is_numeric and any(map(f, units)) for f in (hours_in, rate_in))
    if not (are_times or are_rates or column.lies_in(0, np.inf)):
        return None
    usual, unit = median(values or [1]), unit_ending(Meaning("mean_life"), column.header)
    if rate_unit := unit_ending(Meaning("failure_rate"), column.header):
        rates = Meaning("failure_rate", rate_unit, POSSIBLE)
        return suspected(column, "", rates) if lacks(*LIVES) else None
    are_times, are_rates = are_times or bool(unit), are_rates or 0 < usual < 1e-3
    # Among very many columns of numbers, some suit any input by chance.
    is_telling = not meanings.is_ours and sum(c.is_numeric for c in meanings.free) <= _WIDE
    if is_telling and usual > _SHORT_LIFE and (holder := meanings.header_for("mean_life")):
        ratio = usual / max(median(meanings.columns[holder].values or [1]), 1)
        if 0.2 < ratio < 5:
            return _rival(column, Meaning("mean_life", unit, POSSIBLE), holder, meanings)
    stores = is_telling and not are_rates and column.lies_in(0, 1000)
    is_life = lacks(*LIVES) and min(values or [1]) > 0
    is_long = usual * (hours_in(unit or "h") or 1) > 2000
    fits = {
        "quantity": counts and not are_times,
        LEVEL: not meanings.has_tree and holds_depths(column),
        "scale": is_life and not lacks("shape"),
        "mean_life": is_life and not are_rates,
        "failure_rate": lacks(*LIVES) and not are_times and (is_life or not column.is_whole),
        "replace_time": (are_times or not meanings.is_ours) and not (are_rates or is_long),
        "stock": stores and column.is_whole and usual <= _USUAL_COUNT and not are_times,
        "lead_time": stores and (are_times or (column.is_whole and usual >= 2)),
        "test_every": is_telling and are_times and is_long,
        "age": is_telling and are_times and is_long,
    }
    ways = [Meaning(name, rank=CONTRARY + (not are_times)) for name in fits if fits[name]]
    ways = [replace(m, unit=unit * (m.kind == "duration")) for m in ways if lacks(m.name)]
    ways = [replace(m, unit="days") if m.name == "lead_time" and not are_times else m for m in ways]
    return suspected(column, ", though its numbers may be an input", *ways) if ways else None


def _is_code(cell: str) -> bool:
    return cell[0] == "0" and cell[1:2].isdigit() and ":" not in cell
