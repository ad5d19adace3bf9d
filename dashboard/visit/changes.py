"""The quick changes that a what-if makes to the object."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from engine.decisions import price_of_one_more, scaled, with_spare, with_text
from engine.model import COLUMNS, Equipment, to_text
from engine.money import stock_values
from engine.options import Options
from engine.tables import with_unit_written


class Step(NamedTuple):
    """As a study stores it, so `change` is one of the lasting keys of CHANGES."""

    change: str
    row_id: str
    value: str


@dataclass(frozen=True)
class Change:
    """`title` has a place for the row's name and the value. `asks` is the value's label."""

    label: str
    title: str
    apply: Callable[[Equipment, str, str], Equipment]
    asks: str = ""
    start: str = ""
    plant_only: bool = False


def _scaling(what: str) -> Callable[[Equipment, str, str], Equipment]:
    def apply(obj: Equipment, row_id: str, text: str) -> Equipment:
        with Options() as check:
            factor = check.number("Times", text, above_low=True)
        return scaled(obj, row_id, what, factor)

    return apply


def _setting(name: str) -> Callable[[Equipment, str, str], Equipment]:
    def apply(obj: Equipment, row_id: str, text: str) -> Equipment:
        column, text = COLUMNS[name], text.strip()
        with Options() as check:
            if column.kind == "duration":
                check.duration(column.label, text, zero=True)
            elif column.kind == "count":
                text = str(check.count(column.label, text, 0, column.high))
            else:
                text = to_text(check.number(column.label, text))
        return with_text(obj, row_id, name, with_unit_written(obj.table, name, text))

    return apply


def _spare(kind: str) -> Callable[[Equipment, str, str], Equipment]:
    return lambda obj, row_id, _: with_spare(obj, row_id, kind)


SPARES = ("parallel", "standby")
CHANGES = {
    "life": Change("Multiply a life", "{row} life × {value}", _scaling("life"), "Times", "2"),
    "parallel": Change("Add a running spare", "Running spare {row}", _spare("parallel")),
    "standby": Change("Add a cold spare", "Cold spare {row}", _spare("standby")),
    "stock": Change(
        "Set a stock", "{row}: {value} in stock", _setting("stock"), "Stock", "2", plant_only=True
    ),
    "lead_time": Change(
        "Set a lead time",
        "{row}: {value} lead time",
        _setting("lead_time"),
        "Lead time",
        "6 weeks",
        plant_only=True,
    ),
    "replace_cost": Change(
        "Set a unit's price", "{row} at {value}", _setting("replace_cost"), "Price"
    ),
    "replace_time": Change(
        "Set a swap time",
        "{row} swapped in {value}",
        _setting("replace_time"),
        "Swap time",
        "10 min",
    ),
    "all_times": Change(
        "Multiply swap times",
        "{row} swap times × {value}",
        _scaling("replace_time"),
        "Times",
        "0.5",
    ),
    "all_costs": Change(
        "Multiply prices", "{row} prices × {value}", _scaling("replace_cost"), "Times", "0.5"
    ),
}


def price_of(obj: Equipment, step: Step) -> float:
    """Of the equipment or the stock that the step adds."""
    if step.change == "stock":
        before, after = (stock_values(o.tree).sum() for o in (obj, applied(obj, step)))
        return max(float(after - before), 0.0)
    return price_of_one_more(obj.tree, step.row_id) if step.change in SPARES else 0.0


def applied(obj: Equipment, step: Step) -> Equipment:
    return CHANGES[step.change].apply(obj, step.row_id, step.value)
