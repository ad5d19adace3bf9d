"""What the object is made of."""

from dashboard.topics.common import figures as shown
from dashboard.widgets.section import Figure
from engine import site_words
from engine.formatting import counted
from engine.model import Equipment
from engine.renewal import Solution
from engine.simulation import Likely, Simulation


def sentence(
    obj: Equipment,
    result: Solution | Simulation | shown.Rough | None = None,
    likely: Likely | None = None,
) -> str:
    parts = counted(obj.parts, "part")
    if result is None:
        return f"The equipment has {parts}."
    told = shown.with_doubt(obj, result, likely)
    if obj.tree.machines > 1:
        clause = shown.fleet_clause(told, result.settings)
        return f"In this fleet of {obj.tree.machines:,}, {clause} a year."
    about = "about " * (type(told) is shown.Unsure)
    return (
        f"This equipment of {parts} loses {about}{shown.loss_clause(told, result.settings)} a year."
    )


def figures(
    obj: Equipment, result: Solution | Simulation | shown.Rough, likely: Likely | None
) -> list[Figure]:
    """A fleet's ready machines take the place of the last."""
    names = [*shown.leading([result]), *shown.following([result])]
    told = shown.with_doubt(obj, result, likely)
    found = [shown.figure(told, name, result.settings, "likely ") for name in names]
    if (machines := obj.tree.machines) > 1:
        found[-1] = Figure("Machines ready", site_words.ready(result, machines), "", "On average.")
    return found
