"""The questions that the outcome of field data raises: too few failures, odd lives, silence."""

import numpy as np
import pandas as pd

from engine import tables
from engine.errors import InputError, Problem, listing, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import roles
from engine.field_data.recognition.columns import DATES, GIVEN, TEXT
from engine.field_data.recognition.log_columns import RISES_OF_A_METER
from engine.field_data.recognition.questions import use_as
from engine.field_data.records import Records, name_key
from engine.formatting import counted, rough_duration
from engine.model import hours_in
from engine.tables import THE_REST, UNUSED, Answer, Question, date_text, means

_FATES = {"retired": "retired at the last order", "running": "running on without a failure"}
# In hours, where the header names no unit.
_SHORT_LIFE, _LONG_REPAIR, _SHORTEST_GAP = 100, 72, 12
# Hours, and how many times as many failures as at a constant rate.
_SOON, _TOO_MANY = 72, 10
# Of a sound log that it has an asset which seems to fall silent.
_CHANCE = 0.02


def about_word(text: str, option: str, word: str, ways: dict[str, str]) -> Question:
    answers = (Answer(f"Take as {way}", option, value, (word,)) for value, way in ways.items())
    return Question(text, tuple(answers))


def doubt_units(reader: CellReader) -> None:
    timed = roles.TIME, roles.FAILURE_TIME, roles.EXPOSURE, roles.REPAIR_TIME
    for role in filter(reader.has, timed):
        column, is_repair = reader.columns[role], role == roles.REPAIR_TIME
        usual, header = tables.median(np.array(column.values)), quoted(column.header)
        is_odd = usual > _LONG_REPAIR if is_repair else usual < _SHORT_LIFE
        is_odd |= column.rank == GIVEN and not column.name.ideas
        is_odd |= tables.names_another_unit(reader.table.found, column.header)
        is_known = hours_in(column.unit) or column.is_measured or reader.choices.usage
        if column.unit and not is_known:
            text = f"The unit of {header} is not one that we know."
        elif is_odd and column.values and not (column.unit or reader.has(roles.UNIT)):
            text = f"Read as hours, {header} is typically {rough_duration(usual)}."
        else:
            continue
        units = [*tables.UNITS["duration"][1 : 3 if is_repair else None], "h"]
        reader.questions.append(tables.about_unit(text, column.header, role, units))


def doubt_list(reader: CellReader, records: Records) -> None:
    """Numbers that may well be no lives at all."""
    column = reader.columns.get(reader.has(roles.TIME, roles.FAILURE_TIME))
    if not column or column.rank == GIVEN:
        return
    assets, lives = reader.columns.get(roles.ASSET), records.lives
    named = lives[lives["asset"] != ""] if assets and assets.repeats else lives.iloc[:0]
    # An asset's lives do not grow row after row. Its age does.
    steps = named.groupby(["asset", "part"], sort=False)["low"].diff().dropna()
    if len(steps) >= RISES_OF_A_METER and (steps > 0).all() and not named["entry"].any():
        doubt, other = "each asset's times only rise", roles.METER
    elif len(column.distinct) > 2 and column.may_be_serial_dates:
        doubt, other = "they could be dates that have lost their format", roles.DATE
    else:
        return
    text = f"The numbers in {quoted(column.header)} are read as lives, though {doubt}."
    answers = use_as(column, other), means(column.header, column.role, "They are lives")
    reader.questions.append(Question(text, answers))


def doubt_log(reader: CellReader, orders: int, lives: pd.DataFrame) -> None:
    """`orders` counts those for failures. The `lives` that came of them have the hours `lived`."""
    failures, hours = lives[lives["failed"]], lives["lived"].sum()
    date = reader.columns[reader.has(roles.DATE, roles.METER, roles.INSTALLED)]
    are_few = 4 * len(failures) <= orders
    is_odd = are_few or hours < _SHORTEST_GAP * len(failures)
    if is_odd and len(reader.rows) > 3 and date.rank != GIVEN:
        unused, worded = reader.table.unused, roles.ASSET if orders else roles.EVENT
        ways = [(column, roles.DATE) for column in unused if column.holds == DATES][:2]
        ways += [(c, worded) for c in unused if c.holds == TEXT and c.repeats][:2]
        answers = [means(c.header, r, f"{roles.LABELS[r]}: {quoted(c.header)}") for c, r in ways]
        if orders and are_few and (asset := reader.header(roles.ASSET)):
            answers.append(means(asset, UNUSED, "All orders are for one machine"))
        answers.append(means(date.header, date.role, "It is right"))
        text = f"{counted(len(reader.rows), 'order')} gave {counted(len(failures), 'failure')}"
        text += f" in {rough_duration(hours)}. A column may be taken for the wrong thing."
        reader.questions.append(Question(text, tuple(answers)))
    _doubt_follow_ups(reader, failures.set_index("row")["lived"])


def _doubt_follow_ups(reader: CellReader, lives: pd.Series) -> None:
    """Far more of the failures' `lives`, by row, end within days than their mean allows."""
    soon = min(_SOON, lives.mean() / 20)
    rows = sorted(set(lives.index[lives < soon]).difference(reader.choices.rows))
    if len(rows) > 2 and len(rows) > _TOO_MANY * len(lives) * soon / lives.mean():
        doubt = "may only follow up the asset's failure just before, as part of one job"
        reader.questions.append(tables.about_rows(rows, (), doubt))


def retired_assets(reader: CellReader, moments: pd.Series, until: float) -> pd.Series:
    """The last order of those that the user has called retired. Both are hours by asset."""
    said = {name_key(str(name)): word for name, word in reader.choices.silent.items()}
    if faulty := set(said.values()) - _FATES.keys():
        message = f"{quoted(min(faulty))} is not known. Write {' or '.join(_FATES)}."
        raise InputError(Problem(message, "silent"))
    own = moments.groupby(level=0).agg(["min", "max", "nunique"])
    last, silent = own["max"], _silent(own, until)
    fates = {a: said.get(name_key(a), said.get(THE_REST) if a in silent else "") for a in own.index}
    if strays := said.keys() - {THE_REST, *map(name_key, fates)}:
        reader.notes.append(f"No asset in service is {listing(sorted(map(quoted, strays)))}.")
    asked = {a: f"{quoted(a)} after {date_text(last[a])}" for a in silent if not fates[a]}
    if len(asked) > 3:
        asked = {THE_REST: listing(list(asked.values()), 4)}
    for asset, names in asked.items():
        text = f"There is no order for {names}, which is read as running until {date_text(until)}."
        reader.questions.append(about_word(text, "silent", asset, _FATES))
    retired = [asset for asset, fate in fates.items() if fate == "retired"]
    if busy := [quoted(asset) for asset in retired if asset not in silent]:
        reader.cautions.append(f"Taken as retired, though the orders go on: {listing(busy)}.")
    return last[retired]


def _silent(own: pd.DataFrame, until: float) -> list[str]:
    """By the chance of so long a silence, at a rate known from its own gaps and a few of others."""
    gaps, span = own["nunique"] - 1, own["max"] - own["min"]
    if gaps.sum() < 3:
        return []
    borrowed = np.minimum(gaps.sum() - gaps, 4)
    span += borrowed * span.sum() / gaps.sum()
    chance = (1 + (until - own["max"]) / span) ** -(gaps + borrowed)
    is_any = (chance < _CHANCE / len(own)).any()
    return [asset for asset in own.index[chance < _CHANCE / 2] if is_any and asset]
