"""The share failed by each age, from the data alone."""

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.field_data.records import Sample

_MOST_ROUNDS, _MOST_WORK = 5000, 30_000_000


def observed_shares(sample: Sample, failed_before_entry: float = 0.0) -> pd.DataFrame:
    """The Kaplan-Meier estimate, or Turnbull's where failures lie in intervals.

    Nobody saw the ages below the earliest entry, so the share failed by then has to be given.
    """
    hours, places = np.unique(sample.last_seen, return_inverse=True)
    failures, running = (
        np.bincount(places, sample.counts * ended, len(hours)).astype(int)
        for ended in (sample.failed, ~sample.failed)
    )
    if sample.has_intervals:
        surviving = _turnbull(sample, hours)
    else:
        entries = np.searchsorted(hours, sample.entry, side="right")
        # A unit that is seen only at the moment it fails is at risk then.
        entered = np.bincount(np.minimum(entries, places), sample.counts, len(hours)).cumsum()
        at_risk = entered - np.cumsum(failures + running) + failures + running
        surviving = np.cumprod(1 - failures / at_risk)
    share = 1 - (1 - failed_before_entry) * surviving
    return pd.DataFrame(
        {"hours": hours, "failures": failures, "running": running, "observed": share}
    )


def plotting_positions(sample: Sample, observed: pd.DataFrame, before: float) -> pd.DataFrame:
    """A point for each age with failures. `before` is the share failed at the earliest entry."""
    failures, share = observed["failures"].to_numpy(), observed["observed"].to_numpy()
    if not sample.has_intervals and sample.entry.any():
        share = (share + np.append(before, share[:-1])) / 2
    elif not sample.has_intervals:
        # Benard's median ranks, with Johnson's adjustment for the units still running.
        at_risk = np.cumsum((failures + observed["running"].to_numpy())[::-1])[::-1]
        units = at_risk[0]
        rank = (units + 1) * (1 - np.cumprod(1 - failures / (at_risk + 1)))
        share = (rank - 0.3) / (units + 0.4)
    points = pd.DataFrame({"hours": observed["hours"], "failed": share})
    return points[(failures > 0) & (share > 1e-9) & (share < 1 - 1e-6)]


def _turnbull(sample: Sample, hours: Floats) -> Floats:
    """The survival at `hours`, by self-consistency. Each failure can lie only at one of `ends`."""
    ends = np.append(np.unique(sample.high[sample.failed]), np.inf)
    last = np.searchsorted(ends, sample.high) + 1
    first = np.minimum(np.searchsorted(ends, sample.low, side="right"), last - 1)
    seen = np.minimum(np.searchsorted(ends, sample.entry, side="right"), first)
    size = len(ends) + 1
    kinds, places = np.unique((first * size + last) * size + seen, return_inverse=True)
    first, last, seen = kinds // size**2, kinds // size % size, kinds % size
    counts = np.bincount(places, sample.counts)
    masses = np.full(len(ends), 1 / len(ends))
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(kinds))):
        beyond = np.append(np.cumsum(masses[::-1])[::-1], 0)
        pull = counts / np.maximum(beyond[first] - beyond[last], 1e-15)
        # Each late entrant stands also for its like that failed before they could be seen.
        unseen = counts / np.maximum(beyond[seen], 1e-15)
        steps = np.bincount(first, pull, size) - np.bincount(last, pull, size)
        steps -= np.bincount(seen, unseen, size)
        expected = masses * np.maximum(steps.cumsum()[:-1] + unseen.sum(), 0)
        previous, masses = masses, expected / expected.sum()
        if np.abs(masses - previous).sum() < 1e-8:
            break
    return np.clip(1 - np.append(0, masses.cumsum())[np.searchsorted(ends, hours, "right")], 0, 1)
