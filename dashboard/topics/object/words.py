"""What the object is made of."""

from dashboard.topics.common.words import failure_clause, result_figure
from dashboard.widgets.section import Figure
from engine.formatting import counted
from engine.model import Equipment
from engine.results import Figures


def sentence(obj: Equipment, result: Figures | None = None) -> str:
    parts = counted(obj.parts, "part")
    if result is None:
        return f"The object has {parts}."
    opening = "This" if result.mtbf.value is None else "On average, this"
    return f"{opening} object of {parts} {failure_clause(result)}."


def figures(result: Figures) -> list[Figure]:
    return [result_figure(result, name) for name in ("mtbf", "mttr", "availability")]


def size_note(obj: Equipment) -> str:
    sizes = obj.summary().set_index("result")["value"]
    return f"{counted(obj.rows, 'row')} on {counted(sizes['levels'], 'level')}."
