"""The questions that the outcome of field data raises: too few failures, odd lives, silence."""

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.errors import InputError, Problem, listing, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import contents, roles
from engine.field_data.recognition.questions import use_as
from engine.field_data.records import Records, name_key
from engine.formatting import counted, rough_duration
from engine.model import hours_in
from engine.tables import (
    THE_REST,
    UNITS,
    UNUSED,
    Answer,
    Question,
    about_rows,
    about_unit,
    date_text,
    means,
    median,
)

RETIRED, RUNNING = "retired", "running"
# In hours, where the header names no unit.
_SHORT_LIFE, _LONG_REPAIR = 100, 72
_SHORTEST_GAP, _RISES_OF_A_METER = 12, 4
# Hours, and how many times as many failures as at a constant rate.
_SOON, _TOO_MANY = 72, 10
# Of a sound log that it has an asset which seems to fall silent.
_CHANCE = 0.02


def doubt_units(reader: CellReader) -> None:
    table = reader.table
    for role in filter(
        reader.has, (roles.TIME, roles.FAILURE_TIME, roles.EXPOSURE, roles.REPAIR_TIME)
    ):
        column, unit = table.columns[role], table.units[role]
        usual, has_own = (
            median(np.array(column.values)),
            reader.has(roles.UNIT) or not column.values,
        )
        is_odd = usual > _LONG_REPAIR if role == roles.REPAIR_TIME else usual < _SHORT_LIFE
        is_foreign = column.header in table.given and not column.name.ideas
        if unit and not (hours_in(unit) or column.is_measured or reader.choices.usage):
            text = f"The unit of {quoted(column.header)} is not one that we know."
        elif not (unit or has_own) and (is_odd or is_foreign):
            text = f"Read as hours, {quoted(column.header)} is typically {rough_duration(usual)}."
        else:
            continue
        units = [*UNITS["duration"][1 : 3 if role == roles.REPAIR_TIME else None], "h"]
        reader.questions.append(about_unit(text, column.header, role, units))


def doubt_list(reader: CellReader, records: Records) -> None:
    """Numbers that may well be no lives at all."""
    role = reader.table.first_of(roles.TIME, roles.FAILURE_TIME)
    if not role or reader.header(role) in reader.table.given:
        return
    column, lives = reader.table.columns[role], records.lives
    assets = reader.table.columns.get(roles.ASSET)
    named = lives[lives["asset"] != ""] if assets and assets.repeats else lives.iloc[:0]
    # An asset's lives do not grow row after row. Its age does.
    steps = named.groupby(["asset", "part"], sort=False)["low"].diff().dropna()
    if len(steps) >= _RISES_OF_A_METER and (steps > 0).all() and not named["entry"].any():
        doubt, other = "each asset's times only rise", roles.METER
    elif len(column.distinct) > 2 and column.may_be_serial_dates:
        doubt, other = "they could be dates that have lost their format", roles.DATE
    else:
        return
    text = f"The numbers in {quoted(column.header)} are read as lives, though {doubt}."
    answers = use_as(column, other), means(column.header, role, "They are lives")
    reader.questions.append(Question(text, answers))


def doubt_log(reader: CellReader, orders: int, hours: Floats, failed: np.ndarray) -> None:
    """`orders` counts those for failures, and the arrays hold the lives that came of them."""
    table, failures = reader.table, int(failed.sum())
    role = table.first_of(roles.DATE, roles.METER, roles.INSTALLED)
    is_odd = 4 * failures <= orders or hours.sum() < _SHORTEST_GAP * failures or not failures
    if not is_odd or len(table.found.rows) < 4 or reader.header(role) in table.given:
        return
    dated = [c for c in table.unused if c.holds == contents.DATES]
    worded = [c for c in table.unused if c.holds == contents.TEXT and c.repeats]
    answers = [(column, roles.DATE) for column in dated[:2]]
    answers += [(column, roles.ASSET if orders else roles.EVENT) for column in worded[:2]]
    ways = [means(c.header, r, f"{roles.LABELS[r]}: {quoted(c.header)}") for c, r in answers]
    if orders and reader.has(roles.ASSET) and 4 * failures <= orders:
        ways.append(means(reader.header(roles.ASSET), UNUSED, "All orders are for one machine"))
    text = f"{counted(len(table.found.rows), 'order')} gave {counted(failures, 'failure')}"
    text += f" in {rough_duration(hours.sum())}. A column may be taken for the wrong thing."
    reader.questions.append(
        Question(text, (*ways, means(reader.header(role), role, "It is right")))
    )


def doubt_follow_ups(reader: CellReader, lives: Floats, rows: Ints) -> None:
    """Far more of the failures' `lives` end within days than their mean allows."""
    soon = min(_SOON, lives.sum() / max(len(lives), 1) / 20)
    doubtful = [
        row for row in sorted(rows[lives < soon].tolist()) if row not in reader.choices.rows
    ]
    if len(doubtful) > 2 and len(doubtful) > _TOO_MANY * len(lives) * soon / lives.mean():
        doubt = "may only follow up the asset's failure just before, as part of one job"
        reader.questions.append(about_rows(doubtful, (), doubt))


def retired_assets(reader: CellReader, moments: pd.Series, until: float) -> set[str]:
    """Those that the user has called retired. `moments` are the orders' hours, by asset."""
    said = {name_key(str(name)): word for name, word in reader.choices.silent.items()}
    if faulty := set(said.values()) - {RETIRED, RUNNING}:
        message = f"{quoted(min(faulty))} is not known. Write {RETIRED} or {RUNNING}."
        raise InputError(Problem(message, "silent"))
    last = moments.groupby(level=0).max()
    silent = _silent(moments, until)
    words = {
        a: said.get(name_key(a), said.get(THE_REST) if a in silent else "") for a in last.index
    }
    if strays := said.keys() - {THE_REST, *map(name_key, words)}:
        reader.notes.append(f"No asset in service is {listing(sorted(map(quoted, strays)))}.")
    asked = [asset for asset in silent if not words[asset]]
    for assets in [[asset] for asset in asked] if len(asked) < 4 else [asked]:
        keys = (assets[0] if len(assets) == 1 else THE_REST,)
        names = listing([f"{quoted(a)} after {date_text(last[a])}" for a in assets], 4)
        answers = (
            Answer("Retired at the last order", "silent", RETIRED, keys),
            Answer("Ran on without a failure", "silent", RUNNING, keys),
        )
        text = f"There is no order for {names}, which is read as running until {date_text(until)}."
        reader.questions.append(Question(text, answers))
    retired = [asset for asset, word in words.items() if word == RETIRED]
    if busy := [quoted(asset) for asset in retired if asset not in silent]:
        reader.cautions.append(f"Taken as retired, though the orders go on: {listing(busy)}.")
    return set(retired)


def _silent(moments: pd.Series, until: float) -> list[str]:
    """By the chance of so long a silence, at a rate known from its own gaps and a few of others."""
    own = moments.groupby(level=0).agg(["min", "max", "nunique"])
    gaps, span = own["nunique"] - 1, own["max"] - own["min"]
    if gaps.sum() < 3:
        return []
    borrowed = np.minimum(gaps.sum() - gaps, 4)
    span += borrowed * span.sum() / gaps.sum()
    chance = (1 + (until - own["max"]) / span) ** -(gaps + borrowed)
    is_any = (chance < _CHANCE / len(own)).any()
    return [asset for asset in own.index[chance < _CHANCE / 2] if is_any and asset]
