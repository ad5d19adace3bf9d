"""What a header means that is none of the known ones, judged by its words."""

import re
from dataclasses import replace
from functools import cache, lru_cache

from engine.model import COLUMNS
from engine.tables.files.json_table import NOT_USED
from engine.tables.recognition import roles
from engine.tables.recognition.cell_words import ABSENT
from engine.tables.recognition.headers import (
    CONTRARY,
    LIKELY,
    POSSIBLE,
    WORDED,
    Meaning,
    recognise,
    unit_ending,
    with_unit,
)
from engine.tables.recognition.roles import LEVEL
from engine.tables.recognition.vocabulary import SYNONYMS
from engine.tables.recognition.words import KEY, THING, USAGE, Words, is_of, key_of, words_of

# These leave a header's meaning as it is.
_NEUTRAL = (
    f"{THING} the of a an in for each by from bom vendor vendors supplier manufacturer mfr mfg oem "
    "datasheet data sheet catalog catalogue handbook generic field observed measured actual "
    "predicted prediction estimated estimate est expected assumed calculated calc computed "
    "adjusted rated nominal typical typ mean average avg best point value values used installed "
    "fitted quoted stated active corrective single weibull расчетн* средн* паспортн* середн* "
    "розрахунков*"
)
# These make it a bound, a goal, a sum or a part of the thing that the header names.
_CONTRARY = (
    "total totals system overall cumulative sum extended ext lower upper low high minimum max "
    "maximum worst median sd std stdev deviation error confidence bound limit target goal "
    "required requirement allocated allocation budget dormant storage standby dangerous safe "
    "detected undetected du dd su contribution percent share rank base basic old previous prior "
    "source basis note notes comment comments factor multiplier preventive planned scheduled pm "
    "суммарн* общ* сумарн* загальн* нижн* верхн*"
)
# Names besides the sure ones of the vocabulary. Those after "?" only raise a question, unless the
# header also has a unit of the right kind.
_NAMES = {
    "quantity": "quantities qte qtty qt qnt qpa quan pcs pieces menge anzahl number_of no_of "
    "no_off number_off num_of population multiplicity how_many ? amount number num units copies",
    "mean_life": "mean_life mtbur mttfd mean_time_to_fail time_to_failure time_between_failures "
    "? life lifetime lifespan uptime endurance durability ресурс срок_службы",
    "failure_rate": "failure_rates failure_frequency fault_rate fit fits fpmh fit_rate "
    "? rate outrate frequency failures faults outages breakdowns fr",
    "replace_time": "repair_duration restore_time time_to_restore time_to_fix replacement_time "
    "? repair rep restoration downtime down_time mdt outage duration",
    "shape": "? slope",
    LEVEL: "stufe lev lv",
}
_SURE_WITH_A_UNIT = ("failures", "faults", "breakdowns", "fr", "repair", "rep", "restoration")
_RATE_WORDS = {
    "annual": "1/year", "annualized": "1/year", "yearly": "1/year", "hourly": "1/h", "fit": "FIT",
    "fits": "FIT", "fpmh": "per million hours",
}  # fmt: skip
_SIZES = "per million billion thousand k hour* day* daily week* month* year*"
_PER_PARENT = (
    "per parent next higher required req reqd needed usage board pcb set kit off cun uom um ea "
    "qty quantity pcs pieces units шт на в"
)
_INSTALLED = (
    r"^(number|no|nr|num) (installed|fitted|used|in (service|use|operation))$"
    r"|^(installed|fitted) (number|units)$"
)
_MULTIPLIED = "total extended ext exploded cumulative cum rolled rollup up flat flattened overall"
_NOT_COPIES = (
    "order ordered purchase purchased buy min minimum max maximum moq pack package lot batch stock "
    "stocked hand available spare spares reorder scrap scrapped issued received shipped reserved "
    "failure failures failed faults pin pins cycle cycles price cost base line row page serial "
    "drawing revision phone model word poles phases stages cores channels wires days hours years "
    "people persons rate"
)
_PARENT = (
    "parent parents superior superord* sup higher nha father mother owner hequi tplma "
    "вышестоящ* родител* батьків* вищ*"
)
_CHILDREN = "children childs kids subcomponents subassemblies subitems members contains дочерн*"
_MODE = "mode modes fm вид види виды"
_FAILURE = "failure failures fail fails fault faults отказ* відмов*"
_SHARE = (
    "ratio share fraction percent pct percentage distribution dist proportion split weight "
    "apportionment probability prob доля частка"
)
_NOT_THE_MODE = f"{KEY} effect effects cause causes criticality detection class severity count"


def column_named(header: str) -> str:
    """The object table's vocabulary: what a header stands for, or "" if nothing surely."""
    meaning = meaning_of(header)
    return meaning.name if meaning and meaning.rank <= WORDED else ""


