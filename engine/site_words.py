"""When the object runs and its crews work, and whose figures a fleet's are."""

from engine import formatting
from engine.model import week_of
from engine.results import Figures
from engine.settings import Settings

OF_A_FLEET = "downtime and stops are each machine's, money the whole fleet's"


def running_words(settings: Settings) -> str:
    return f"runs {hours_words(settings.running_hours)}"


def crew_words(settings: Settings) -> str:
    """Such as "2 crews Mon-Fri 07-16 and on call"."""
    crews = formatting.counted(settings.crews, "crew") if settings.crews else "no limit on crews,"
    is_on_call = settings.on_call and not week_of(settings.crew_hours).is_always
    return f"{crews} {hours_words(settings.crew_hours)}" + " and on call" * is_on_call


def hours_words(text: str) -> str:
    return "24/7" if week_of(text).is_always else text


def ready(figures: Figures, machines: int) -> str:
    """Machines, on average, to two digits of those that are not: "11.64 of 12"."""
    missing = machines * (1 - (figures.utilization.value or 0))
    decimals = sum(missing < limit for limit in (10, 1, 0.1))
    return f"{machines - missing:,.{decimals}f} of {machines:,}"
