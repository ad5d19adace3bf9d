"""What the plan may choose from. Whatever looks good only for a blank cell is left out."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import describe
from engine.model import NOBODY, Equipment, Tree, cells_of, nearest, path_sums, subtree_sums
from engine.money import shelf_prices
from engine.planning.design import SHUTDOWN, Design
from engine.planning.renewal_prices import light_services, repriced, underpriced
from engine.settings import Settings

VARIED = ("swap", "stock", "renew_every")
# A program may take the planned table alone, so this setting is varied only if it is named.
MAY_VARY = (*VARIED, SHUTDOWN)
_MOST_LEVELS = 6
# A blank service time is let pass where the hours of a swap are worth less than this share of it.
_NEGLIGIBLE = 0.01
_LEFT_OUT = {
    "replace_cost": "Blank, so the plan does not choose to swap, stock or renew this row.",
    "lead_time": "Blank, so the plan leaves its stock alone, and prefers rows that have one.",
    "replace_time": "Blank, and its service is no renewal, so the plan does not renew this row.",
    "service_cost": "Blank, so the plan does not renew this row.",
    "service_time": "Blank, so the plan does not renew this row. Write 0 if that stops nothing.",
}
_NO_RENEWAL = (
    "Its service is too light to make it new, though the figures take it so. The plan leaves its "
    "spares as they are. If the service does make it new, give it a replacement's price."
)
NO_PRICE = (
    "Downtime has no price, so the plan leaves the swaps and the stocks alone. Give a "
    "downtime_cost, or the least availability that will do."
)


@dataclass(frozen=True, eq=False)
class Choices:
    units: list[Ints]  # for the part itself and for each level above it: its unit there, or NOBODY
    stocked: Flags  # by a shelf's first row
    emptied: Flags  # shelves whose stock can go once nothing draws on them
    least: Floats  # the stock that may not be given up
    renewed: list[Ints]  # the parts, and then the assemblies of each level
    renewable: Flags  # all those
    shutdowns: bool
    lacking: dict[str, tuple[str, ...]]  # ids by the column that is blank
    warnings: tuple[str, ...]


def choices_of(
    obj: Equipment, settings: Settings, today: Design, vary: Collection[str], hours_count: bool
) -> Choices:
    """`hours_count` if downtime has a price or a limit."""
    tree, plant, vary, notes = obj.tree, obj.tree.plant, set(vary), []
    if not hours_count and vary & {"swap", "stock"}:
        vary, notes = vary - {"swap", "stock"}, [NO_PRICE]
    if settings.mode == "b" and "swap" in vary:
        vary, notes = vary - {"swap"}, ["Mode b swaps only parts, so the plan chooses no units."]

    def given(name: str) -> Flags:
        return np.append(np.array(cells_of(obj.table, name), dtype=object) != "", False)[
            tree.position
        ]

    priced, timed = given("replace_cost"), given("lead_time") | (plant.lead_time > 0)
    blank = {name: np.zeros(len(tree), dtype=bool) for name in _LEFT_OUT}
    units = _units(tree, priced, timed, blank) if "swap" in vary else []
    overrated, least = flattered(tree, settings), np.zeros(len(tree))
    guarded = (nearest(overrated, tree.parent) != NOBODY) & tree.lives.wears
    shelves = plant.shelf[today.unit[guarded]]
    least[shelves] = today.stock[shelves]
    guarded &= least[plant.shelf[today.unit]] > 0
    units = [np.where(guarded, NOBODY, level) for level in units]

    is_first, has_price = plant.shelf == np.arange(len(tree)), shelf_prices(tree) > 0
    emptied = is_first & has_price & ("stock" in vary)
    if "stock" in vary:
        used = np.isin(np.arange(len(tree)), today.unit[tree.can_fail])
        blank["replace_cost"] |= used & ~priced & ~has_price[plant.shelf]
        blank["lead_time"] |= used & ~timed

    renewed = np.zeros(len(tree), dtype=bool)
    if "renew_every" in vary:
        has_service = (tree.service_time > 0) | (tree.service_cost > 0)
        has_service |= ~(np.isnan(plant.renew_time) & np.isnan(plant.renew_cost))
        renewed = (subtree_sums(tree.lives.wears, tree.end) > 0) & (has_service | tree.replaceable)
        (hours, cost), light = repriced(tree).renewal_terms, underpriced(tree)
        renewed &= ~(light & (plant.renew_every > 0))
        untimed = light & np.isnan(plant.renew_time) & np.isnan(tree.replace_time)
        blank["replace_time"] = renewed & untimed & tree.is_part
        renewed &= ~untimed
        has_service &= ~light
        blank["service_cost"] = renewed & (cost == 0) & has_service & np.isnan(plant.renew_cost)
        blank["replace_cost"] |= renewed & (cost == 0) & ~has_service & ~priced
        swap_time = np.nan_to_num(tree.replace_time, nan=1.0)
        matters = (settings.downtime_cost * swap_time > _NEGLIGIBLE * cost) | (
            hours_count and not settings.downtime_cost
        )
        blank["service_time"] = renewed & has_service & (hours == 0) & ~given("service_time")
        blank["service_time"] &= matters & np.isnan(plant.renew_time)
        renewed &= (cost > 0) & ~blank["service_time"]
    levels = [renewed & tree.is_part, *_by_level(tree, renewed)]

    found = {name: np.flatnonzero(flags) for name, flags in blank.items() if flags.any()}
    problems = [p for name in found for p in tree.problems(found[name], name, _LEFT_OUT[name])]
    if "stock" in vary:
        holds = subtree_sums(guarded, tree.end) > 0
        problems += tree.problems(np.flatnonzero(overrated & holds), "service_cost", _NO_RENEWAL)
    return Choices(
        units=units,
        stocked=emptied & timed,
        emptied=emptied,
        least=least,
        renewed=[np.flatnonzero(level) for level in levels],
        renewable=np.any(levels, axis=0),
        shutdowns=SHUTDOWN in vary and hours_count,
        lacking={name: tuple(tree.ids[row] for row in rows) for name, rows in found.items()},
        warnings=(*notes, *describe(problems, most_rows=10)),
    )


def flattered(tree: Tree, settings: Settings) -> Flags:
    """Rows that today's strategy, or their own renewal, makes new for a light service's price."""
    kinds = set(dict(settings.schedule) if settings.strategy == "scheduled" else tree.service_kinds)
    served = [row for row, own in tree.service.items() if not kinds.isdisjoint(own)]
    by_strategy = np.isin(np.arange(len(tree)), served) & (settings.strategy != "none")
    by_age = underpriced(tree) & np.isnan(tree.plant.renew_cost) & (tree.plant.renew_every > 0)
    return (light_services(tree) & by_strategy) | by_age


def _by_level(tree: Tree, assemblies: Flags) -> list[Flags]:
    """From the innermost: sets of them in which none holds another."""
    assemblies = assemblies & ~tree.is_part
    level = path_sums(assemblies.astype(np.int64), tree.parent) * assemblies
    return [level == number for number in np.unique(level[assemblies])[::-1][:_MOST_LEVELS]]


def _units(tree: Tree, priced: Flags, timed: Flags, blank: dict[str, Flags]) -> list[Ints]:
    """Enters in `blank` the rows that are left out."""
    offered = tree.replaceable
    has_choice = tree.can_fail & (path_sums(offered.astype(np.int64), tree.parent) > 1)
    has_choice |= tree.can_fail & (tree.plant.swap != NOBODY)
    waits = nearest(offered & (tree.plant.lead_time > 0), tree.parent) != NOBODY
    found = []
    for level in (offered & tree.is_part, *_by_level(tree, offered)):
        unit = np.where(has_choice, nearest(level, tree.parent), NOBODY)
        faults = {"replace_cost": ~priced[unit], "lead_time": waits & ~timed[unit]}
        for name, flags in faults.items():
            blank[name][unit[flags & (unit != NOBODY)]] = True
        found.append(np.where(faults["replace_cost"] | faults["lead_time"], NOBODY, unit))
    return found
