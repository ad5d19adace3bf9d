"""What the object is made of."""

from dashboard.topics.common import figures as shown
from dashboard.widgets.section import Figure
from engine.formatting import counted
from engine.model import Equipment
from engine.renewal import Solution
from engine.simulation import Simulation


def sentence(obj: Equipment, result: Solution | Simulation | None = None) -> str:
    parts = counted(obj.parts, "part")
    if result is None:
        return f"The object has {parts}."
    return f"This object of {parts} loses {shown.loss_clause(result, result.settings)} a year."


def figures(result: Solution | Simulation) -> list[Figure]:
    names = [*shown.leading([result]), *shown.following([result])]
    return [shown.figure(result, name, result.settings) for name in names]
