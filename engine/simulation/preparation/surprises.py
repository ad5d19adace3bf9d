"""All that could happen in a run, so that an interval allows for what has not happened yet."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.model import HOURS_PER_YEAR, NOBODY, PLANT_COLUMNS, Law, Tree, subtree_sums
from engine.settings import ACCURACY, MONEY, SETTINGS, Settings
from engine.simulation.kernels.records import PROBES, Records
from engine.simulation.preparation.demand import Demand
from engine.simulation.preparation.rare_losses import RareParts

_ODD = 1_000_003
_IDLE = ("inspection_cost", "life_factor")
_LINKS = ("shelf", "swap", "needs")


@dataclass(frozen=True, eq=False)
class Surprises:
    """Kinds of event. Two simulations share a key where they expect the event equally often."""

    keys: Ints
    rates: Floats  # the most that one run can expect
    losses: Floats  # what one event adds to each of a sample's totals


def surprises_of(
    tree: Tree, settings: Settings, rows: Records, module: Ints, demand: Demand, rare: RareParts,
    hours: Floats,
) -> Surprises:  # fmt: skip
    """`hours` is a long outage after a failure of each row."""
    random = tree.can_fail & (tree.lives.law != Law.FIXED)
    uncertain = tree.can_fail & (random | np.isin(module, module[random & (module != NOBODY)]))
    nothing = np.zeros(len(tree))
    failure = np.column_stack((nothing + 1, hours, nothing, rows["repair_cost"]))
    failure[tree.in_machine, :2] /= tree.machines
    parts = rare.rows
    foreseen = failure[parts] * np.where(rows["stops_object"][parts, None], 1, [0, 0, 0, 1])
    usual = demand.likely[uncertain] @ failure[uncertain]
    failure[parts] -= foreseen

    # What foresight leaves to chance: each probe, the hours for which a failure makes the part
    # new or idle, and failures of the very young.
    probed = np.exp(rare.log_hazards.max(axis=1, initial=-np.inf)) * settings.horizon / PROBES
    cut_short = foreseen * np.minimum(demand.hazard[parts], 1)[:, None]
    if settings.model == "plant":
        # On a calendar, a long outage also takes the place of other losses.
        cut_short += foreseen[:, [1]] / settings.horizon * (usual + foreseen)
    young = tree.lives.take(parts).hazard(rare.youngest[:, None])[:, 0] * tree.copies[parts]
    kinds: list[tuple[Ints | Flags, Floats, Floats]] = [
        (uncertain, demand.most[uncertain], failure[uncertain]),
        (parts, np.full(len(parts), np.inf), foreseen * (probed * tree.copies[parts])[:, None]),
        (parts, demand.most[parts], cut_short),
        (parts, demand.most[parts], -cut_short),
        (parts, young * settings.horizon / demand.oldest[parts], foreseen),
    ]
    if len(blocks := np.flatnonzero(rows["shock_rate"])):
        worst = np.array([failure[b : tree.end[b]].max(axis=0) for b in blocks.tolist()])
        worst[:, 3] = tree.members[blocks] * [
            rows["repair_cost"][b : tree.end[b]].max() for b in blocks
        ]
        kinds.append((blocks, (rows["shock_rate"] * tree.copies)[blocks] * settings.horizon, worst))
    if settings.strategy in ("condition", "adaptive"):
        marked = np.array(list(tree.service), dtype=np.int64)
        marked = marked[subtree_sums(random, tree.end)[marked] > 0]
        service = np.column_stack((nothing, nothing, rows["service_time"], rows["service_cost"]))
        service[tree.in_machine, 2] /= tree.machines
        kinds.append((marked, np.full(len(marked), np.inf), service[marked]))
    keys = _keys(tree, settings, rows, module)
    losses = np.concatenate([losses for _, _, losses in kinds])
    is_plant, down = settings.model == "plant", losses[:, 1] + losses[:, 2]
    discounted = is_plant * (losses[:, 3] + settings.downtime_cost * down)
    # Years count as they happen, so any one of them might have gone the other way.
    spoilt = (1 + hours[uncertain].max(initial=0) // HOURS_PER_YEAR) * uncertain.any()
    years = np.outer([spoilt, -spoilt], [0, 0, 0, 0, 1, 0, 0])
    return Surprises(
        np.concatenate(
            [keys[where] + number for number, (where, _, _) in enumerate(kinds)]
            + [keys.sum() + np.array([-1, -2])]
        ),
        np.concatenate([*(rates for _, rates, _ in kinds), [np.inf, np.inf]]),
        np.vstack((np.column_stack((losses, 0 * down, discounted, 0 * down)), years)),
    )


def _keys(tree: Tree, settings: Settings, rows: Records, module: Ints) -> Ints:
    """A digest of all that decides how often a row's events occur. Prices do not."""
    module = np.where(module == NOBODY, np.arange(len(tree)), module)
    facts = {name: rows[name] for name in ("key", "law", "scale", "form", "reserves", "switch")}
    facts |= {"copies": tree.copies, "structure": tree.structure, "share": tree.outage_share}
    facts |= {"unit": rows["key"][rows["unit"]], "place": np.arange(len(tree)) - module}
    facts["foreseen"] = rows["oldest"] > 0
    if settings.model == "plant":
        facts["efficiency"] = rows["efficiency"]
        facts["repair_time"], facts["shelf"] = rows["repair_time"], rows["key"][tree.plant.shelf]
        facts |= {n: getattr(tree.plant, n) for n in PLANT_COLUMNS if n not in _LINKS}
    elif settings.group_repair == "online":
        facts["repair_time"] = rows["repair_time"] * tree.is_protected
    facts["ties"] = np.zeros(len(tree), dtype=np.uint64)
    for row, feeders in tree.fed_by.items():
        facts["ties"][row] = rows["key"][list(feeders)].sum()
    for row, clauses in tree.plant.needs.items():
        facts["ties"][row : row + 1] += _digests([[[tree.ids[s] for s in c] for c in clauses]])
    if settings.strategy != "none":
        for row, digest in zip(tree.service, _digests(tree.service.values()), strict=True):
            facts["ties"][row : tree.end[row]] += digest
    own = np.zeros(len(tree), dtype=np.int64)
    for values in facts.values():
        own = _ODD * own + pd.util.hash_array(np.ascontiguousarray(values)).view(np.int64)
    if tree.plant.needs:
        # A supply ties its loads' modules together.
        module = np.zeros(len(tree), dtype=np.int64)
    shaping = [
        value
        for name, value in settings.to_dict().items()
        if SETTINGS[name].group not in (ACCURACY, MONEY) and name not in _IDLE
    ]
    return own + _ODD * subtree_sums(own, tree.end)[module] + _digests([shaping]).view(np.int64)


def _digests(values: Iterable[object]) -> np.ndarray:
    return pd.util.hash_array(np.array(list(map(str, values)), dtype=object), categorize=False)
