"""Lives from a table with a row for each unit: when it was installed, and when it came out."""

import numpy as np

from engine.errors import quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.dates import Dates
from engine.field_data.reading.states import read_states
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILED_BEFORE, STILL_RUNNING
from engine.field_data.records import Records, hours_frame, lives_frame
from engine.formatting import counted


def lives_in_service(reader: CellReader, parts: np.ndarray) -> Records:
    dates, states = Dates(reader), read_states(reader)
    installed, failed_on, removed = (dates[r] for r in (roles.INSTALLED, roles.DATE, roles.REMOVED))
    ended = np.where(np.isnan(failed_on), removed, failed_on)
    end_role = reader.table.first_of(roles.DATE, roles.REMOVED, roles.INSTALLED)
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
    if reader.has(roles.LAST_WORKING):
        message = "This does not lie between the installation and the failure. Correct it."
        stray = (last_good < installed) | (failed & (last_good > ended))
        reader.refuse(stray, roles.LAST_WORKING, message)
    reader.check()

    present = ~failed & np.isnan(removed)
    ended = np.where(np.isnan(ended), last_good, ended)
    is_open = np.isnan(ended)
    until = dates.stated("until")
    if until is not None or is_open.any():
        until = dates.end(np.concatenate([installed, ended]))
        later = is_open | (ended > until)
        ended, failed, present = np.where(later, until, ended), failed & ~later, present | later
    since = dates.stated("since")
    entry = np.zeros(len(ended)) if since is None else np.maximum(since - installed, 0)
    age = ended - installed
    kept = reader.wanted & (age > entry) & (counts > 0)
    if outside := int((reader.wanted & ((age < entry) | (age < 0))).sum()):
        reader.notes.append(f"Left out as outside the period: {counted(outside, 'row')}.")
    _explain(reader, end_role, bool((failed | ~kept).all()))

    share, assets = reader.usage.running_share(), reader.names(roles.ASSET)
    low = np.where(failed & ~np.isnan(last_good), np.maximum(last_good - installed, entry), age)
    high = np.where(failed, age, np.inf)
    lives = lives_frame(share * low, share * high, parts, assets, share * entry, counts)
    repaired, present = kept & failed & (repairs > 0), present & reader.wanted & (age >= 0)
    return Records(
        lives[kept],
        hours_frame(repairs[repaired], parts[repaired], assets[repaired]),
        hours_frame(share * age[present], parts[present], assets[present], counts[present]),
    )


def _explain(reader: CellReader, end_role: str, all_failed: bool) -> None:
    end = quoted(reader.header(end_role))
    if end_role == roles.REMOVED and not reader.has(roles.FAILED, roles.RUNNING):
        reader.cautions.append(
            f"No column says why a unit came out, so each date in {end} is read as a failure. "
            "Planned removals among them make the life look shorter than it is."
        )
    elif all_failed:
        reader.cautions.append(
            "Every unit listed has failed. Leaving out the running units makes the life look "
            "shorter than it is."
        )
