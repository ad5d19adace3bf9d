"""What the data say of one part: its laws, its repairs and its age."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.control import Control
from engine.field_data.fitting.ranking import (
    ENOUGH_FAILURES,
    FAILURES_FOR_SCATTER,
    LONGEST_LIFE,
    LawFit,
    least_mean_life,
    ranked_laws,
)
from engine.field_data.fitting.trend import trend_of
from engine.field_data.records import Records

_REPAIRS_FOR_SCATTER = 3


@dataclass(frozen=True, eq=False)
class PartFit:
    """`fits` is ranked, and empty with no failure. Times are in hours, or None if not known.

    `age` is the mean over the units now running. `trend` is "worsening", "improving" or None.
    """

    part: str
    fits: tuple[LawFit, ...]
    failures: int
    running: int
    repairs: int
    replace_time: float | None
    replace_cv: float | None
    age: float | None
    trend: str | None
    warnings: tuple[str, ...]
    _records: Records = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        plain = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return plain | {"fits": law_dicts(self.fits), "warnings": list(self.warnings)}


def fit_part(part: str, records: Records, control: Control | None = None) -> PartFit:
    sample = records.sample
    fits, warnings = ranked_laws(sample, control)
    trend, about_trend = trend_of(records)
    repairs = np.repeat(records.repairs["hours"].to_numpy(), records.repairs["count"].to_numpy())
    replace_time = float(repairs.mean()) if len(repairs) else None
    has_scatter = replace_time and len(repairs) >= _REPAIRS_FOR_SCATTER and not sample.is_summary
    return PartFit(
        part, tuple(fits), sample.failures, sample.running, len(repairs), replace_time,
        float(repairs.std(ddof=1) / repairs.mean()) if has_scatter else None,
        mean_age(records.ages), trend, (*about_trend, *warnings), records,
    )  # fmt: skip


def mean_age(ages: pd.DataFrame) -> float | None:
    hours, counts = ages["hours"].to_numpy(), ages["count"].to_numpy()
    known = ~np.isnan(hours)
    return float(np.average(hours[known], weights=counts[known])) if known.any() else None


def law_dicts(fits: tuple[LawFit, ...]) -> list[dict[str, Any]]:
    return [asdict(each) | {"shape": each.shape} for each in fits]


def part_row(part: PartFit, law: LawFit | None) -> dict[str, Any]:
    """A line of the table of parts. With no failure, `low` is the lower bound alone."""
    bound = None if part.failures else least_mean_life(part._records.sample) or None
    return {
        "part": part.part,
        "failures": part.failures,
        "running": part.running,
        "law": law.law if law else "",
        "mean_life": law and law.mean_life.value,
        "low": law.mean_life.low if law else bound,
        "high": law and law.mean_life.high,
        "cv": law and law.cv,
        "replace_time": part.replace_time,
        "replace_cv": part.replace_cv,
        "age": part.age,
        "caution": caution_on(part),
    }


def parts_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    numbers = ("mean_life", "low", "high", "cv", "replace_time", "replace_cv", "age")
    return pd.DataFrame(rows).astype(dict.fromkeys(numbers, float))


def caution_on(part: PartFit) -> str:
    """In a few words, or blank."""
    cautions = [f"{part.trend} trend"] if part.trend else []
    if not part.fits:
        cautions.append("no fit")
    elif part.failures < FAILURES_FOR_SCATTER:
        cautions.append("too few failures")
    elif (part.fits[0].mean_life.value or 0) > LONGEST_LIFE:
        cautions.append("do not quote this mean life")
    elif part.failures < ENOUGH_FAILURES:
        cautions.append("few failures: rough")
    elif part._records.is_summary:
        cautions.append("constant rate assumed")
    elif (part.fits[0].mean_life.value or 0) > part._records.sample.last_seen.max():
        cautions.append("beyond the data")
    return "; ".join(cautions)
