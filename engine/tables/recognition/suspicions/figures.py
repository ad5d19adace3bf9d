"""Unused columns that hold counts, lives, rates or times."""

from dataclasses import replace
from difflib import get_close_matches

from engine.model import COLUMNS, NOTE_COLUMNS
from engine.tables.recognition import cell_words, contents, links, roles
from engine.tables.recognition.cell_forms import is_blank, mostly_numbers
from engine.tables.recognition.defaults import LIVES
from engine.tables.recognition.headers import Meaning, key_of, recognise, unit_ending
from engine.tables.recognition.mode_columns import is_effect_probability
from engine.tables.recognition.questions import meaning_answer
from engine.tables.recognition.suspicions.suspect import Suspect, Suspicion, suspected
from engine.tables.recognition.vocabulary import LEVEL
from engine.tables.recognition.wordings import WORDED_RANK, Trust, is_multiplied
from engine.tables.recognition.words import KEY, REMARK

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


def effect_probability(it: Suspect) -> Suspicion | None:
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
    return suspected(roles.EFFECT_PROBABILITY, why, False, weigh)


def references(it: Suspect) -> Suspicion | None:
    if it.name != roles.REFERENCES or not it.lacks("quantity", roles.REFERENCES):
        return None
    if not any(cell_words.references_in(cell) > 1 for cell in set(it.cells)):
        return None
    # Any column of quantities comes first.
    return Suspicion(Meaning(it.name, rank=WORDED_RANK), ", though it lists several", Trust.LIKELY)


def by_words(it: Suspect) -> Suspicion | None:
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


def misspelt(it: Suspect) -> Suspicion | None:
    missing = {
        key_of(name): name for name in COLUMNS if name not in NOTE_COLUMNS and it.lacks(name)
    }
    near = get_close_matches(key_of(it.header[:60]), missing, 1, 0.85)
    return suspected(missing[near[0]], "") if near else None


def counts(it: Suspect) -> Suspicion | None:
    if not it.lacks("quantity", roles.REFERENCES) or it.words.any(_OTHER_NUMBERS):
        # Beside lists of children, "Component number" is left over only if it is no id.
        spare = not it.lacks(roles.CHILDREN) and it.lacks("quantity") and it.words.any("number no")
        if not (spare and contents.numbers_in(it.cells)):
            return None
        sure = contents.holds_counts(it.cells) or len(it.cells) == 2
        return suspected("quantity", ", though it may hold counts", sure)
    if it.worded or recognise(it.header) or not contents.holds_counts(it.cells):
        return None
    depths = not links.has_tree(it.meanings) and contents.holds_depths(it.cells)
    return suspected(
        "quantity", ", though its cells look like counts", False, "quantity", *[LEVEL] * depths
    )


def rate_or_time(it: Suspect) -> Suspicion | None:
    is_scale = it.words.only("weibull alpha α theta θ h hours") and not it.lacks("shape")
    if is_scale and it.lacks(*LIVES) and mostly_numbers(it.cells):
        return suspected("scale", "")
    if it.worded or it.words.any(REMARK):
        return None
    if it.lacks(*LIVES) and min(contents.numbers_in(it.cells), default=0) >= _SHORT_LIFE:
        unit = unit_ending(Meaning("mean_life"), it.header)
        if (unit or not it.words.any(_OTHER_NUMBERS)) and not recognise(it.header):
            why = ", though its cells look like lives"
            return Suspicion(Meaning("mean_life", unit), why)
    if it.lacks(*LIVES) and contents.holds_rates(it.cells):
        return suspected("failure_rate", ", though its cells look like failure rates")
    ways = ["mean_life"] * it.lacks(*LIVES) + ["replace_time"] * it.lacks("replace_time")
    if ways and contents.holds_times(it.cells) and not it.words.any("warranty interval lead"):
        return suspected(ways[0], ", though it holds times", False, *ways)
    return None
