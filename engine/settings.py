"""The settings that the analyses share, each declared once."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from engine.errors import InputError, Problem, suggestion
from engine.model import ALWAYS, HOURS_PER_YEAR, Week, week_of
from engine.options import Options
from engine.setting_kinds import Setting, declared

MODEL, MAINTENANCE, ACCURACY = "The model", "Maintenance", "Accuracy"
SITE, MONEY = "The plant", "Money"
_INSPECTED = ("condition", "adaptive")
_STOPPING = ("scheduled", *_INSPECTED)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Checked on creation. Durations may be given as text with a unit, and `schedule` as a dict."""

    model: str = declared(
        "published", MODEL, "choice", "Model",
        "The plant model has a calendar, crews, stocks and lead times, and repairs a failed "
        "reserve at once. The textbook model is the published one: it counts operating hours, "
        "and nobody ever waits.",
        choices={"plant": "Plant", "published": "Textbook"},
    )  # fmt: skip
    mode: str = declared(
        "a", MODEL, "choice", "When a part fails, swap",
        "Mode a swaps the unit W that holds the failed part. Mode b swaps the part alone.",
        choices={"a": "Unit (a)", "b": "Part (b)"},
    )  # fmt: skip
    rule: str = declared(
        "time", MODEL, "choice", "The unit W is the",
        "Which row on the way from the failed part to the top is swapped in mode a. The "
        "quickest is the published rule; the soonest also counts the wait for a spare that is not "
        "stocked.",
        choices={"time": "Quickest", "cost": "Cheapest", "soonest": "Soonest"},
    )  # fmt: skip
    horizon: float = declared(
        10 * HOURS_PER_YEAR, MODEL, "duration", "Horizon",
        "The time that one run covers: calendar time in the plant model, and operating time in "
        "the textbook one, which calls it T.", above_low=True,
    )  # fmt: skip
    life_factor: float = declared(
        1.0, MODEL, "number", "Lives known within a factor of",
        "For parts with no life factor of their own. With 2, the true life is between half and "
        "twice the typed one, nine times in ten. With 1 it is exact.", low=1, high=100,
    )  # fmt: skip
    precision: float = declared(
        0.01, ACCURACY, "number", "Precision",
        "Stop when the 95% intervals of the leading figures are this narrow: 0.01 or 1%.",
        high=1, above_low=True, is_share=True,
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
        "In a redundant block, repair the part that failed last, all failed parts when the "
        "equipment stops, or each at once while it runs.",
        choices={
            "last": "Only the last failure",
            "all": "All, at a stop",
            "online": "At once, while running",
        },
        model="published",
    )  # fmt: skip
    strategy: str = declared(
        "none", MAINTENANCE, "choice", "Maintenance",
        "When the equipment is stopped for service, if ever. Predictive, in the publications "
        "adaptive, times each inspection by the wear seen so far.",
        choices={
            "none": "Run to failure",
            "scheduled": "On a schedule",
            "condition": "On condition",
            "adaptive": "Predictive",
        },
    )  # fmt: skip
    schedule: tuple[tuple[str, float], ...] = declared(
        (), MAINTENANCE, "schedule", "Period",
        "On a schedule: the time between services of each kind.", strategies=("scheduled",),
    )  # fmt: skip
    inspect_every: float | None = declared(
        None, MAINTENANCE, "duration", "Inspect every",
        "On condition: the time between inspections. Predictive: the first such interval.",
        above_low=True, strategies=_INSPECTED,
    )  # fmt: skip
    threshold: float | None = declared(
        None, MAINTENANCE, "number", "Wear threshold",
        "A row is serviced once this share of its life is used up.",
        high=1, usual=0.8, strategies=_INSPECTED, is_share=True,
    )  # fmt: skip
    lead: float | None = declared(
        None, MAINTENANCE, "number", "Share of life to next inspection",
        "Predictive: inspect again after this share of the least predicted remaining life.",
        high=1, above_low=True, usual=0.5, strategies=("adaptive",),
    )  # fmt: skip
    smoothing: float | None = declared(
        None, MAINTENANCE, "number", "Weight of the latest reading",
        "Predictive: the weight of the latest reading in a part's estimated wear rate.",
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
    crews: int | None = declared(
        None, SITE, "count", "Crews", "Repairs that can be worked at once. Blank is no limit.",
        low=1, high=1e9, model="plant",
    )  # fmt: skip
    call_out: float = declared(
        0.0, SITE, "duration", "Call-out time",
        "From seeing a failure to being able to start on it.", model="plant",
    )  # fmt: skip
    running_hours: str = declared(
        "", SITE, "hours", "Running hours",
        "When it is wanted, such as Mon-Fri 06-22; Sat 06-14. Parts age, and hours are "
        "lost, only then. Blank is always.", model="plant",
    )  # fmt: skip
    crew_hours: str = declared(
        "", SITE, "hours", "Crew hours",
        "When the crews work, such as Mon-Fri 07-16. Blank is always.", model="plant",
    )  # fmt: skip
    on_call: bool = declared(
        False, SITE, "switch", "Crews are on call",
        "Whether urgent repairs are worked outside the crew hours too.", model="plant",
    )  # fmt: skip
    shutdown_every: float | None = declared(
        None, SITE, "duration", "Shutdown every",
        "Renewals that would lower the output wait for a shutdown, at multiples of this period. "
        "Blank is none.", above_low=True, model="plant",
    )  # fmt: skip
    start_age: float = declared(
        0.0, SITE, "duration", "Plant's age",
        "How long the plant has run already. That time is played first, and is not counted.",
        model="plant",
    )  # fmt: skip
    ageing_while_down: bool = declared(
        False, SITE, "switch", "Parts age while it is down",
        "Whether the other parts go on ageing and failing while the equipment is stopped.",
        model="plant",
    )  # fmt: skip
    partial_service: bool = declared(
        False, SITE, "switch", "Services can be partial",
        "A service makes each part new with the chance of its efficiency, and else leaves it as it "
        "is. Without this, every service makes it new.", model="plant",
    )  # fmt: skip
    target: float | None = declared(
        None, SITE, "number", "Availability target",
        "The share of a year in which it must be up, such as 99.5%.", high=1, model="plant",
        is_share=True,
    )  # fmt: skip
    downtime_cost: float = declared(
        0.0, MONEY, "number", "Price of a lost hour",
        "The price of an hour without output. With it, cheapest means the least total cost.",
        high=1e18,
    )  # fmt: skip
    holding_rate: float = declared(
        0.2, MONEY, "number", "Holding rate",
        "The yearly cost of keeping a spare, as a share of its replacement cost.", high=100,
        is_share=True,
    )  # fmt: skip
    crew_cost: float = declared(
        0.0, MONEY, "number", "Cost of a crew a year", "The yearly cost of each of the crews.",
        high=1e18,
    )  # fmt: skip
    hours_cost: float = declared(
        0.0, MONEY, "number", "Cost of shifts and on-call a year",
        "What the running hours, the crew hours and being on call cost a year, beyond the crews' "
        "own cost.", high=1e18,
    )  # fmt: skip
    investment: float = declared(
        0.0, MONEY, "number", "Investment",
        "A scenario's one-off price. A comparison gives its payback time and present value.",
        high=1e18,
    )  # fmt: skip
    discount_rate: float = declared(
        0.0, MONEY, "number", "Discount rate",
        "For present values, such as 8%. A year's costs count at its end, as in Excel's NPV.",
        high=1, is_share=True,
    )  # fmt: skip
    currency: str = declared(
        "", MONEY, "text", "Currency", "A label for money, such as EUR. Nothing is converted."
    )

    def __post_init__(self) -> None:
        with Options() as check:
            for name, setting in SETTINGS.items():
                object.__setattr__(self, name, setting.checked(check, getattr(self, name)))

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"schedule": dict(self.schedule)}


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
    return Settings(**{**(base.to_dict() if base else {}), **changes})


def cost_measure(settings: Settings) -> str:
    """The result by which one choice is cheaper than another."""
    in_total = settings.model == "plant" or settings.downtime_cost
    return "total_cost_per_year" if in_total else "cost_rate"


def running_week(settings: Settings) -> Week:
    return week_of(settings.running_hours) if settings.model == "plant" else ALWAYS


def hours_wanted(settings: Settings) -> float:
    """The running hours of the horizon."""
    week, start = running_week(settings), settings.start_age
    if week.is_always:
        return settings.horizon
    return week.until(start + settings.horizon) - week.until(start)


def hours_wanted_a_year(settings: Settings) -> float:
    return HOURS_PER_YEAR * (hours_wanted(settings) / settings.horizon)


def run_length(settings: Settings) -> float:
    """The horizon, with the time that is played before it."""
    return settings.horizon + settings.start_age * (settings.model == "plant")
