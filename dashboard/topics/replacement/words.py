"""What is swapped when each part fails."""

import numpy as np
import pandas as pd

from dashboard.topics.common.words import in_a_line
from dashboard.widgets.grids import labelled
from engine import formatting
from engine.errors import listing
from engine.formatting import counted
from engine.model import NOBODY, Equipment, ReplacementMap
from engine.settings import SETTINGS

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
RESTS_ON = ("replace_time", "replace_cost")
_LONGEST_LIST = 70


def by_part(obj: Equipment, result: ReplacementMap) -> pd.DataFrame:
    table, tree = labelled(result.by_part, BY_PART), obj.tree
    if (chosen := tree.plant.swap != NOBODY).any():
        by_hand = chosen[[tree.index[part] for part in result.by_part["part"].tolist()]]
        table.insert(4, "Chosen by", np.where(by_hand, "you", "the rule"))
    return table


def sentence(obj: Equipment, result: ReplacementMap) -> str:
    units = [obj.tree.labels[obj.tree.index[unit]] for unit in result.recoverable]
    named = f": {listing(units)}" if len(listing(units)) <= _LONGEST_LIST else ""
    which = "the one unit" if len(units) == 1 else f"one of {len(units):,} units"
    return f"Every failure is mended by swapping {which}{named}."


def basis(obj: Equipment, result: ReplacementMap, rule: str) -> str:
    parts = result.by_part
    copies = obj.tree.copies[[obj.tree.index[part] for part in parts["part"].tolist()]]
    within = int(copies[(parts["part"] != parts["unit"]).to_numpy()].sum())
    saved = parts["time_saved"].to_numpy(float)
    which = f"{SETTINGS['rule'].choices[rule].lower()} unit"
    which = "unit that is soonest in place, waits counted," if rule == "soonest" else which
    terms = [f"The {which} is swapped (mode a)"]
    if not within:
        return in_a_line([*terms, "no part goes with its assembly"])
    terms.append(f"{within:,} of {counted(int(copies.sum()), 'part')} go with their assembly")
    if (timed := ~np.isnan(saved)).any():
        mean = np.average(saved[timed], weights=copies[timed])
        gain = "saves" if mean >= 0 else "adds"
        terms.append(
            f"that {gain} {formatting.number(abs(mean), 3)} h a swap, as a mean over all parts"
        )
    return in_a_line(terms)
