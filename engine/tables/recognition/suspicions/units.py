"""Unused columns that hold the units of another."""

from engine.errors import quoted
from engine.model import hours_in, rate_in
from engine.tables.recognition import cell_words, contents, roles
from engine.tables.recognition.cell_forms import mostly_numbers
from engine.tables.recognition.defaults import LIVES
from engine.tables.recognition.headers import UNIT_HEADER, key_of
from engine.tables.recognition.suspicions.suspect import Suspect, Suspicion, suspected
from engine.tables.recognition.words import NEUTRAL

_UNIT = "unit units uom um u m measure meins bun cun ед изм единиц* измерен* од вим* одиниц*"


def measure(it: Suspect) -> Suspicion | None:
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
    return suspected(roles.MEASURE, why, has_pieces or not of_another)


def time_unit(it: Suspect) -> Suspicion | None:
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
    return suspected(ways[0], why, named and len(ways) == 1, *ways) if ways else None
