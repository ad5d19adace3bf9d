"""From a table of any of the four forms to records."""

from dataclasses import replace

import numpy as np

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
        asked = *table.questions, *reader.questions, *about_faults(error.problems)
        raise Refusal(error.problems, asked, getattr(error, "option", "")) from None
    if table.form == roles.LIST:
        doubt_list(reader, records)
    return replace(
        records,
        source=counted(len(table.found.rows), "order" if records.is_log else "row"),
        notes=(*reader.guesses, *_unused(table, choices)),
        cautions=tuple(reader.cautions),
        questions=(*table.questions, *reader.questions),
    )


def _records(reader: CellReader, part: str | None) -> Records:
    table = reader.table
    if not table.found.rows:
        raise InputError(_NO_TIMES)
    if not table.first_of(*roles.LIVES, roles.DATE, roles.INSTALLED, roles.METER, roles.EXPOSURE):
        headers = listing([quoted(header) for header in table.found.columns])
        message = (
            f'No column of times or dates is known among {headers}. Head it "time", or say '
            'which it is, as with --column "Hours run=time".'
        )
        raise InputError(message)
    if table.problems:
        raise InputError(table.problems)
    parts = reader.names(roles.PART) if table.form == roles.LOG else reader.each(roles.PART, str)
    # Names that never repeat stand for single units, unless each row has its own counts.
    has_counts = reader.has(roles.FAILURE_COUNT)
    column, name = _chosen(reader, parts, part) if part is not None else ("", "")
    if column and table.form != roles.LOG:
        reader.wanted = (parts if column == "part" else reader.names(roles.ASSET)) == name
    elif table.form != roles.LOG and len(set(parts)) == len(parts) > 1 and not has_counts:
        parts = np.full(len(parts), "", dtype=object)
    records = _READERS[table.form](reader, parts)
    if column and table.form == roles.LOG:
        records = records.only(column, name)
    if records.lives.empty and not column:
        raise InputError(_NO_TIMES)
    if (units := records.lives["count"].sum()) > limits.FIELD_UNITS:
        raise InputError(
            f"The table has {units:,} units; the limit is {limits.FIELD_UNITS:,}. "
            "Fit one part at a time, or a random sample of all the units."
        )
    return records


def _chosen(reader: CellReader, parts: np.ndarray, wanted: str) -> tuple[str, str]:
    known = {"part": dict.fromkeys(parts), "asset": dict.fromkeys(reader.names(roles.ASSET))}
    for column, names in known.items():
        alike = [name for name in names if name and name_key(name) == name_key(str(wanted))]
        if alike:
            return column, wanted if wanted in alike else alike[0]
    hint = suggestion(str(wanted), [*known["part"], *known["asset"]])
    hint = hint or ' Name one from the column "part".'
    raise InputError(Problem(f"No row is about {quoted(wanted)}.{hint}", "part"))


def _unused(table: FieldTable, choices: Choices) -> list[str]:
    notes = [
        f"The option {option} is not used: the lives do not come from dates."
        for option in ("dates", "since", "until")
        if getattr(choices, option) and not table.first_of(*roles.DATES)
    ]
    cells = table.cells(table.first_of(roles.EVENT, roles.FAILED, roles.RUNNING))
    words = {THE_REST, BLANK, *(cell.casefold() for cell in set(cells))}
    strays = [quoted(word) for word in choices.events if str(word).strip().casefold() not in words]
    return notes + [f"No row has the event {listing(strays)}."] * bool(strays)
