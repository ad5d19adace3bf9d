"""Brings each of a draft's columns to the form that validation reads."""

import re
from itertools import pairwise

from engine.errors import Problem, describe, quoted
from engine.model import COLUMNS, PLANT_COLUMNS, hours_in, rate_in, split_digits
from engine.tables.files.grid import Dated, Stored, Uncalculated
from engine.tables.recognition import cell_forms
from engine.tables.recognition.cell_forms import as_keys, number_in, places_of, without_blank_words
from engine.tables.recognition.dates import MONTHS
from engine.tables.recognition.decimal_marks import DecimalMarks
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.headers import UNIT_HEADER, in_language
from engine.tables.recognition.roles import LIFE_UNIT, LIVES, OUTLINE, REPAIR_UNIT, TIME_UNIT
from engine.tables.recognition.words import USAGE, is_of, key_of

_WORDED, _OF_ROWS = (
    ("structure", "replaceable", "switch_back", "service"),
    ("fed_by", "needs", "swap"),
)
_KEYS = ("id", "parent", *_OF_ROWS, "service", OUTLINE)
_UNIT_ROLES = dict.fromkeys(LIVES, LIFE_UNIT) | {"replace_time": REPAIR_UNIT}
_MONTHS = "|".join(MONTHS)
# What Excel writes to CSV for an id that it took for a date or for a long number.
_MANGLED = re.compile(
    rf"\n(\d\d?[-. ](?:{_MONTHS})|(?=\w{{3}}[-.]\d\d\n)(?:{_MONTHS})...|\d[.,]\d+E\+\d\d"
    r"|\d\d?[./]\d\d?[./](?:19|20)\d\d)(?=\n)",
    re.IGNORECASE,
)
_NO_RESULT = (
    "The workbook holds a formula here without its result. "
    "Open it in Excel, so that it is calculated, and save it again."
)
_DATED = "Excel has turned this into a date. Format it as a number and type it again."
_AS_TEXT = "Format the column as text and type the cell again."


def clean_cells(draft: Draft, decimal: str | None) -> None:
    if draft.found.grid.exact:
        kinds = draft.cells.get("service", [])
        if cell_forms.with_one_spelling(as_keys(kinds), []) != kinds:
            draft.guesses.append("Service kinds that differ only in spelling are kept apart.")
        return
    _refuse_lost_values(draft)
    for name in filter(draft.cells.__contains__, _KEYS):
        draft.cells[name] = as_keys(draft.cells[name])
    for name in filter(draft.cells.__contains__, (*_WORDED, *_OF_ROWS)):
        ids = draft.cells.get("id", ()) if name in _OF_ROWS else ()
        draft.cells[name] = without_blank_words(draft.cells[name], ids)
    if "service" in draft.cells:
        draft.cells["service"] = cell_forms.with_one_spelling(draft.cells["service"], draft.guesses)
    numeric = draft.numeric
    # What stands under the plant model's headers may be the user's own, and decides nothing else.
    columns = [draft.cells[name] for name in numeric if name not in PLANT_COLUMNS]
    others = [*draft.own.values(), *(draft.cells[n] for n in numeric if n in PLANT_COLUMNS)]
    marks = DecimalMarks(columns, others, draft.found.grid.separator, decimal)
    for name in numeric:
        header = draft.header(name)
        _settle_percentages(draft, name)
        cells = marks.with_points(without_blank_words(draft.cells[name]), header, draft.rows)
        if COLUMNS[name].kind == "duration":
            cells = cell_forms.clock_times_in_hours(cells, header, draft.guesses)
        if COLUMNS[name].kind in ("duration", "rate"):
            cells = _with_units_beside(draft, name, cells)
            if draft.meanings.language and "год" in "".join(cells):
                cells = [in_language(cell, draft.meanings.language) for cell in cells]
        draft.cells[name] = cells
    draft.guesses += marks.guesses
    draft.problems += marks.problems
    _clean_laws(draft)
    _blank_placeholders(draft)
    _compare_currencies(draft)
    _defer_plant_problems(draft)


def damaged_ids(draft: Draft) -> list[Problem]:
    """Ids and outline numbers that Excel seems to have turned into numbers or dates."""
    problems = []
    for name in filter(draft.cells.__contains__, ("id", OUTLINE)):
        cells, header = draft.cells[name], draft.header(name)
        mangled = {match[1] for match in _MANGLED.finditer("\n" + "\n".join(cells) + "\n")}
        if not mangled and {Stored, Dated}.isdisjoint(map(type, cells)):
            continue
        for row, cell in zip(draft.rows, cells, strict=True):
            if isinstance(cell, Stored) and not cell.lstrip("-").isdigit():
                fault = "Excel holds this as a number, so 1.10 cannot be told from 1.1."
            elif isinstance(cell, Dated) or cell in mangled:
                fault = "Excel seems to have turned this into a date or a rounded number."
            else:
                continue
            problems.append(Problem(f"{fault} {_AS_TEXT}", header, row, str(cell)))
    return problems


def _refuse_lost_values(draft: Draft) -> None:
    for name, cells in () if draft.found.grid.separator else draft.cells.items():
        if {Dated, Uncalculated}.isdisjoint(map(type, cells)):
            continue
        messages: dict[type, str] = {Uncalculated: _NO_RESULT} if name != "name" else {}
        messages |= {Dated: _DATED} if name in COLUMNS and COLUMNS[name].is_numeric else {}
        for kind, message in messages.items():
            places = (place for place, cell in enumerate(cells) if type(cell) is kind)
            draft.refuse(places, draft.header(name), message)


