"""Field data in the one form that every kind of table is brought to. All times are in hours."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.formatting import counted, number
from engine.tables import Question

_SPACING = re.compile(r"\s|(?<=[^\W\d])[-_](?=\d)")


@dataclass(frozen=True, eq=False)
class Sample:
    """`counts` units were watched from the age `entry`, and failed between `low` and `high`.

    The two are equal where the time is known. `high` is infinite for units that have not failed.
    """

    low: Floats
    high: Floats
    entry: Floats
    counts: Ints
    # The lives only share out the running times of a summary, and have no scatter of their own.
    is_summary: bool = False

    @property
    def failed(self) -> Flags:
        return np.isfinite(self.high)

    @property
    def failures(self) -> int:
        return int(self.counts[self.failed].sum())

    @property
    def running(self) -> int:
        return int(self.counts[~self.failed].sum())

    @property
    def last_seen(self) -> Floats:
        return np.where(self.failed, self.high, self.low)

    @property
    def has_intervals(self) -> bool:
        return bool((self.failed & (self.low < self.high)).any())

    @property
    def exposure(self) -> float:
        """The hours watched, with a failure in an interval put at its middle."""
        return float(self.counts @ ((self.low + self.last_seen) / 2 - self.entry))


def lives_frame(
    low: Any, high: Any, part: Any, asset: Any, entry: Any = 0.0, count: Any = 1
) -> pd.DataFrame:
    numbers = {"low": low, "high": high, "entry": entry, "count": count}
    frame = pd.DataFrame(numbers, index=pd.RangeIndex(len(low)))
    frame = frame.astype({"low": float, "high": float, "entry": float, "count": "int64"})
    return _named(frame, part, asset)


def hours_frame(hours: Any = (), part: Any = (), asset: Any = (), count: Any = 1) -> pd.DataFrame:
    return _named(pd.DataFrame({"hours": np.asarray(hours, float), "count": count}), part, asset)


def _named(frame: pd.DataFrame, part: Any, asset: Any) -> pd.DataFrame:
    return frame.assign(part=pd.Series(part, dtype=object), asset=pd.Series(asset, dtype=object))


@dataclass(frozen=True, eq=False)
class Records:
    """Each frame names its rows' `part` and `asset`, which may be blank.

    `ages` has the units in service at the end, with NaN for an age that is not known.
    """

    lives: pd.DataFrame = field(repr=False)
    repairs: pd.DataFrame = field(repr=False)
    ages: pd.DataFrame = field(repr=False)
    # An asset's lives follow one another, in this order.
    is_log: bool = False
    is_summary: bool = False
    # No column names the parts, so each asset stands as a part of its own.
    by_asset: bool = False
    # How the file was read; and what the reader should know before trusting the figures.
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    # As in "57 orders".
    source: str = ""

    @property
    def outcome(self) -> str:
        sample = self.sample
        failures, hours = sample.failures, number(sample.exposure, 3)
        rate = f", or one in {number(sample.exposure / failures, 3)} h" if failures > 1 else ""
        return f"{self.source} gave {counted(failures, 'failure')} in {hours} h of running{rate}."

    @property
    def sample(self) -> Sample:
        low, high, entry, counts = (
            self.lives[n].to_numpy() for n in ("low", "high", "entry", "count")
        )
        return Sample(low, high, entry, counts, self.is_summary)

    @property
    def part_names(self) -> list[str]:
        return list(
            dict.fromkeys(name for frame in self._frames for name in frame["part"].unique())
        )

    @cached_property
    def assets(self) -> list[str]:
        names = dict.fromkeys(name for frame in self._frames for name in frame["asset"].unique())
        return list(filter(None, names))

    def by_part(self) -> dict[str, "Records"]:
        places = [frame.groupby("part", sort=False).indices for frame in self._frames]
        return {
            name: self._with(
                [f.take(at.get(name, [])) for f, at in zip(self._frames, places, strict=True)]
            )
            for name in self.part_names
        }

    def only(self, column: str, name: str) -> "Records":
        return self._with([frame[frame[column] == name] for frame in self._frames])

    def renamed(self, parts: Mapping[str, str]) -> "Records":
        """Parts that get one name are fitted together."""
        names = {name: parts.get(name, name) for name in self.part_names}
        return self._with(
            [f.assign(part=f["part"].map(names).astype(object)) for f in self._frames]
        )

    @property
    def _frames(self) -> tuple[pd.DataFrame, ...]:
        return self.lives, self.repairs, self.ages

    def _with(self, frames: list[pd.DataFrame]) -> "Records":
        return replace(self, lives=frames[0], repairs=frames[1], ages=frames[2])


def name_key(name: str) -> str:
    """Equal for names that differ in case or spacing, as P-1 and P1 do, or in SAP's zeros."""
    if name.isascii() and name.isalnum() and name[0] != "0":
        return name.lower()
    key = _SPACING.sub("", unicodedata.normalize("NFC", name).casefold())
    return key.lstrip("0") if len(key) > 7 and key.isdigit() else key
