"""What a page contributes to the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from dashboard.widgets.theme import Chart


@dataclass(frozen=True)
class Figure:
    """A large number. All but `help` is text; `note` stands beneath the value."""

    label: str
    value: str
    note: str = ""
    help: str = ""
    # Of a verdict in the note: "better", "worse" or blank.
    tone: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    sentence: str
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    # By title, with columns named for people. Each becomes a sheet of the workbook.
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    # The charts' own points. The page offers them, and the exports leave them out.
    points: Mapping[str, pd.DataFrame] = field(default_factory=dict, kw_only=True)
    # The title of the table that the report prints. The others are left to the workbook.
    printed: str = field(default="", kw_only=True)
    # The settings that the figures rest on, and any warnings.
    notes: Sequence[str] = ()
