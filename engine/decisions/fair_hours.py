"""Where two scenarios differ in their hours, some differences are no verdict on either."""

from engine.model import ALWAYS, week_of
from engine.settings import Settings, running_week

UNPRICED, OTHER_HOURS = "the added hours have no price", "other running hours"
_BY_THE_CALENDAR = ("cost_rate", "failures_per_year", "downtime_per_year", "total_cost_per_year")
_MINUTE = 1 / 60


def withheld_verdicts(first: Settings, other: Settings) -> dict[str, str]:
    """By result, what stands in the verdict's place."""
    if abs(running_week(first).hours - running_week(other).hours) >= _MINUTE:
        return dict.fromkeys(_BY_THE_CALENDAR, OTHER_HOURS)
    if adds_crew_hours(first, other) and other.hours_cost <= first.hours_cost:
        return {"total_cost_per_year": UNPRICED}
    return {}


def adds_crew_hours(first: Settings, other: Settings) -> bool:
    if first.model != "plant" or other.model != "plant":
        return False
    before, after = (week_of(settings.crew_hours).hours for settings in (first, other))
    goes_on_call = other.on_call and not first.on_call and before < ALWAYS.hours
    return goes_on_call or after - before >= _MINUTE
