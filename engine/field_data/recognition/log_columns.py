"""Settles the columns of a log of orders."""

import numpy as np

from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import LIKELY, WEAK, WORDED

_MARKS = ("fail", "run", "unplanned", "preventive")


def settle_log(columns: Assignment) -> None:
    for column in columns.rivals(roles.FAILED, roles.RUNNING):
        if column.is_flag:
            # A bare "Status" of 1 or 0 says nothing of whether the asset broke down.
            if not column.name.has(*_MARKS) and column.name.joined != "event":
                columns.move(column)
        elif column.holds == contents.TEXT:
            _settle_kind(columns, column)
        else:
            columns.move(column)
    for column in list(columns.unguessed()):
        is_kind = column.name.has("kind") and not column.name.has("fail", "text", "other")
        is_coded = column.share(lambda cell: cell[:2].upper() in ("PM", "ZM") or len(cell) < 3)
        if is_kind and column.repeats and (is_coded == 1 or column.name.has("order")):
            columns.move(column, roles.EVENT, WEAK)
    if columns.holder(roles.FAILED) and roles.EVENT not in columns.given:
        # The flag settles which orders are failures, so only plain words for the rest are of use.
        for column in columns.rivals(roles.EVENT):
            if not column.share(events.order_kind_in):
                columns.move(column)
    for meter in columns.rivals(roles.METER) if columns.holder(roles.DATE) else ():
        if meter.is_other_use or np.isnan(meter.numbers).any():
            columns.move(meter)
    settle_clocks(columns)


def _settle_kind(columns: Assignment, column: Column) -> None:
    kinds = {events.order_kind_in(cell) or events.state_in(cell) for cell in column.sample}
    name = column.name
    if name.has("fail") and not name.has("kind") and not kinds - {"", events.FAILURE}:
        # It says what the fault was.
        columns.move(column)
    elif name.has("status") and events.FAILURE not in kinds:
        columns.move(column)
    else:
        tells_apart = len(kinds - {""}) > 1
        rank = WORDED if name.has("order") else LIKELY if tells_apart else WEAK
        columns.move(column, roles.EVENT, rank)


def settle_clocks(columns: Assignment) -> None:
    """A time of day goes with the date whose header is most like its own, or else the last."""
    dates = {role: column for role in roles.CLOCKS if (column := columns.holder(role))}
    every_date = [column for column in columns.columns if column.holds == contents.DATES]
    place = columns.columns.index
    for clock in columns.rivals(roles.CLOCK):
        own = clock.name.ideas - {"time", "date"}
        nearest = max(
            every_date,
            key=lambda date: (
                len(own & date.name.ideas),
                place(date) < place(clock),
                -abs(place(date) - place(clock)),
            ),
            default=None,
        )
        role = next((roles.CLOCKS[r] for r, date in dates.items() if date is nearest), "")
        if role == roles.CLOCK and clock.name.has("end", "done", "upper"):
            # One date, and the times from and to.
            role = role if own & dates[roles.DATE].name.ideas else roles.FINISH_CLOCK
        columns.move(clock, role)
