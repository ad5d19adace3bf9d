"""What to simulate and for how long."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from engine.errors import InputError, Problem, suggestion
from engine.model.replacement import RULES
from engine.model.units import HOURS_PER_YEAR
from engine.options import Options

MODES = ("a", "b")
GROUP_REPAIRS = ("last", "all", "online")
STRATEGIES = ("none", "scheduled", "condition", "adaptive")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Checked on creation. Durations may be given as text with a unit, and `schedule` as a dict.

    None leaves a strategy's setting unset, so that one given in vain can be warned about.
    """

    mode: str = "a"
    rule: str = "time"
    horizon: float = 10 * HOURS_PER_YEAR
    precision: float = 0.01
    max_runs: int = 1_000_000
    runs: int | None = None
    time_limit: float = 60.0  # seconds
    seed: int = 1
    group_repair: str = "last"
    strategy: str = "none"
    schedule: tuple[tuple[str, float], ...] = ()
    inspect_every: float | None = None
    threshold: float | None = None
    lead: float | None = None
    smoothing: float | None = None
    inspection_time: float = 0.0
    inspection_cost: float = 0.0

    def __post_init__(self) -> None:
        with Options() as check:
            checked: dict[str, Any] = {
                "mode": check.choice("mode", self.mode, MODES),
                "rule": check.choice("rule", self.rule, RULES),
                "horizon": check.duration("horizon", self.horizon),
                "precision": check.number("precision", self.precision, 0, 1, above_low=True),
                "max_runs": check.count("max_runs", self.max_runs),
                "time_limit": check.number("time_limit", self.time_limit, above_low=True),
                "seed": check.count("seed", self.seed, 0),
                "group_repair": check.choice("group_repair", self.group_repair, GROUP_REPAIRS),
                "strategy": check.choice("strategy", self.strategy, STRATEGIES),
                "schedule": _checked_schedule(check, self.schedule),
                "inspection_time": check.duration(
                    "inspection_time", self.inspection_time, zero=True
                ),
                "inspection_cost": check.number("inspection_cost", self.inspection_cost),
            }
            if self.runs is not None:
                checked["runs"] = check.count("runs", self.runs)
            if self.inspect_every is not None:
                checked["inspect_every"] = check.duration("inspect_every", self.inspect_every)
            for name in ("threshold", "lead", "smoothing"):
                if (value := getattr(self, name)) is not None:
                    checked[name] = check.number(name, value, 0, 1, above_low=name == "lead")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"schedule": dict(self.schedule)}


def settings_from(base: Settings | None, changes: Mapping[str, Any]) -> Settings:
    """`base`, or the defaults, with changes by name. An unknown name is an InputError."""
    known = [field.name for field in fields(Settings)]
    if unknown := [name for name in changes if name not in known]:
        raise InputError(
            Problem("There is no such setting." + suggestion(name, known), name) for name in unknown
        )
    return Settings(**{**(base or Settings()).to_dict(), **changes})


def _checked_schedule(check: Options, schedule: Any) -> tuple[tuple[str, float], ...]:
    try:
        periods = dict(schedule or {})
    except (TypeError, ValueError):
        check.refuse("schedule", 'Give each kind its period, as in {"annual": 8760}.')
        return ()
    checked = {str(k): check.duration(f"schedule {k}", period) for k, period in periods.items()}
    return tuple(sorted(checked.items()))
