"""The points and the lines of a probability plot."""

import numpy as np
import pandas as pd

from engine.field_data.fitting.families import LAW_NAMES
from engine.field_data.fitting.observed import observed_shares, plotting_positions
from engine.field_data.fitting.parts import PartFit

_MOST_POINTS = 400


def probability_plot(part: PartFit) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The failures' `hours` and share `failed`, thinned if many; and the same for each `law`."""
    sample = part._records.sample
    before = float(part.fits[0].failed_by(sample.entry.min()))
    points = plotting_positions(sample, observed_shares(sample, before), before)
    if len(points) > _MOST_POINTS:
        # The paper stretches the early failures, so more of them are kept.
        kept = np.geomspace(1, len(points), _MOST_POINTS // 2) - 1
        kept = np.append(kept, np.linspace(0, len(points) - 1, _MOST_POINTS // 2))
        points = points.iloc[np.unique(kept.round().astype(int))]
    hours = np.geomspace(sample.high.min() / 1.5, 1.3 * sample.last_seen.max(), 100)
    lines = [
        pd.DataFrame({"hours": hours, "failed": each.failed_by(hours), "law": LAW_NAMES[each.law]})
        for each in part.fits
    ]
    return points, pd.concat(lines, ignore_index=True)
