"""Ages from the dates on which things were installed."""

import datetime
import re

from engine.errors import Problem, quoted
from engine.tables.recognition.cell_forms import is_blank
from engine.tables.recognition.dates import days_in, orders_of, split_clocks
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.roles import INSTALLED


def read_ages(draft: Draft) -> None:
    """At the date in the meaning, as in `installed [2026-01-31]`, or else today."""
    cells = draft.role(INSTALLED)
    if cells is None:
        return
    header = draft.header(INSTALLED)
    today = draft.meanings.used[header].unit or str(datetime.date.today())
    if (now := days_in(today).get("")) is None:
        message = f"Write the date of the ages in full, as in {INSTALLED} [2026-01-31]."
        draft.problems.append(Problem(message, "columns"))
        return
    # A year alone stands for its middle.
    texts = [re.sub(r"^\d{4}$", r"\g<0>-07-01", text) for text in split_clocks(cells)[0]]
    readings = {text: days_in(text) for text in set(texts)}
    # Dates with points always have the day first.
    has_points = any("." in text[:3] for text in readings)
    orders = ["dmy"] if has_points else orders_of([*readings.values()])
    ages = draft.cells["age"] = draft.column("age")
    for place, cell in enumerate(cells):
        days = {hours for order, hours in readings[texts[place]].items() if order in ("", *orders)}
        if is_blank(cell) or ages[place]:
            continue
        if len(days) != 1:
            fault = "has a day and a month that could be either way round" if days else "is no date"
            draft.refuse([place], header, f"{quoted(cell)} {fault}. Write it as 2019-03-31.")
        elif min(days) > now:
            draft.refuse([place], header, f"The date is after {today}. Correct it, or clear it.")
        else:
            ages[place] = f"{(now - min(days)) / 24:.0f} d"
    draft.guesses.append(f"Ages are the time from {quoted(header)} to {today}, without a stop.")
