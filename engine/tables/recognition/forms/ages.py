"""Ages from the dates on which things were installed."""

import datetime

from engine.errors import Problem, quoted
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.cell_words import date_in
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.roles import INSTALLED


def read_ages(draft: Draft) -> None:
    """At the date in the meaning, as in `installed [2026-01-31]`, or else today."""
    cells = draft.role(INSTALLED)
    if cells is None:
        return
    header = draft.header(INSTALLED)
    try:
        given = draft.meanings.used[header].unit
        today = datetime.date.fromisoformat(given) if given else datetime.date.today()
    except ValueError:
        message = f"Write the date of the ages in full, as in {INSTALLED} [2026-01-31]."
        draft.problems.append(Problem(message, "columns"))
        return
    texts = {cell for cell in set(cells) if not is_blank(cell)}
    readings = [{text: date_in(text, day_first) for text in texts} for day_first in (True, False)]
    dates, other = sorted(readings, key=lambda reading: list(reading.values()).count(None))
    # Dates with points always have the day first.
    either = None not in other.values() and not any("." in text[:3] for text in texts)
    ages = list(draft.column("age"))
    for place, cell in enumerate(cells):
        if cell not in texts or ages[place]:
            continue
        if (date := dates[cell]) is None:
            draft.refuse(place, header, f"{quoted(cell)} is not a date. Write it as 2019-03-31.")
        elif either and date != other[cell]:
            message = "The day and the month could be either way round. Write it as 2019-03-31."
            draft.refuse(place, header, message)
        elif date > today:
            draft.refuse(place, header, f"The date is after {today}. Correct it, or clear it.")
        else:
            ages[place] = f"{(today - date).days} d"
    draft.cells["age"] = ages
    draft.guesses.append(f"Ages are the time from {quoted(header)} to {today}, without a stop.")
