"""The tables that a storekeeper and a planner work from."""

import numpy as np
import pandas as pd

from engine.model import Equipment
from engine.money import shelf_prices
from engine.planning.periods import period_text
from engine.simulation import Simulation


def spares_list(today: Equipment, planned: Equipment, after: Simulation) -> pd.DataFrame:
    """Each shelf that is drawn on or holds stock, now or under the plan."""
    tree, was = planned.tree, today.tree.plant.stock
    drawn = after.shelves.set_index("id")
    first = tree.plant.shelf == np.arange(len(tree))
    rows = np.flatnonzero(first & ((was > 0) | np.isin(tree.ids, drawn.index)))
    ids, stock, price = [tree.ids[row] for row in rows], tree.plant.stock[rows], shelf_prices(tree)
    columns = {
        "id": ids,
        "name": [tree.plant.shelf_names.get(row, tree.names[row]) for row in rows.tolist()],
        "stock_today": was[rows].astype(np.int64),
        "stock": stock.astype(np.int64),
        "to_buy": np.maximum(stock - was[rows], 0).astype(np.int64),
        "price": price[rows],
        "outlay": np.maximum(stock - was[rows], 0) * price[rows],
        "lead_time_days": tree.plant.lead_time[rows] / 24,
        "used_per_year": drawn["demand_per_year"].reindex(ids, fill_value=0.0).to_numpy(),
    }
    table = pd.DataFrame(columns).astype({"id": "str", "name": "str"})
    return table.sort_values("outlay", ascending=False, kind="stable", ignore_index=True)


def renewal_schedule(planned: Equipment) -> pd.DataFrame:
    """The most frequent first. The time and the cost are for one copy."""
    tree = planned.tree
    rows = np.flatnonzero(tree.plant.renew_every)
    rows = rows[np.argsort(tree.plant.renew_every[rows], kind="stable")]
    (hours, cost), every = tree.renewal_terms, tree.plant.renew_every[rows]
    columns = {
        "id": pd.array([tree.ids[row] for row in rows], dtype="str"),
        "name": pd.array([tree.names[row] for row in rows], dtype="str"),
        "copies": tree.copies[rows],
        "every": pd.array([period_text(age) for age in every.tolist()], dtype="str"),
        "running_hours": every,
        "work_hours": hours[rows],
        "cost": cost[rows],
        "stops_the_object": np.where(tree.stops_when_swapped(rows), "yes", "no"),
    }
    return pd.DataFrame(columns)