def _clean_laws(draft: Draft) -> None:
    """Our law is `none`. Written "None" beside a life, or on an assembly, it is only a blank."""
    if "law" not in draft.cells:
        return
    spellings = {cell for cell in set(draft.cells["law"]) if cell.casefold() == "none"}
    laws = draft.cells["law"] = without_blank_words(draft.cells["law"], spellings)
    unclear = places_of(lambda law: law in spellings and law != "none", laws)
    others = [
        h for h, m in draft.meanings.used.items() if m.name not in ("law", "name") and unclear
    ]
    used_as_blank = any(not spellings.isdisjoint(draft.found.columns[h]) for h in others)
    lives = [draft.cells[name] for name in LIVES if name in draft.cells]
    for place in unclear:
        laws[place] = "" if used_as_blank or any(cells[place] for cells in lives) else "none"
    message = '"None" is read as the law none: never fails.'
    draft.note((place for place in unclear if laws[place]), draft.header("law"), message)


def _settle_percentages(draft: Draft, name: str) -> None:
    """A cell that Excel shows as 80% holds 0.8, whatever the header says."""
    if draft.units[name] == "%" and draft.found.grid.has_percent_format:
        stored = [float(cell) for cell in draft.cells[name] if isinstance(cell, Stored)]
        if stored and max(stored) <= 1 and draft.header(name) not in draft.meanings.given:
            draft.units[name] = ""
            draft.guesses.append(
                f"{quoted(draft.header(name))} is taken to be formatted as percentages, "
                f"so {max(stored):g} is {100 * max(stored):g}%."
            )


def _with_units_beside(draft: Draft, name: str, cells: list[str]) -> list[str]:
    """Another column may give each row's unit, as one named "Unit" does right after the time."""
    meanings, is_rate = draft.meanings, COLUMNS[name].kind == "rate"
    header = meanings.header_for(_UNIT_ROLES[name], TIME_UNIT) if name in _UNIT_ROLES else ""
    after = dict(pairwise(draft.found.columns)).get(draft.header(name), "")
    is_free = after in draft.own and after not in {*meanings.given, *meanings.used}
    if not (header or (is_free and UNIT_HEADER.fullmatch(key_of(after)))):
        return cells
    units = [in_language(unit, meanings.language) for unit in draft.own[header or after]]
    if not header:
        size_of = rate_in if is_rate else hours_in
        if not any(size_of(unit) or is_of(unit.casefold(), USAGE) for unit in set(units)):
            return cells
        del draft.own[after]
        draft.guesses.append(
            f"{quoted(after)} is read as the units of {quoted(draft.header(name))}."
        )
    elif is_rate:
        units = [f"per {unit}" if hours_in(unit) else unit for unit in units]
    return [
        f"{cell} {unit}" if cell and unit and split_digits(cell)[1:] == (cell, "") else cell
        for cell, unit in zip(cells, without_blank_words(units), strict=True)
    ]


def _blank_placeholders(draft: Draft) -> None:
    """Programs export 0 in the fields of the laws that a part does not follow."""
    # In our own table a lone 0 is a mistake.
    both = all("0" in draft.cells.get(name, ()) for name in ("shape", "scale"))
    for name in ("shape", "scale", "cv", "failure_rate"):
        if name not in draft.cells or (draft.meanings.is_ours and not both):
            continue
        cells = draft.cells[name]
        places = places_of(lambda cell: cell[:1] == "0" and number_in(cell) == 0, cells)
        if name == "failure_rate":
            lives = [draft.cells[life] for life in ("mean_life", "scale") if life in draft.cells]
            places = [p for p in places if any(number_in(life[p]) > 0 for life in lives)]
        elif name == "cv" and len(places) < len(cells) - cells.count(""):
            continue
        for place in places:
            cells[place] = ""
        draft.note(places, draft.header(name), "0 is read as a blank: the value is not given.")


def _defer_plant_problems(draft: Draft) -> None:
    """Only the plant model needs these cells. Each keeps a mark at which that model stops."""
    names = {draft.header(name): name for name in PLANT_COLUMNS if name in draft.cells}
    places = {row: place for place, row in enumerate(draft.rows)} if names else {}
    deferred = [problem for problem in draft.problems if problem.column in names]
    for problem in deferred:
        cells, place = draft.cells[names[problem.column or ""]], places[problem.row or 0]
        cells[place] = f"{cells[place]} (unclear)".strip()
    draft.problems[:] = [problem for problem in draft.problems if problem.column not in names]
    draft.guesses += describe(deferred, most_rows=10)


def _compare_currencies(draft: Draft) -> None:
    costs = [name for name in draft.numeric if COLUMNS[name].kind == "cost"]
    currencies = {draft.units[name] for name in costs}
    for name in costs:
        if re.search(r"[^\d.eE+-]", "".join(draft.cells[name])):
            pieces = map(split_digits, set(draft.cells[name]))
            currencies.update(sign or unit for sign, _, unit in pieces)
    if len(currencies := currencies - {""}) > 1:
        names = " and ".join(sorted(map(quoted, currencies))[:5])
        draft.guesses.append(f"Costs are given in {names}. They are added without conversion.")
