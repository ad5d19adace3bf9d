"""Lives from a table with a row for each unit: when it was installed, and when it came out."""

import numpy as np
import pandas as pd

from engine.errors import quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.dates import Dates
from engine.field_data.reading.kinds import read_kinds
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILED_BEFORE, STILL_RUNNING
from engine.field_data.records import Records
from engine.formatting import counted


def lives_in_service(reader: CellReader, units: pd.DataFrame) -> Records:
    dates, states = Dates(reader), read_kinds(reader, reader.has(*roles.STATUS))
    installed, failed_on, removed = (dates[r] for r in (roles.INSTALLED, roles.DATE, roles.REMOVED))
    ended = np.where(np.isnan(failed_on), removed, failed_on)
    end_role = reader.has(roles.DATE, roles.REMOVED, roles.INSTALLED)
    failed = np.where(states == "", ~np.isnan(dates[end_role] + ended), states != STILL_RUNNING)
    last_good = np.where(states == FAILED_BEFORE, installed, dates[roles.LAST_WORKING])
    counts, repairs = reader.counts(roles.COUNT, blank=1), reader.hours(roles.REPAIR_TIME)
    message = "The date is blank. Give the day on which the unit went into service."
    reader.refuse(np.isnan(installed), roles.INSTALLED, message)
    message = "The unit has failed, but no date says when. Give one."
    reader.refuse(failed & np.isnan(ended), end_role, message)
    message = "This is before the unit was installed. Correct one of the dates."
    reader.refuse(ended < installed, end_role, message)
    message = "The unit failed as it was installed. Add the times of day, or delete the row."
    reader.refuse(failed & (ended == installed), end_role, message)
    message = "This does not lie between the installation and the failure. Correct it."
    stray = (last_good < installed) | (failed & (last_good > ended))
    reader.refuse(stray, roles.LAST_WORKING, message)
    reader.check()

    ended = np.where(np.isnan(ended), last_good, ended)
    until = dates.end(np.append(installed, ended)) if np.isnan(ended).any() else dates.until
    later = np.isnan(ended) | (ended > until)
    present, failed = (~failed & np.isnan(removed)) | later, failed & ~later
    age, entry = np.where(later, until, ended) - installed, np.fmax(dates.since - installed, 0)
    kept = reader.wanted & (age > entry) & (counts > 0)
    if outside := int((reader.wanted & (age < entry)).sum()):
        reader.notes.append(f"Left out as outside the period: {counted(outside, 'row')}.")
    if end_role == roles.REMOVED and not reader.has(*roles.STATUS):
        end = quoted(reader.header(end_role))
        reader.cautions.append(
            f"No column says why a unit came out, so each date in {end} is read as a failure. "
            "Planned removals among them make the life look shorter than it is."
        )
    elif failed[kept].all():
        reader.cautions.append(
            "Every unit listed has failed. Leaving out the running units makes the life look "
            "shorter than it is."
        )

    share = reader.usage.running_share()
    low = np.where(failed & ~np.isnan(last_good), np.maximum(last_good - installed, entry), age)
    high = np.where(failed, share * age, np.inf)
    return Records(
        units.assign(low=share * low, high=high, entry=share * entry, count=counts)[kept],
        units.assign(hours=repairs)[kept & failed & (repairs > 0)],
        units.assign(hours=share * age, count=counts)[present & reader.wanted & (age >= 0)],
    )