def meaning_of(header: str, language: str = "") -> Meaning | None:
    known = recognise(header, language)
    if known and not known.has_unknown_unit:
        return known
    guess = worded(header, language)
    # As in "MTBF (vendor)" and "Failure rate (FPMH) upper", where the rest is not all unit.
    return guess if not known or (guess and guess.rank in (WORDED, CONTRARY)) else known


@lru_cache(maxsize=5000)
def worded(header: str, language: str = "") -> Meaning | None:
    words = words_of(header)
    if header.endswith(NOT_USED) or not 0 < len(words.all) <= 12:
        return None
    return _of_modes(words, language) or _of_links(words) or _named(words, language) or _key(words)


def suggests(header: str, name: str, rank: int = POSSIBLE) -> bool:
    guess = worded(header)
    return guess is not None and guess.name == name and guess.rank <= rank


def is_multiplied(header: str) -> bool:
    """Whether a header of quantities says that they are for the whole object."""
    return words_of(header).any(_MULTIPLIED)


def is_part_number(header: str) -> bool:
    """Whether it names a kind of part, which may be used in many places."""
    words = words_of(header)
    is_kind = words.any("part material item component catalog stock")
    known = words.say("p ?n|mpn|sku|matnr|idnrk|itemnum|артикул|децимальн\\w+|номер детал[иі]")
    is_coded = is_kind and words.any("no num number code")
    return (is_coded or known) and not words.any("parent serial line")


def names_one_thing(header: str) -> bool:
    """Whether it names single things, so that a repeat is a mistake."""
    words = words_of(header)
    single = "id uid identifier tag serial asset assetnum equipment equnr location floc tplnr node"
    return words.any(f"{single} ид ід идентификатор ідентифікатор") and not words.any("child")


def _is(name: str, rank: int = WORDED) -> Meaning:
    return Meaning(name, rank=rank)


def _of_modes(words: Words, language: str) -> Meaning | None:
    of_mode, of_failure = words.any(_MODE), words.any(_FAILURE)
    if words.any("effect loss conditional") and words.any("probability prob β beta"):
        return _is(roles.EFFECT_PROBABILITY)
    if of_mode or words.say("λ ?m"):
        plain = re.sub(r"(?i)(failure[ _]?)?mode(?![a-z])|(?<=λ)m", "", words.text).strip(" _")
        named = _named(words_of(plain), language)
        if named and named.name in roles.OF_THE_MODE and not words.any(_SHARE):
            name = roles.OF_THE_MODE[named.name]
            return replace(named, name=name, rank=min(named.rank, POSSIBLE))
    shares = words.any(_SHARE) and (of_mode or of_failure or words.only(_SHARE))
    if words.any("α alpha fmd apportionment") or (shares and not words.any("rate")):
        return _is(roles.MODE_RATIO, WORDED if of_mode else POSSIBLE)
    if words.any(_NOT_THE_MODE) and not re.search(r"(?i)modes? *(and|&|/)", words.text):
        return None
    if of_failure and (of_mode or words.any("type description mechanism how manner")):
        return _is(roles.MODE)
    return _is(roles.MODE, POSSIBLE) if words.only(f"{_MODE} {_FAILURE} name") else None


def _of_links(words: Words) -> Meaning | None:
    if words.any("logic voting vote redundancy moon koon architecture gate"):
        return _is(roles.LOGIC, POSSIBLE)
    if words.say(f"{ABSENT}|exclude from (board|bom)"):
        return _is(roles.NOT_FITTED)
    if words.any("qty quantity count"):
        return None
    if words.any(_CHILDREN) or words.say("(consists|made|composed) of|child (ids|list|names)"):
        return _is(roles.CHILDREN)
    if words.any(_PARENT) or words.say(
        "(belongs|reports) to|(part|child|member) of|(installed|used|contained|located) (in|on|at)"
        "|(next|upper) (level|assy|assembly)"
    ):
        return _is("parent")
    references = "reference references refs designator designators refdes ref des"
    if words.any(references) and words.only(f"{references} {THING} circuit s"):
        return _is(roles.REFERENCES)
    return None


def _key(words: Words) -> Meaning | None:
    is_thing = words.any(f"{THING} identification assetnum itemnum equnr tplnr idnrk matnr")
    if is_thing and words.only(f"{THING} {KEY} function"):
        return _is("id")
    return _is("name") if words.only("eqktx pltxt maktx ojtxp short text") else None


