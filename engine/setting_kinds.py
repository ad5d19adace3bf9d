"""How a setting is declared. Its check, flag, widget, help and line in the docs follow."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from engine.errors import quoted
from engine.formatting import duration, number
from engine.model import HOURS_PER_YEAR, week_of
from engine.options import Options

Kind = Literal["choice", "count", "number", "duration", "schedule", "switch", "text", "hours"]
_LONGEST_TEXT = 12
# For times whose default does not tell how long they usually are.
_USUAL_HOURS = {"start_age": 10 * HOURS_PER_YEAR, "shutdown_every": HOURS_PER_YEAR}
# A share of at most 1 that is written as 10 to 100 is in per cent. Below, it may be a slip.
_PER_CENT = re.compile(r"[1-9]\d(?:[.,]\d+)?|100")


@dataclass(frozen=True)
class Setting:
    """`choices` maps each value to its words. `strategies` and `model` use it, if not all do.

    A default of None leaves it unset, so that one given in vain can be warned about; `usual` then
    stands in wherever it is needed.
    """

    name: str
    default: Any
    group: str
    kind: Kind
    label: str
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)
    low: float = 0.0
    high: float = math.inf
    above_low: bool = False
    usual: float | None = None
    strategies: tuple[str, ...] = ()
    model: str = ""
    # Shown in per cent.
    is_share: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def heading(self) -> str:
        """For a column or an axis of its values."""
        return self.label + (", h" if self.kind == "duration" else "")

    @property
    def starting_value(self) -> Any:
        return self.usual if self.default is None else self.default

    @property
    def usual_hours(self) -> float:
        """0 if it is no time, or has no usual length."""
        usual = _USUAL_HOURS.get(self.name, self.starting_value) if self.kind == "duration" else 0
        return usual or 0

    @property
    def default_text(self) -> str:
        value = self.starting_value
        if self.kind == "switch":
            return "yes" if value else "no"
        if value in (None, ()) or self.kind in ("choice", "text", "hours"):
            return value or ""
        return duration(value) if self.kind == "duration" and value else number(value, 7)

    def checked(self, check: Options, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        if self.kind == "choice":
            return check.choice(self.name, value, list(self.choices))
        if self.kind == "duration":
            return check.duration(self.name, value, zero=not self.above_low)
        if self.kind == "count":
            return check.count(self.name, value, int(self.low), min(self.high, 1e15))
        if self.kind == "switch":
            if value not in (True, False):
                check.refuse(self.name, f"{quoted(value)} is neither true nor false. Choose one.")
            return value in (True,)
        if self.kind == "text":
            if not (isinstance(value, str) and value.isprintable() and len(value) <= _LONGEST_TEXT):
                check.refuse(self.name, f"Give a label of up to {_LONGEST_TEXT} characters.")
            return str(value).strip()
        if self.kind == "hours":
            return _checked_hours(check, self.name, value)
        if self.kind == "schedule":
            return _checked_schedule(check, value)
        if self.is_share and self.high <= 1 and isinstance(value, str):
            value += "%" * bool(_PER_CENT.fullmatch(value.strip()))
        return check.number(self.name, value, self.low, self.high, above_low=self.above_low)


def declared(default: Any, group: str, kind: Kind, label: str, help: str, **more: Any) -> Any:
    """A dataclass field that carries the arguments of its `Setting`."""
    metadata = {"group": group, "kind": kind, "label": label, "help": help, **more}
    return field(default=default, metadata=metadata)


def _checked_hours(check: Options, name: str, value: Any) -> str:
    text = "; ".join(
        filter(None, map(str.strip, ("" if value is None else str(value)).split("\n")))
    )
    try:
        week_of(text)
    except ValueError as fault:
        check.refuse(name, str(fault))
    return " ".join(text.split())


def _checked_schedule(check: Options, schedule: Any) -> tuple[tuple[str, float], ...]:
    try:
        periods = dict(schedule or {})
    except (TypeError, ValueError):
        check.refuse("schedule", 'Give each kind its period, as in {"annual": 8760}.')
        return ()
    checked = {str(k): check.duration(f"schedule {k}", period) for k, period in periods.items()}
    return tuple(sorted(checked.items()))
