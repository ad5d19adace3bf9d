"""What other amounts of stock would lose, with a design's swaps and renewals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.control import Control, report
from engine.planning.design import Design, sums
from engine.planning.formulas import Formulas, Terms
from engine.planning.knapsack import shelves_of, stock_levels
from engine.planning.trials import Trials

_SHARES = (0, 0.25, 0.5, 0.75, 1.5, 2.5)


def stock_curve(
    trials: Trials, formulas: Formulas, design: Design, terms: Terms, control: Control | None
) -> pd.DataFrame:
    """The spares are bought in the order of the hours that they save for their price."""
    rows, tree = [], formulas.tree
    if (formulas.choices.stocked & (tree.plant.lead_time > 0)).any():
        terms = replace(terms, friction=0.0, price=terms.price or 1.0, holding_rate=1e-4)
        levels = np.array(
            [*stock_levels(formulas, formulas.costs(design, terms, restock=True).design)]
        )
        lost = np.array([formulas.costs(replace(design, stock=s), terms).lost for s in levels])
        saved = -np.diff(sums(shelves_of(formulas, design), lost, len(tree)), axis=0)
        more = np.diff(levels, axis=0)
        steps, shelves = np.nonzero((more > 0) & (saved > 0))
        prices = more[steps, shelves] * formulas.prices[shelves]
        order = np.argsort(-saved[steps, shelves] / prices, kind="stable")
        worth = levels[0] @ formulas.prices + np.cumsum(prices[order])
        value = formulas.value(design) or formulas.value(formulas.today) or formulas.prices.max()
        counts = np.unique(np.searchsorted(worth, np.multiply(_SHARES, value), side="right"))
        for place, bought in enumerate(order[:count] for count in counts):
            report(control, place / len(counts), "Stock against downtime")
            added = sums(shelves[bought], more[steps, shelves][bought], len(tree))
            stocked = replace(design, stock=levels[0] + added)
            losses = trials(stocked).losses
            rows.append((formulas.value(stocked), losses.lost_in_all.mean(), losses.down.mean()))
    names = ["stock_value", "lost_output_per_year", "downtime_per_year"]
    return pd.DataFrame(rows, columns=names, dtype=float)
