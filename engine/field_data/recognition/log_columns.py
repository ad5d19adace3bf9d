"""Settles the columns of a log of orders."""

import numpy as np

from engine.field_data.recognition import contents, events, roles
from engine.field_data.recognition.assignment import Assignment
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import LIKELY, WEAK, WORDED


def settle_log(columns: Assignment) -> None:
    for column in columns.rivals(roles.FAILED, roles.RUNNING):
        name = column.name
        # A bare "Status" of 1 or 0 says nothing of whether the asset broke down.
        is_mark = name.has("fail", "run", "unplanned", "preventive") or name.joined == "event"
        if not (column.is_flag and is_mark):
            columns.move(column, *_as_kinds(column))
    if columns.holder(roles.FAILED) and roles.EVENT not in columns.given:
        # The flag settles which orders are failures, so only plain words for the rest are of use.
        for column in columns.rivals(roles.EVENT):
            if not column.share(events.order_kind_in):
                columns.move(column)
    for meter in columns.rivals(roles.METER) if columns.holder(roles.DATE) else ():
        if meter.is_other_use or np.isnan(meter.numbers).any():
            columns.move(meter)
    settle_clocks(columns)


def _as_kinds(column: Column) -> tuple[str, int]:
    """Unless it only says what the fault was, or how far the order has got."""
    kinds = {events.order_kind_in(cell) or events.state_in(cell) for cell in column.sample} - {""}
    is_fault = column.name.meets("fail, -kind") and kinds <= {events.FAILURE}
    is_progress = column.name.has("status") and events.FAILURE not in kinds
    role = "" if is_fault or is_progress or column.is_flag or column.is_numeric else roles.EVENT
    return role, WORDED if column.name.has("order") else LIKELY if len(kinds) > 1 else WEAK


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
