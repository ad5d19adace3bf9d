"""Finds the columns of an FMECA sheet: the modes, their ratios, and the items that they are of."""

from collections import defaultdict

from engine.errors import quoted
from engine.tables.files.table_finding import Found
from engine.tables.recognition.cell_forms import mostly_numbers
from engine.tables.recognition.contents import holds_shares, number_in, sample
from engine.tables.recognition.headers import Meaning, recognise
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import UNUSED, Answer, Question
from engine.tables.recognition.roles import MODE, MODE_RATIO, REFERENCES
from engine.tables.recognition.wordings import WORDED_RANK, Trust, worded
from engine.tables.recognition.words import CONTRARY, words_of

_BETA = "β beta бета"
_CRITICALITY = "severity criticality rpn α тяжест* критичн*"
_LINE = "fmea fmeca fm mode line row seq sequence sl sr"
# Ratios are rounded to a few digits.
ROUNDING = 0.025


def is_not(meaning: Meaning, header: str, found: Found) -> bool:
    """Whether a known header means something else here, as some do on an FMECA sheet."""
    if meaning.name == "failure_modes":
        return header != meaning.name
    if meaning.name == "law":
        return mostly_numbers(found.columns[header]) and is_fmeca(found)
    return meaning.name == "shape" and is_effect_probability(header, found)


def is_fmeca(found: Found) -> bool:
    return any(_means(h, MODE) or words_of(h).any(_CRITICALITY) for h in found.columns)


def is_effect_probability(header: str, found: Found) -> bool:
    """A criticality worksheet's β is a probability, and comes with no Weibull scale."""
    if not (words_of(header).only(_BETA) and holds_shares(found.columns[header])):
        return False
    names = {meaning.name for meaning in map(recognise, found.columns) if meaning}
    laws = (" ".join(sample(cells)).casefold() for cells in found.columns.values())
    return "scale" not in names and is_fmeca(found) and not any("weibull" in text for text in laws)


def take_modes(found: Found, meanings: Meanings) -> None:
    free = meanings.free(found)
    ratios = [h for h in free if _means(h, MODE_RATIO) and holds_shares(found.columns[h], 100)]
    if not meanings.header_for(MODE):
        modes = [h for h in free if _means(h, MODE) and _holds_words(found.columns[h])]
        sure = [header for header in modes if _means(header, MODE, Trust.SURE)]
        modes = sure or (modes if ratios else [])
        modes = modes or _before_ratios(found, free, ratios)
        ids = found.columns.get("id", [])
        if not modes or (meanings.is_ours and len(set(ids) - {""}) == len(ids)):
            return
        best = min(modes, key=lambda header: not words_of(header).any("mode modes"))
        meanings.used[best] = Meaning(MODE, rank=WORDED_RANK)
    if ratios and not meanings.header_for(MODE_RATIO):
        best = min(ratios, key=lambda header: not _means(header, MODE_RATIO, Trust.SURE))
        meanings.used[best] = Meaning(MODE_RATIO, rank=WORDED_RANK)


def _before_ratios(found: Found, free: list[str], ratios: list[str]) -> list[str]:
    """Under any header, the modes are the last words before a column "Mode ratio"."""
    sure = [free.index(header) for header in ratios if _means(header, MODE_RATIO, Trust.SURE)]
    before = free[: min(sure, default=0)]
    return [h for h in before if _holds_words(found.columns[h]) and not _names_items(h)][-1:]


def find_items(found: Found, meanings: Meanings) -> None:
    """Where the ids only number the lines of the sheet, another column names the items."""
    id_header, name = meanings.header_for("id"), meanings.header_for("name")
    if not meanings.header_for(MODE):
        return
    others = [h for h in meanings.free(found) if _names_items(h) and any(found.columns[h])]
    if not (id_header or name or others):
        headers = list(found.columns)
        before = headers[: headers.index(meanings.header_for(MODE) or "")]
        others = [h for h in meanings.free(found) if h in before and _holds_words(found.columns[h])]
    if not id_header and not name and others:
        meanings.used[others[0]] = Meaning("id", rank=WORDED_RANK)
    ids = found.columns.get(id_header or "", [])
    if id_header and id_header not in meanings.given and len(set(ids) - {""}) == len(ids):
        for header in filter(None, [*others, name]):
            if _gathers_modes(found, meanings, header):
                _prefer(found, meanings, id_header, header)
                break
    key = meanings.header_for("id") or name
    if key and not meanings.header_for(MODE_RATIO):
        for header in meanings.free(found):
            if _adds_up_by_item(found, key, header):
                meanings.used[header] = Meaning(MODE_RATIO, rank=WORDED_RANK)
                break


def _prefer(found: Found, meanings: Meanings, id_header: str, header: str) -> None:
    ids, words = found.columns[id_header], words_of(id_header)
    numbered = ids == [str(n + 1) for n in range(len(ids))] and not words.any("item part tag")
    blanks = not all(found.columns[header])
    if not (meanings.header_for(MODE_RATIO) or numbered or blanks or words.any(_LINE)):
        text = (
            f"Each row is read as an item of its own, since {quoted(id_header)} differs, though "
            f"{quoted(header)} repeats with other modes."
        )
        merge = Answer(
            "They are modes of one item", "columns", UNUSED, (id_header,),
            "such rows are the modes of one item",
        )  # fmt: skip
        keep = Answer("They are separate items", "columns", "id", (id_header,))
        meanings.questions.append(Question(text, (merge, keep)))
        return
    del meanings.used[id_header]
    meanings.declined.add(id_header)
    if header not in meanings.used:
        meanings.used[header] = Meaning("id", rank=WORDED_RANK)


def _gathers_modes(found: Found, meanings: Meanings, header: str) -> bool:
    """Whether some of the rows that agree in this column look like the modes of one item."""
    modes = found.columns[meanings.header_for(MODE) or ""]
    ratios = found.columns.get(meanings.header_for(MODE_RATIO) or "")
    whole = 1 if not ratios or holds_shares(ratios) else 100
    for places in _by_item(found.columns[header]):
        if len({modes[place] for place in places} - {""}) > 1:
            shares = [number_in(ratios[place]) for place in places[:2]] if ratios else []
            if not sum(shares) > whole * (1 + ROUNDING):
                return True
    return False


def _adds_up_by_item(found: Found, key: str, header: str) -> bool:
    cells = found.columns[header]
    if worded(header) or recognise(header) or words_of(header).any(f"{_BETA} effect {CONTRARY}"):
        return False
    if not holds_shares(cells, 100):
        return False
    items = _by_item(found.columns[key])
    sums = [sum(number_in(cells[p]) for p in places if cells[p]) for places in items if places[1:]]
    # Two whole numbers may well make 100 by chance.
    wholes = (1, 100)[: len(sums)]
    return any(all(abs(total / whole - 1) <= ROUNDING for total in sums) for whole in wholes)


def _by_item(cells: list[str]) -> list[list[int]]:
    items, item = defaultdict(list), ""
    for place, cell in enumerate(cells):
        item = cell or item
        items[item].append(place)
    return list(items.values())


def _names_items(header: str) -> bool:
    meaning = recognise(header)
    by_words = _means(header, "id") or _means(header, REFERENCES)
    return meaning.name == "id" if meaning else by_words


def _holds_words(cells: list[str]) -> bool:
    return bool(sample(cells)) and not mostly_numbers(cells)


def _means(header: str, name: str, trust: Trust = Trust.POSSIBLE) -> bool:
    guess = worded(header)
    return guess is not None and guess.meaning.name == name and guess.trust >= trust
