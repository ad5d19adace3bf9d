"""From a table of any of the four forms to records."""

from dataclasses import replace

import pandas as pd

from engine import limits
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.life_lists import listed_lives
from engine.field_data.reading.outcome import doubt_list, doubt_units
from engine.field_data.reading.service_dates import lives_in_service
from engine.field_data.reading.summaries import summed_lives
from engine.field_data.reading.work_orders import logged_lives
from engine.field_data.recognition import roles
from engine.field_data.recognition.table import FieldTable
from engine.field_data.records import Records, name_key
from engine.formatting import counted
from engine.tables import BLANK, THE_REST, Choices, Refusal, about_faults, without_collecting

_NO_TIMES = "The table has no times. Add a row for each unit or order."
_KEPT = ("part", "asset", "count", "low", "high", "entry", "hours")
# Each takes a frame with a line for each row, and adds the lives to it.
_READERS = {
    roles.LIST: listed_lives,
    roles.SERVICE_DATES: lives_in_service,
    roles.LOG: logged_lives,
    roles.SUMMARY: summed_lives,
}


@without_collecting()
def read_records(table: FieldTable, choices: Choices, part: str | None = None) -> Records:
    """`part` picks the rows of one part, or of one asset. A refusal has the questions too."""
    reader = CellReader(table, choices)
    doubt_units(reader)
    try:
        records = _records(reader, part)
    except InputError as error:
        has_rest = not {problem.row for problem in error.problems}.issuperset(table.found.rows)
        asked = *reader.questions, *about_faults(error.problems if has_rest else ())
        raise Refusal(error.problems, asked, getattr(error, "option", "")) from None
    doubt_list(reader, records)
    notes = *table.guesses, *reader.marks.guesses, *reader.notes, *reader.usage.notes
    return replace(
        records.changed(lambda frame: frame.filter(_KEPT)),
        source=counted(len(reader.rows), "order" if records.is_log else "row"),
        notes=(*dict.fromkeys(notes), *_unused(table, choices)),
        cautions=tuple(reader.cautions),
        questions=tuple(reader.questions),
    )


def _records(reader: CellReader, part: str | None) -> Records:
    table, is_log = reader.table, reader.table.form == roles.LOG
    if not table.found.rows:
        raise InputError(_NO_TIMES)
    if not reader.has(*roles.LIVES, roles.DATE, roles.INSTALLED, roles.METER, roles.EXPOSURE):
        headers = listing([quoted(header) for header in table.found.columns])
        raise InputError(
            f'No column of times or dates is known among {headers}. Head it "time", or say '
            'which it is, as with --column "Hours run=time".'
        )
    if table.problems:
        raise InputError(table.problems)
    parts = reader.names(roles.PART) if is_log else reader.cells(roles.PART)
    units = pd.DataFrame({"part": parts, "asset": reader.names(roles.ASSET)}, dtype=object)
    column, name = _chosen(units, str(part)) if part is not None else ("", "")
    if column and not is_log:
        reader.wanted = (units[column] == name).to_numpy(copy=True)
    # Names that never repeat stand for single units, unless each row has its own counts.
    elif len(set(parts)) == len(parts) > 1 and not (is_log or reader.has(roles.FAILURE_COUNT)):
        units.loc[:, "part"] = ""
    records = _READERS[table.form](reader, units.assign(entry=0.0, count=1))
    if column and is_log:
        records = records.changed(lambda frame: frame[frame[column] == name])
    if records.lives.empty and not column:
        raise InputError(_NO_TIMES)
    if (count := records.lives["count"].sum()) > limits.FIELD_UNITS:
        raise InputError(
            f"The table has {count:,} units; the limit is {limits.FIELD_UNITS:,}. "
            "Fit one part at a time, or a random sample of all the units."
        )
    return records


def _chosen(units: pd.DataFrame, wanted: str) -> tuple[str, str]:
    for column, names in units.items():
        if alike := [n for n in names.unique() if n and name_key(n) == name_key(wanted)]:
            return column, wanted if wanted in alike else alike[0]
    hint = suggestion(wanted, units.stack().unique()) or ' Name one from the column "part".'
    raise InputError(Problem(f"No row is about {quoted(wanted)}.{hint}", "part"))


def _unused(table: FieldTable, choices: Choices) -> list[str]:
    notes = [
        f"The option {option} is not used: the lives do not come from dates."
        for option in ("dates", "since", "until")
        if getattr(choices, option) and not table.first_of(*roles.DATES)
    ]
    cells = table.cells(table.first_of(roles.EVENT, *roles.STATUS))
    words = {THE_REST, BLANK, *(cell.casefold() for cell in set(cells))}
    strays = [quoted(word) for word in choices.events if str(word).strip().casefold() not in words]
    return notes + [f"No row has the event {listing(strays)}."] * bool(strays)
