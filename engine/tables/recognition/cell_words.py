"""Words that stand in cells: units of measure, states of a part, votes and references."""

import re

from engine.tables.recognition.words import is_of

_PIECES = (
    "ea each pc pcs pce piece pieces no nos nr st stk unit units item items set sets pair pr kit "
    "шт штук компл к-т"
)
_AMOUNTS = (
    "mm cm dm m km mtr meter* metre* millimet* centimet* in inch inches ft foot feet lf yd yard "
    "yards mm2 cm2 m2 m² sqm sqf sf sqft sqin ft2 in2 cm3 m3 m³ cc cuft ft3 ml cl dl l ltr lt "
    "liter* litre* millilit* gal gallon* qt pt oz floz ounce* mg g gr gm gram* kg kgs kilo* t ton "
    "tons tonne* lb lbs pound* мм см м пм пм м2 м3 мл л г кг т"
)
ABSENT = (
    r"dn[pfil]|no ?(pop|stuff|fit)|un(fitted|populated)|не устанавлив\w+|не встановлю\w+"
    r"|(do )?not[ _-]?(be )?(fit(ted)?|populated?|placed?|(load|install|mount|stuff)(ed)?)"
)
_ABSENT = re.compile(rf"\W*({ABSENT})\W*", re.IGNORECASE)
ABSENT_MARK = re.compile(r"\bDN[PFI]\b|(?i:\b(do not (populate|fit)|not (fitted|populated))\b)")
_RETIRED = (
    "decommission* removed scrap* inactive inak dlfl retired disposed dismantled demolished "
    "deleted sold mothballed abandoned cancelled canceled planned future spare uninstalled "
    "списан* демонтир* демонтов* выведен* виведен*"
)
IN_USE = (
    "active operating operational running run installed inst fitted released rel approved ok good "
    "production prod new used open closed done complete* duty standby live yes service use in "
    "current valid draft review* pending preliminary final obsolete eol nrnd prototype progress "
    "работ* эксплуат* експлуат* в"
)
_VOTE = re.compile(r"(\d{1,6}) ?(?:oo|/|of|out of|-out-of-|из|з) ?(\d{1,6})", re.IGNORECASE)
_REFERENCE = re.compile(r"([^\W\d]{1,4})(\d{1,5})(?:-\1(\d{1,5})|[A-Z]?)")


def unit_key(cell: str) -> str:
    return re.sub(r"[ .]", "", cell.casefold())


def is_piece(cell: str) -> bool:
    return is_of(unit_key(cell), _PIECES)


def is_amount(cell: str) -> bool:
    """Whether this is a unit of length, area, volume or mass."""
    return is_of(unit_key(cell), _AMOUNTS)


def is_absent(cell: str) -> bool:
    return bool(_ABSENT.fullmatch(cell))


def is_retired(cell: str) -> bool:
    """A state in which the thing probably does not run, such as "Decommissioned"."""
    words = re.findall(r"\w+", cell[:60].casefold())
    idle = " ".join(words) in ("out of service", "not in use", "not in service", "not ready")
    return idle or (len(words) <= 2 and any(is_of(word, _RETIRED) for word in words))


def vote_in(cell: str) -> tuple[int, int] | None:
    """How many must work, of how many."""
    if spare := re.fullmatch(r"(\d{1,6}) ?\+ ?(\d{1,6})", cell):
        return int(spare[1]), int(spare[1]) + int(spare[2])
    vote = _VOTE.fullmatch(cell)
    return (int(vote[1]), int(vote[2])) if vote and 0 < int(vote[1]) <= int(vote[2]) else None


def references_in(cell: str) -> int:
    """How many a list such as "R1, R2, R7-R9" names; 0 if it is no such list."""
    count = 0
    for item in re.split(r"[,;\s]+", re.sub(r" ?(-|–|\.\.\.?|…) ?", "-", cell.strip(",; "))):
        match = _REFERENCE.fullmatch(item)
        if not match or int(match[3] or match[2]) < int(match[2]):
            return 0
        count += int(match[3] or match[2]) - int(match[2]) + 1
    return count
