"""The tables that a storekeeper and a planner work from."""

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.model import HOURS_PER_YEAR, Effect, Equipment, Tree, effects_of
from engine.money import shelf_prices
from engine.planning.design import sums
from engine.planning.periods import MONTH, calendar_text, period_text
from engine.planning.renewal_prices import light_services
from engine.planning.working_time import has_idle_hours
from engine.settings import Settings, running_week
from engine.simulation import Simulation

_MOST_SHUTDOWNS, _MOST_JOBS = 120, 50_000


def spares_list(today: Equipment, planned: Equipment, after: Simulation) -> pd.DataFrame:
    """Each shelf that is drawn on or holds stock, now or under the plan, and each part that
    planned work uses up."""
    tree, was = planned.tree, today.tree.plant.stock
    drawn, by_row = after.shelves.set_index("id"), after.by_row[after.by_row["id"] != ""]
    services = by_row.set_index("id")["services"].reindex(tree.ids, fill_value=0.0).to_numpy()
    # A light service uses no new part, unless it finds that one is needed.
    is_light = light_services(tree) & (tree.plant.renew_every == 0)
    services = services * np.where(is_light, tree.replace_probability, 1)
    ahead = sums(tree.plant.shelf, services, len(tree)) * HOURS_PER_YEAR / after.settings.horizon
    first = tree.plant.shelf == np.arange(len(tree))
    listed = (was > 0) | (tree.plant.stock > 0) | (ahead > 0) | np.isin(tree.ids, drawn.index)
    rows = np.flatnonzero(first & listed)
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
        "planned_per_year": ahead[rows],
    }
    table = pd.DataFrame(columns).astype({"id": "str", "name": "str"})
    return table.sort_values("outlay", ascending=False, kind="stable", ignore_index=True)


def renewal_schedule(planned: Equipment, settings: Settings) -> pd.DataFrame:
    """The most frequent first. The time and the cost are for one copy."""
    tree, share = planned.tree, running_week(settings).share
    rows, effects = _renewed(tree)
    (hours, cost), every = tree.renewal_terms, tree.plant.renew_every[rows]
    waits = "in idle hours" if has_idle_hours(settings) else "when due"
    waits = "in a shutdown" if settings.shutdown_every else waits
    columns = {
        **_named(tree, rows),
        "every": pd.array([period_text(age) for age in every.tolist()], dtype="str"),
        "running_hours": every,
        "work_hours": hours[rows],
        "cost": cost[rows],
        "stops_the_object": pd.array(["yes" if e.stops else "no" for e in effects], dtype="str"),
        "on_the_calendar": pd.array([calendar_text(a, share) for a in every.tolist()], dtype="str"),
        "when": pd.array([waits if e.output < 1 else "when due" for e in effects], dtype="str"),
    }
    return pd.DataFrame(columns)


def shutdown_calendar(planned: Equipment, settings: Settings) -> pd.DataFrame:
    """A line for each job of each shutdown in the horizon, if nothing fails in between.

    A part without an `age` counts as new.
    """
    tree, period = planned.tree, settings.shutdown_every or np.inf
    rows, effects = _renewed(tree)
    rows = rows[np.array([effect.output < 1 for effect in effects], dtype=bool)]
    count = min(settings.horizon / period, _MOST_SHUTDOWNS, _MOST_JOBS / max(len(rows), 1))
    numbers = np.arange(1, max(int(count + 1e-9), period < np.inf) + 1)
    running, age = period * running_week(settings).share, np.nan_to_num(tree.plant.age[rows])
    first, step = (
        np.maximum(np.ceil((tree.plant.renew_every[rows] - used) / running - 0.5), 1)
        for used in (age, 0)
    )
    since = numbers[:, None] - first
    shutdown, job = np.nonzero((since >= 0) & (since % step == 0))
    rows, (hours, cost) = rows[job], tree.renewal_terms
    columns = {
        "shutdown": numbers[shutdown],
        "month": np.round(numbers[shutdown] * period / MONTH, 1),
        **_named(tree, rows),
        "work_hours": hours[rows] * tree.copies[rows],
        "cost": cost[rows] * tree.copies[rows],
        "order_days_ahead": tree.plant.lead_time[rows] / 24,
    }
    return pd.DataFrame(columns)


def _renewed(tree: Tree) -> tuple[Ints, list[Effect]]:
    rows = np.flatnonzero(tree.plant.renew_every)
    rows = rows[np.argsort(tree.plant.renew_every[rows], kind="stable")]
    return rows, effects_of(tree, rows.tolist(), tree.renewal_terms[0][rows].tolist())


def _named(tree: Tree, rows: Ints) -> dict[str, object]:
    return {
        "id": pd.array([tree.ids[row] for row in rows], dtype="str"),
        "name": pd.array([tree.names[row] for row in rows], dtype="str"),
        "copies": tree.copies[rows],
    }
