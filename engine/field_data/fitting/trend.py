"""Whether an asset's failures come ever faster or ever slower, which no life law can describe.

If each repair makes the asset as new, its gaps are equally likely to have come in any order,
whatever the law. The test is Spearman's correlation of the gaps with their order, summed over the
assets. Laplace's test would hold only for a constant failure rate.
"""

import numpy as np
import pandas as pd
from scipy import special

from engine.errors import quoted
from engine.field_data.records import Records

WORSENING, IMPROVING = "worsening", "improving"

_LEVEL = 0.05
_FEWEST_GAPS = 5


def trend_of(records: Records) -> tuple[str | None, list[str]]:
    """The trend, if there is one, and the warning about it."""
    if not records.is_log or records.sample.failures < _FEWEST_GAPS:
        return None, []
    gaps = records.lives[np.isfinite(records.lives["high"])]
    scores, variances, assets = _scores(gaps)
    if not len(scores):
        return None, []
    overall, each = scores.sum() / np.sqrt(variances.sum()), scores / np.sqrt(variances)
    worst = int(np.abs(each).argmax())
    if 2 * special.ndtr(-abs(overall)) < _LEVEL:
        score, whose = overall, ""
    # One bad asset may hide among many sound ones. The level allows for looking at them all.
    elif 2 * special.ndtr(-abs(each[worst])) < _LEVEL / 5 / len(each):
        score, whose = each[worst], f" of {quoted(assets[worst])}"
    else:
        return None, []
    trend, change = (WORSENING, "shorter") if score < 0 else (IMPROVING, "longer")
    return trend, [
        f"The gaps between failures{whose} show a trend: they grow {change}. A life law takes "
        "every repair to make the asset as new, so this fit "
        f"{'overstates' if score < 0 else 'understates'} today's life. Fit the recent orders "
        "only, as with --since."
    ]


def _scores(gaps: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each asset with gaps that differ: the sum of products, and its variance by chance."""
    codes = pd.factorize(gaps["asset"] + "\n" + gaps["part"])[0]
    grouped = gaps["high"].groupby(codes)
    sizes = np.bincount(codes)
    middle = (sizes[codes] + 1) / 2
    order, rank = grouped.cumcount().to_numpy() + 1 - middle, grouped.rank().to_numpy() - middle
    variances = np.bincount(codes, order**2) * np.bincount(codes, rank**2)
    telling = variances > 0
    assets = gaps["asset"].to_numpy()[np.unique(codes, return_index=True)[1]]
    scores = np.bincount(codes, order * rank)
    return scores[telling], variances[telling] / (sizes[telling] - 1), assets[telling]
