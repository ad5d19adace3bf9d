"""Lives from a summary, in which each row has a running time and the failures within it."""

import numpy as np
import pandas as pd

from engine.errors import InputError, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import roles
from engine.field_data.records import Records


def summed_lives(reader: CellReader, units: pd.DataFrame) -> Records:
    """At a constant rate, n failures in a time tell as much as n lives of an nth of it each."""
    if not reader.has(roles.FAILURE_COUNT):
        raise InputError("No column gives the number of failures. Say which does.")
    hours = reader.hours(roles.EXPOSURE) * reader.counts(roles.COUNT, blank=1)
    hours *= reader.usage.running_share() if reader.usage.is_a_share else 1
    failures = reader.counts(roles.FAILURE_COUNT, blank=-1)
    repairs = reader.hours(roles.REPAIR_TIME)
    message = "The running time is blank or 0. Give the time in which these failures came."
    reader.refuse(~(hours > 0) & (failures > 0), roles.EXPOSURE, message)
    message = "The number is blank. Write 0 if there was no failure."
    reader.refuse((failures < 0) & (hours > 0), roles.FAILURE_COUNT, message)
    reader.check()
    counts, by_asset = np.maximum(failures, 1), not reader.has(roles.PART)
    units = units.assign(count=counts, part=units["asset" if by_asset else "part"])
    lives = units.assign(low=hours / counts, high=np.where(failures > 0, hours / counts, np.inf))
    if column := reader.columns.get(roles.REPAIR_TIME):
        is_mean = column.name.any("mttr mean av* per средн*")
        repairs, what = (repairs, "the mean") if is_mean else (repairs / counts, "the sum")
        reader.notes.append(f"{quoted(column.header)} is read as {what} of a row's repair times.")
    repaired = units.assign(hours=repairs)[reader.wanted & (repairs > 0) & (failures > 0)]
    lives = lives[reader.wanted & (hours > 0)]
    return Records(lives, repaired, repaired.iloc[:0], is_summary=True, by_asset=by_asset)
