"""How the exports' sheets and columns are shown to people.

Scripts read the exports, so their names and units stay as they were released.
"""

import pandas as pd

_WORDS = {
    "Decline prevented": "Ageing undone by service",
    "Differences": "All results, with their differences",
    "Efficiency d": "Service efficiency",
    "Find out first": "The doubt, by part",
    "Frontier": "Best programme at each cost",
    "Gain if it never failed": "Chance gained if it never failed",
    "K at the object's lowest point": "K at the equipment's lowest point",
    "Object curve": "The curve's points",
    "Stops the object": "Stops the equipment",
    "Sweep": "The results at each value",
    "Weakest links": "Chance of lasting, by part",
    "What differs": "The inputs that differ",
    "Where to improve": "All changes tried",
}
# Exported as shares of 1.
CHANCES = frozenset({
    "At the start", "Chance of failing Q", "Chance of having failed", "Chance of lasting R",
    "Chance of this or more", "Decline prevented", "Gain if it never failed", "Lowest point",
    "Reliability", "Share of parts serviced", "With service", "Without service",
})  # fmt: skip


def worded(name: str) -> str:
    return _WORDS.get(name, name)


def for_people(table: pd.DataFrame) -> pd.DataFrame:
    """With plain headers, and chances in per cent."""
    table, headers = table.copy(), {header: worded(header) for header in table.columns}
    for header in CHANCES.intersection(table.select_dtypes(float).columns):
        table[header] = [float(f"{100 * chance:.14g}") for chance in table[header]]
        headers[header] += ", %"
    return table.rename(columns=headers)
