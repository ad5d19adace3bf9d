"""The settings that the analyses share, each declared once."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from engine.errors import InputError, Problem, suggestion
from engine.model import HOURS_PER_YEAR
from engine.options import Options
from engine.setting_kinds import Setting, declared

MODEL, MAINTENANCE, ACCURACY = "The model", "Maintenance", "Accuracy"
_INSPECTED = ("condition", "adaptive")
_STOPPING = ("scheduled", *_INSPECTED)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Checked on creation. Durations may be given as text with a unit, and `schedule` as a dict."""

    mode: str = declared(
        "a", MODEL, "choice", "When a part fails, swap",
        "Mode a swaps the unit W that holds the failed part. Mode b swaps the part alone.",
        choices={"a": "Unit (a)", "b": "Part (b)"},
    )  # fmt: skip
    rule: str = declared(
        "time", MODEL, "choice", "The unit W is the",
        "Which row on the way from the failed part to the top is swapped in mode a.",
        choices={"time": "Quickest", "cost": "Cheapest"},
    )  # fmt: skip
    horizon: float = declared(
        10 * HOURS_PER_YEAR, MODEL, "duration", "Horizon T",
        "The operating time that one run covers, starting with everything new.", above_low=True,
    )  # fmt: skip
    precision: float = declared(
        0.01, ACCURACY, "number", "Precision",
        "Stop when the 95% interval of the failure count is this narrow: 0.01 or 1%.",
        high=1, above_low=True,
    )  # fmt: skip
    max_runs: int = declared(
        1_000_000, ACCURACY, "count", "Most runs",
        "A simulation also stops after this many runs.", low=1,
    )  # fmt: skip
    runs: int | None = declared(
        None, ACCURACY, "count", "Runs", "Exactly so many runs, whatever their precision.", low=1
    )
    time_limit: float = declared(
        60.0, ACCURACY, "number", "Time limit, s",
        "A simulation stops after so many seconds, and reports the precision that it reached.",
        above_low=True,
    )  # fmt: skip
    seed: int = declared(
        1, ACCURACY, "count", "Seed", "The same seed gives everyone the same figures."
    )
    group_repair: str = declared(
        "last", MODEL, "choice", "Repair of redundant parts",
        "In a redundant block, repair the part that failed last, all failed parts when the object "
        "stops, or each at once while it runs.",
        choices={
            "last": "Only the last failure",
            "all": "All, at a stop",
            "online": "At once, while running",
        },
    )  # fmt: skip
    strategy: str = declared(
        "none", MAINTENANCE, "choice", "Maintenance",
        "When the object is stopped for service, if ever.",
        choices={
            "none": "Run to failure",
            "scheduled": "On a schedule",
            "condition": "On condition",
            "adaptive": "Adaptive",
        },
    )  # fmt: skip
    schedule: tuple[tuple[str, float], ...] = declared(
        (), MAINTENANCE, "schedule", "Period",
        "On a schedule: the time between services of each kind.", strategies=("scheduled",),
    )  # fmt: skip
    inspect_every: float | None = declared(
        None, MAINTENANCE, "duration", "Inspect every",
        "On condition: the time between inspections. Adaptive: the first such interval.",
        above_low=True, strategies=_INSPECTED,
    )  # fmt: skip
    threshold: float | None = declared(
        None, MAINTENANCE, "number", "Wear threshold",
        "A row is serviced once this share of its life is used up.",
        high=1, usual=0.8, strategies=_INSPECTED,
    )  # fmt: skip
    lead: float | None = declared(
        None, MAINTENANCE, "number", "Lead",
        "Adaptive: inspect again after this share of the least predicted remaining life.",
        high=1, above_low=True, usual=0.5, strategies=("adaptive",),
    )  # fmt: skip
    smoothing: float | None = declared(
        None, MAINTENANCE, "number", "Smoothing",
        "Adaptive: the weight of the latest reading in a part's estimated wear rate.",
        high=1, usual=0.5, strategies=("adaptive",),
    )  # fmt: skip
    inspection_time: float = declared(
        0.0, MAINTENANCE, "duration", "Stop time",
        "The downtime of every stop, even if nothing is serviced.", strategies=_STOPPING,
    )  # fmt: skip
    inspection_cost: float = declared(
        0.0, MAINTENANCE, "number", "Stop cost",
        "The cost of every stop, even if nothing is serviced.", strategies=_STOPPING,
    )  # fmt: skip

    def __post_init__(self) -> None:
        with Options() as check:
            for name, setting in SETTINGS.items():
                object.__setattr__(self, name, setting.checked(check, getattr(self, name)))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"schedule": dict(self.schedule)}


SETTINGS = {f.name: Setting(f.name, f.default, **f.metadata) for f in fields(Settings)}

MODES, GROUP_REPAIRS, STRATEGIES = (
    SETTINGS[name].choices for name in ("mode", "group_repair", "strategy")
)
USUAL = {name: s.usual for name, s in SETTINGS.items() if s.usual is not None}
STRATEGY_SETTINGS = tuple(name for name, setting in SETTINGS.items() if setting.strategies)
USED_BY = {
    strategy: tuple(name for name, setting in SETTINGS.items() if strategy in setting.strategies)
    for strategy in STRATEGIES
}


def settings_from(base: Settings | None, changes: Mapping[str, Any]) -> Settings:
    """`base`, or the defaults, with changes by name. An unknown name is an InputError."""
    if unknown := [name for name in changes if name not in SETTINGS]:
        raise InputError(
            Problem("There is no such setting." + suggestion(name, SETTINGS), name)
            for name in unknown
        )
    return Settings(**{**(base or Settings()).to_dict(), **changes})
