"""All that could happen in a run, so that an interval allows for what has not happened yet."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.model import HOURS_PER_YEAR, NOBODY, PLANT_COLUMNS, Law, Tree, subtree_sums
from engine.settings import ACCURACY, MONEY, SETTINGS, Settings
from engine.simulation.kernels.plant.plant_records import LEAST_BOOST
from engine.simulation.kernels.records import PROBES, Records
from engine.simulation.preparation.boosts import Boosts
from engine.simulation.preparation.demand import Demand
from engine.simulation.preparation.outages import Outages
from engine.simulation.preparation.rare_losses import RareParts

_ODD = 1_000_003
# A rough chance may be so many times too low, as when parts wear out together.
_BURSTS = 10
_IDLE = ("inspection_cost", "life_factor")
_LINKS = ("shelf", "swap", "needs")


@dataclass(frozen=True, eq=False)
class Surprises:
    """Kinds of event. Two simulations share a key where they expect the event equally often."""

    keys: Ints
    rates: Floats  # the most that one run can expect
    losses: Floats  # what one event adds to each of a sample's totals


Kind = tuple[Ints | Flags, Floats, Floats]


@dataclass(frozen=True, eq=False)
class _Failures:
    """By row, what one failure adds to the stops, the hours down and planned, and the cost."""

    losses: Floats
    uncertain: Flags
    young: Floats  # how many in a run come too early in a life to be foreseen


def surprises_of(
    tree: Tree, settings: Settings, rows: Records, module: Ints, demand: Demand, rare: RareParts,
    outages: Outages | None, boosts: Boosts | None,
) -> Surprises:  # fmt: skip
    random = tree.can_fail & (tree.lives.law != Law.FIXED)
    uncertain = tree.can_fail & (random | np.isin(module, module[random & (module != NOBODY)]))
    hours, nothing = outages.long if outages else rows["repair_time"], np.zeros(len(tree))
    failure = np.column_stack((nothing + 1, hours, nothing, rows["repair_cost"]))
    failure[tree.in_machine, :2] /= tree.machines
    parts, young = rare.rows, nothing.copy()
    young[parts] = tree.lives.take(parts).hazard(rows["youngest"][parts, None])[:, 0]
    young[parts] *= tree.copies[parts] * settings.horizon / rows["oldest"][parts]
    failures = _Failures(failure, uncertain, young)
    failures, kinds = _beside_probes(tree, settings, rows, demand, failures, rare)
    if outages and boosts:
        kinds += _beside_branches(tree, settings, demand, failures, outages, boosts)
    else:
        kinds.insert(0, (uncertain, demand.most[uncertain], failures.losses[uncertain]))
    if settings.strategy in ("condition", "adaptive"):
        marked = np.array(list(tree.service), dtype=np.int64)
        marked = marked[subtree_sums(random, tree.end)[marked] > 0]
        service = np.column_stack((nothing, nothing, rows["service_time"], rows["service_cost"]))
        service[tree.in_machine, 2] /= tree.machines
        kinds.append((marked, np.full(len(marked), np.inf), service[marked]))
    keys = _keys(tree, settings, rows, module)
    if boosts:
        shocked = slice(len(tree), None)
        keys = np.append(keys, keys[boosts.row[shocked]] + _ODD * keys[boosts.victim[shocked]])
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


def _beside_probes(
    tree: Tree, settings: Settings, rows: Records, demand: Demand, failures: _Failures,
    rare: RareParts,
) -> tuple[_Failures, list[Kind]]:  # fmt: skip
    """The losses that are not probed. And what probing leaves to chance: each probe, the hours for
    which a failure makes the part new or idle, and failures of the very young."""
    parts, failure = rare.rows[rows["is_probed"][rare.rows]], failures.losses.copy()
    foreseen = failure[parts] * np.where(rows["stops_object"][parts, None], 1, [0, 0, 0, 1])
    failure[parts] -= foreseen
    fastest = 1 / rows["mean"][parts]
    ages = rows["youngest"][parts] > 0
    fastest[ages] = np.exp(rare.log_hazards[rows["curve"][parts[ages]]].max(axis=1))
    probed = fastest * settings.horizon / PROBES * tree.copies[parts]
    cut_short = foreseen * np.minimum(demand.hazard[parts], 1)[:, None]
    return replace(failures, losses=failure), [
        (parts, np.full(len(parts), np.inf), foreseen * probed[:, None]),
        (parts, demand.most[parts], cut_short),
        (parts, demand.most[parts], -cut_short),
        (parts, failures.young[parts], foreseen),
    ]


def _beside_branches(
    tree: Tree, settings: Settings, demand: Demand, failures: _Failures, outages: Outages,
    boosts: Boosts,
) -> list[Kind]:  # fmt: skip
    """A boosted failure weighs so much less, and can come so much more often."""
    shocks = slice(len(tree), None)
    failure, blocks = failures.losses[boosts.victim], boosts.row[shocks]
    failure[shocks, :2] *= boosts.inner[shocks, None]
    failure[shocks, 3] *= tree.members[blocks]
    most = np.append(demand.most, boosts.rate[shocks] * tree.copies[blocks] * settings.horizon)
    first, last = (np.maximum(boost / LEAST_BOOST, 1) for boost in (boosts.first, boosts.last))
    weighed = failure / np.column_stack((last, last, last, first))
    every = np.flatnonzero(np.append(failures.uncertain, np.ones(len(blocks), dtype=bool)))
    foreseen, parts = np.flatnonzero(last > 1), np.flatnonzero(boosts.chosen[: len(tree)])
    young = failures.young[parts] * np.minimum(_BURSTS * boosts.chance[parts], 1)
    # Nothing is foreseen before the start, though an outage may reach past it.
    early = np.flatnonzero(boosts.chosen & (failure[:, 1] > 0) & (settings.start_age > 0))
    length = outages.usual[boosts.victim] / (1 + boosts.reserves)
    reaching = (boosts.rate * tree.copies[boosts.row] * boosts.chance * length**2)[early]
    return [
        (every, (most * first)[every], weighed[every]),
        (foreseen, np.full(len(foreseen), np.inf), weighed[foreseen] * [1, 1, 0, 0]),
        (parts, young, failure[parts]),
        (early, 2 * reaching / outages.long[boosts.victim[early]], failure[early]),
        *_aftermaths(tree, settings, demand, failures, outages, boosts),
    ]


def _aftermaths(
    tree: Tree, settings: Settings, demand: Demand, failures: _Failures, outages: Outages,
    boosts: Boosts,
) -> list[Kind]:  # fmt: skip
    """The run itself still decides how old the parts are, and how long reserves stay lost. So a
    failure in it shifts what the branches find, even one whose own loss is left out."""
    parts, uncertain = np.flatnonzero(boosts.chosen[: len(tree)]), failures.uncertain
    often = np.minimum(demand.most, _BURSTS * demand.likely)
    chance, reserves, most = boosts.chance[parts], boosts.reserves[parts], often[parts]
    mean, left_out = np.maximum(outages.mean[parts], 1e-9), boosts.first[parts] > 1
    likely = demand.likely * boosts.chance[: len(tree)]
    hourly = likely[uncertain] @ failures.losses[uncertain] / settings.horizon

    def shift(hours: Floats, share: Floats) -> Floats:
        """Of a failure that lasts so long, and the other members' too."""
        stops = share * np.minimum(chance * np.maximum(hours / mean, 1) ** reserves, 1)
        cost = share * left_out * failures.losses[parts, 3]
        own = np.column_stack((stops, stops * hours, 0 * stops, cost))
        return own + hours[:, None] * (hourly + own / settings.horizon)

    renewing = np.where(left_out, np.minimum(demand.hazard[parts], 1), 1.0)
    with_spare = shift(outages.longest_with_spare[parts], renewing)
    without = shift(outages.long[parts], np.where(reserves > 0, 1 / (1 + reserves) ** 2, renewing))
    empty = np.minimum(outages.short * np.where(tree.lives.wears, _BURSTS, 2), 1)[parts]
    kinds: list[Kind] = [(parts, most, sign * with_spare) for sign in (1, -1)]
    kinds += [(parts, most * empty, sign * without) for sign in (1, -1)]
    if settings.crews:
        # While a long job holds the last crew, no reserve is restored.
        held = np.flatnonzero(uncertain & tree.is_protected)
        hours, stops = outages.longest_work[held], np.zeros(len(held))
        for count in np.unique(reserves[reserves > 0]):
            alike = reserves == count
            slope = (likely[parts][alike] / mean[alike] ** count).sum() / settings.horizon
            stops += slope * hours ** (count + 1) / (count + 1)
        stops = np.minimum(stops, 1)
        last_crew = min(_BURSTS * outages.load, 1) ** (settings.crews - 1)
        losses = np.column_stack((stops, stops * hours / 2, 0 * stops, 0 * stops))
        kinds.append((held, often[held] * last_crew, losses))
    return kinds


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