def _named(words: Words, language: str) -> Meaning | None:
    """By the longest name that stands anywhere in the header."""
    if words.say(_INSTALLED):
        return _is("quantity")
    count = len(words.all)
    spans = [(a, b) for a in range(count) for b in range(a + 1, min(a + 6, count) + 1)]
    runs = {(a, b): "".join(words.all[a:b]) for a, b in spans}
    known = [(*span, *_names()[run]) for span, run in runs.items() if run in _names()]
    if not known:
        return None
    start, end, name, sure = max(known, key=lambda k: (k[3], k[1] - k[0], k[2] != "name"))
    # As in "Failure rate λp".
    own = {place for a, b, other, _ in known if other == name for place in range(a, b)}
    rest = {n: w for n, w in enumerate(words.all) if n not in own and not is_of(w, _NEUTRAL)}
    meaning = Meaning(name, rank=WORDED, vague=not sure)
    if name == "quantity":
        return _counted(words, meaning, list(rest.values()))
    if meaning.kind in ("duration", "rate"):
        return _measured(words, meaning, range(start, end), rest, language)
    if sure and {*rest.values()} <= ({"identification", "function"} if name == "name" else set()):
        return meaning
    if name == "name" or (rest and not sure):
        return None
    return replace(meaning, rank=CONTRARY if words.any(_CONTRARY) else POSSIBLE)


def _counted(words: Words, meaning: Meaning, rest: list[str]) -> Meaning | None:
    # Brackets hold a unit, as in SAP's "Comp. Qty (CUn)".
    outside = words_of(re.sub(r"\(\w{1,4}\)", "", words.text)).all
    plain = all(is_of(word, f"{_PER_PARENT} {_MULTIPLIED}") for word in rest if word in outside)
    if words.any(_NOT_COPIES):
        return replace(meaning, rank=CONTRARY)
    if meaning.vague and (_key(words) or not plain):
        return None
    rank = LIKELY if words.any(_MULTIPLIED) else WORDED
    return replace(meaning, rank=rank if plain and not meaning.vague else POSSIBLE)


def _measured(
    words: Words, meaning: Meaning, name: range, rest: dict[int, str], language: str
) -> Meaning:
    """A time or a rate. An unknown word after its name may be a unit, so it raises a question."""
    letters = list(words.text)
    for place, (start, end) in enumerate(words.spans):
        if place not in rest:
            letters[start:end] = " " * (end - start)
    before = "".join(letters[: words.spans[name[0]][0]]).strip(" _")
    after = "".join(letters[words.spans[name[-1]][1] :])
    texts = before, after, *re.findall(r"[(\[](.*?)[)\]]", after)
    opening, ending, *others = (with_unit(replace(meaning, vague=True), t, language) for t in texts)
    units = {found.unit for found in (opening, ending, *others) if found}
    units |= {_RATE_WORDS.get(word, "") for word in words.all if meaning.kind == "rate"}
    units = units - {""} or {unit_ending(meaning, words.text, language) * (not ending)}
    unread = [word for place, word in rest.items() if not (opening if place < name[0] else ending)]
    sure = not meaning.vague or (any(units) and words.all[name[-1]] in _SURE_WITH_A_UNIT)
    meaning = replace(meaning, unit=min(units), vague=not sure)
    if any(is_of(word, _CONTRARY) for word in unread) or words.all[0] == "min":
        return replace(meaning, rank=CONTRARY)
    if usage := [word for word in unread if is_of(word, USAGE)]:
        # Validation refuses this unit, which is better than reading it as hours.
        return replace(meaning, unit=usage[0], rank=LIKELY if sure else CONTRARY)
    unread = [word for word in unread if word not in _RATE_WORDS]
    like_a_unit = any(w.isdigit() or is_of(w, _SIZES) for w in unread)
    is_verb = "fit" in words.all and "FIT" not in words.text
    if not sure or not ending or like_a_unit or len(units) > 1 or is_verb:
        return replace(meaning, rank=POSSIBLE)
    return replace(meaning, rank=LIKELY if unread else WORDED)


@cache
def _names() -> dict[str, tuple[str, bool]]:
    """For each name without its spaces, the column and whether the name is a sure one."""
    names: dict[str, tuple[str, bool]] = {}
    for name, words in (pair for synonyms in SYNONYMS.values() for pair in synonyms.items()):
        if name in ("name", LEVEL) or (name in COLUMNS and COLUMNS[name].is_numeric):
            names |= {
                key_of(each): (name, True) for each in f"{name},{words}".split("?")[0].split(",")
            }
    for name, listed in _NAMES.items():
        for is_sure, part in zip((True, False), listed.partition("?")[::2], strict=True):
            names |= {key_of(each): (name, is_sure) for each in part.split()}
    # Too common as words of other headers.
    common = ("", "required", "depth", "title", "efficiency")
    return {key: named for key, named in names.items() if key not in common}
