"""What a page does when the object lacks lives or replacement times."""

from dashboard.topics.common.fill import fill_control
from dashboard.widgets import layout
from dashboard.work import results
from engine.errors import InputError
from engine.model import Equipment

NO_TIMES = "Some parts have no replace_time, and nor has any assembly above them."


def missing_times(obj: Equipment) -> InputError | None:
    try:
        results.units(obj, "time")
    except InputError as error:
        return error
    return None


def require_times(obj: Equipment) -> None:
    if error := missing_times(obj):
        layout.lacks_data(NO_TIMES, "hierarchy", error, remedy=fill_control)


def require_lives_and_times(obj: Equipment) -> None:
    if not obj.tree.can_fail.any():
        layout.lacks_data("No part has a mean_life or a failure_rate, so none fails.", "hierarchy")
    require_times(obj)
