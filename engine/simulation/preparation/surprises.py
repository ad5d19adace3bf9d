"""All that could happen in a run, so that an interval allows for what has not happened yet."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.model import NOBODY, Law, Tree, subtree_sums
from engine.settings import ACCURACY, SETTINGS, Settings
from engine.simulation.kernels.records import PROBES, Records
from engine.simulation.preparation.demand import Demand
from engine.simulation.preparation.rare_losses import RareParts

_ODD = 1_000_003


@dataclass(frozen=True, eq=False)
class Surprises:
    """Kinds of event. Two simulations share a key where they expect the event equally often."""

    keys: Ints
    rates: Floats  # the most that one run can expect
    losses: Floats  # what one event adds to a run's failures, repair time, service time and cost


def surprises_of(
    tree: Tree, settings: Settings, rows: Records, module: Ints, demand: Demand, rare: RareParts
) -> Surprises:
    random = tree.can_fail & (tree.lives.law != Law.FIXED)
    uncertain = tree.can_fail & (random | np.isin(module, module[random & (module != NOBODY)]))
    nothing = np.zeros(len(tree))
    failure = np.column_stack((nothing + 1, rows["repair_time"], nothing, rows["repair_cost"]))
    parts = rare.rows
    foreseen = failure[parts] * np.where(rows["stops_object"][parts, None], 1, [0, 0, 0, 1])
    failure[parts] -= foreseen

    # What foresight leaves to chance: each probe, the hours for which a failure makes the part
    # new or idle, and failures of the very young.
    probed = np.exp(rare.log_hazards.max(axis=1, initial=-np.inf)) * settings.horizon / PROBES
    cut_short = foreseen * np.minimum(demand.hazard[parts], 1)[:, None]
    young = tree.lives.take(parts).hazard(rare.youngest[:, None])[:, 0] * tree.copies[parts]
    kinds: list[tuple[Ints | Flags, Floats, Floats]] = [
        (uncertain, demand.most[uncertain], failure[uncertain]),
        (parts, np.full(len(parts), np.inf), foreseen * (probed * tree.copies[parts])[:, None]),
        (parts, demand.most[parts], cut_short),
        (parts, demand.most[parts], -cut_short),
        (parts, young * settings.horizon / demand.oldest[parts], foreseen),
    ]
    if settings.strategy in ("condition", "adaptive"):
        marked = np.array(list(tree.service), dtype=np.int64)
        marked = marked[subtree_sums(random, tree.end)[marked] > 0]
        service = np.column_stack((nothing, nothing, rows["service_time"], rows["service_cost"]))
        kinds.append((marked, np.full(len(marked), np.inf), service[marked]))
    keys = _keys(tree, settings, rows, module)
    return Surprises(
        np.concatenate([keys[where] + number for number, (where, _, _) in enumerate(kinds)]),
        np.concatenate([rates for _, rates, _ in kinds]),
        np.concatenate([losses for _, _, losses in kinds]),
    )


def _keys(tree: Tree, settings: Settings, rows: Records, module: Ints) -> Ints:
    """A digest of all that decides how often a row's events occur. Prices do not."""
    module = np.where(module == NOBODY, np.arange(len(tree)), module)
    facts = {name: rows[name] for name in ("key", "law", "scale", "form", "reserves", "switch")}
    facts |= {"copies": tree.copies, "structure": tree.structure, "share": tree.outage_share}
    facts |= {"unit": rows["key"][rows["unit"]], "place": np.arange(len(tree)) - module}
    facts["foreseen"] = rows["oldest"] > 0
    if settings.group_repair == "online":
        facts["repair_time"] = rows["repair_time"] * tree.is_protected
    facts["ties"] = np.zeros(len(tree), dtype=np.uint64)
    for row, feeders in tree.fed_by.items():
        facts["ties"][row] = rows["key"][list(feeders)].sum()
    if settings.strategy != "none":
        names = np.array([str(kinds) for kinds in tree.service.values()], dtype=object)
        for row, digest in zip(
            tree.service, pd.util.hash_array(names, categorize=False), strict=True
        ):
            facts["ties"][row : tree.end[row]] += digest
    own = np.zeros(len(tree), dtype=np.int64)
    for values in facts.values():
        own = _ODD * own + pd.util.hash_array(np.ascontiguousarray(values)).view(np.int64)
    shaping = [
        value
        for name, value in settings.to_dict().items()
        if SETTINGS[name].group != ACCURACY and not name.endswith("_cost")
    ]
    shared = pd.util.hash_array(np.array([str(shaping)], dtype=object), categorize=False).view(
        np.int64
    )
    return own + _ODD * subtree_sums(own, tree.end)[module] + shared
