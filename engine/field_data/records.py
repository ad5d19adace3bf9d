"""Field data in the one form that every kind of table is brought to. All times are in hours."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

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


@dataclass(frozen=True, eq=False)
class Records:
    """Each frame has a `count` of units, and their `part` and `asset`, which may be blank.

    `lives` has the columns of a `Sample`, and the others have `hours`. `ages` is of the units in
    service at the end, with NaN for an age that is not known.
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
        low, high, entry = (self.lives[name].to_numpy() for name in ("low", "high", "entry"))
        return Sample(low, high, entry, self.lives["count"].to_numpy(), self.is_summary)

    @property
    def part_names(self) -> list[str]:
        return list(pd.concat(frame["part"] for frame in self._frames).unique())

    @cached_property
    def assets(self) -> list[str]:
        return list(filter(None, pd.concat(frame["asset"] for frame in self._frames).unique()))

    def by_part(self) -> dict[str, "Records"]:
        places = {id(frame): frame.groupby("part", sort=False).indices for frame in self._frames}

        def own(name: str) -> Records:
            return self.changed(lambda frame: frame.take(places[id(frame)].get(name, [])))

        return {name: own(name) for name in self.part_names}

    def renamed(self, parts: Mapping[str, str]) -> "Records":
        """Parts that get one name are fitted together."""
        names = {name: parts.get(name, name) for name in self.part_names}
        return self.changed(lambda rows: rows.assign(part=rows["part"].map(names).astype(object)))

    def changed(self, change: Callable[[pd.DataFrame], pd.DataFrame]) -> "Records":
        lives, repairs, ages = map(change, self._frames)
        return replace(self, lives=lives, repairs=repairs, ages=ages)

    @property
    def _frames(self) -> tuple[pd.DataFrame, ...]:
        return self.lives, self.repairs, self.ages


def name_key(name: str) -> str:
    """Equal for names that differ in case or spacing, as P-1 and P1 do, or in SAP's zeros."""
    if name.isascii() and name.isalnum() and name[0] != "0":
        return name.lower()
    key = _SPACING.sub("", unicodedata.normalize("NFC", name).casefold())
    return key.lstrip("0") if len(key) > 7 and key.isdigit() else key
