"""Lives from a summary, in which each row has a running time and the failures within it."""

import numpy as np

from engine.errors import InputError, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.recognition import roles
from engine.field_data.records import Records, hours_frame, lives_frame


def summed_lives(reader: CellReader, parts: np.ndarray) -> Records:
    """At a constant rate, n failures in a time tell as much as n lives of an nth of it each."""
    if not reader.has(roles.FAILURE_COUNT):
        raise InputError("No column gives the number of failures. Say which does.")
    hours = reader.hours(roles.EXPOSURE) * reader.counts(roles.COUNT, blank=1)
    hours *= reader.usage.running_share() if reader.usage.is_a_share else 1
    failures, repairs = reader.counts(roles.FAILURE_COUNT, blank=0), reader.hours(roles.REPAIR_TIME)
    message = "The running time is blank or 0. Give the time in which these failures came."
    reader.refuse(~(hours > 0) & (failures > 0), roles.EXPOSURE, message)
    message = "The number is blank. Write 0 if there was no failure."
    is_blank = reader.each(roles.FAILURE_COUNT, bool) == 0
    reader.refuse(is_blank & (hours > 0), roles.FAILURE_COUNT, message)
    reader.check()
    counts, assets = np.maximum(failures, 1), reader.names(roles.ASSET)
    parts = parts if reader.has(roles.PART) else assets
    each = hours / counts
    lives = lives_frame(each, np.where(failures > 0, each, np.inf), parts, assets, count=counts)
    if reader.has(roles.REPAIR_TIME):
        is_mean = reader.table.columns[roles.REPAIR_TIME].name.any("mttr mean av* per средн*")
        repairs = repairs if is_mean else repairs / counts
        what = "the mean" if is_mean else "the sum"
        header = quoted(reader.header(roles.REPAIR_TIME))
        reader.notes.append(f"{header} is read as {what} of each row's repair times.")
    repaired = reader.wanted & (repairs > 0) & (failures > 0)
    return Records(
        lives[reader.wanted & (hours > 0)],
        hours_frame(repairs[repaired], parts[repaired], assets[repaired], counts[repaired]),
        hours_frame(),
        is_summary=True,
        by_asset=not reader.has(roles.PART),
    )
