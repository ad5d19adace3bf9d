"""What is swapped when each part fails."""

import numpy as np
import pandas as pd

from dashboard.widgets.grids import labelled
from dashboard.widgets.section import Figure
from engine import formatting
from engine.errors import listing
from engine.formatting import counted
from engine.model import NOBODY, Equipment, ReplacementMap

BY_PART = {
    "part": "Part",
    "part_name": "Part name",
    "unit": "Swapped unit W",
    "unit_name": "Unit name",
    "unit_time": "Unit swap, h",
    "part_time": "Part swap, h",
    "time_saved": "Time saved, h",
    "unit_cost": "Unit cost",
    "part_cost": "Part cost",
}
BY_UNIT = {
    "unit": "Unit",
    "unit_name": "Name",
    "copies": "Copies",
    "triggering_parts": "Parts that call for it",
    "renewed_parts": "Parts it renews",
    "unit_time": "Swap, h",
    "unit_cost": "Cost",
}
_MOST_NAMED = 8


def by_part(obj: Equipment, result: ReplacementMap) -> pd.DataFrame:
    table, tree = labelled(result.by_part, BY_PART), obj.tree
    if (chosen := tree.plant.swap != NOBODY).any():
        by_hand = chosen[[tree.index[part] for part in result.by_part["part"]]]
        table.insert(4, "Chosen by", np.where(by_hand, "you", "the rule"))
    return table


def sentence(result: ReplacementMap) -> str:
    count = len(result.recoverable)
    named = f": {listing(result.recoverable)}" if count <= _MOST_NAMED else ""
    which = "the one unit" if count == 1 else f"one of {count:,} units"
    return f"Every failure is mended by swapping {which}{named}."


def figures(obj: Equipment, result: ReplacementMap) -> list[Figure]:
    parts = result.by_part
    copies = obj.tree.copies[[obj.tree.index[part] for part in parts["part"]]]
    within = int(copies[(parts["part"] != parts["unit"]).to_numpy()].sum())
    saved = parts["time_saved"].to_numpy(float)
    timed = ~np.isnan(saved)
    mean = np.average(saved[timed], weights=copies[timed]) if timed.any() else None
    return [
        Figure(
            "Recoverable units E_B", f"{len(result.recoverable):,}", "kinds of spare to stock",
            "The rows that are ever swapped. A row with several copies counts once.",
        ),
        Figure(
            "Parts swapped within an assembly", f"{within:,}",
            f"of {counted(int(copies.sum()), 'part')}",
            "Parts whose unit W is an assembly above them. Copies are counted.",
        ),
        Figure(
            "Time saved per swap, h", formatting.number(mean, 3), "mean over the parts",
            "A part's own replacement time less its unit's, over the parts that have one. "
            "The Simulation page weights this by how often each part fails.",
        ),
    ]  # fmt: skip
