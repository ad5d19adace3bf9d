"""The cells that have a problem or a warning."""

from typing import NamedTuple

from dashboard.visit.workspace import Sheet
from dashboard.widgets.plain_words import in_plain_words
from dashboard.work import results
from engine.errors import InputError, Problem
from engine.model import split_header
from engine.simulation import STOPS_ANYWAY, stops_anyway


class Mark(NamedTuple):
    """An "error" keeps the object from having a result; a "warning" does not."""

    level: str
    message: str


Marks = dict[int, dict[str, Mark]]


def marks_of(sheet: Sheet, *, is_plant: bool) -> Marks:
    """By place and column."""
    errors, warnings = list(sheet.problems), list[Problem]()
    for (place, column), doubt in sheet.doubts.items():
        message = f"This is taken as {doubt.taken}. Write that, or {doubt.other}."
        warnings.append(Problem(message, column, place + 1))
    if obj := sheet.obj:
        warnings += obj.doubts
        (errors if is_plant else warnings).extend(obj.tree.plant.problems)
        warnings += obj.tree.problems(stops_anyway(obj.tree), "when_down", STOPS_ANYWAY)
        try:
            if obj.tree.can_fail.any():
                results.units(obj, "time")
        except InputError as error:
            errors += error.problems
    found: Marks = {}
    for level, problems in (("warning", warnings), ("error", errors)):
        for problem in problems:
            if problem.row and (name := split_header(problem.column or "id")[0]):
                mark = Mark(level, in_plain_words(problem.message))
                found.setdefault(problem.row - 1, {})[name] = mark
    return found
