"""What the object is made of."""

from dashboard.topics.common.words import (
    failure_clause,
    loss_clause,
    result_figure,
    yearly_figure,
    yearly_names,
)
from dashboard.widgets.section import Figure
from engine.formatting import counted
from engine.model import Equipment
from engine.renewal import Solution
from engine.simulation import Simulation


def sentence(obj: Equipment, result: Solution | Simulation | None = None) -> str:
    parts = counted(obj.parts, "part")
    if result is None:
        return f"The object has {parts}."
    if result.settings.model == "plant":
        return f"This object of {parts} loses {loss_clause(result, result.settings)} a year."
    opening = "This" if result.mtbf.value is None else "On average, this"
    return f"{opening} object of {parts} {failure_clause(result)}."


def figures(result: Solution | Simulation) -> list[Figure]:
    if result.settings.model == "plant":
        return [yearly_figure(result, name, result.settings) for name in yearly_names(result)]
    return [result_figure(result, name) for name in ("mtbf", "mttr", "availability")]


def size_note(obj: Equipment) -> str:
    sizes = obj.summary().set_index("result")["value"]
    return f"{counted(obj.rows, 'row')} on {counted(sizes['levels'], 'level')}."
