"""Sorts a design's changes into bundles, of which any may be taken without the others."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.planning.design import CREWS, SHUTDOWN, Design, clusters, sums
from engine.planning.limits import Limits
from engine.planning.search import Found
from engine.planning.trials import variance_of_mean

_STANDING_ALONE, _MOST_PARTNERS = 10, 8


@dataclass(frozen=True, eq=False)
class Bundle:
    """`rows` are whole clusters. `is_rest` if it holds the small ones that are left over."""

    rows: Flags
    settings: tuple[str, ...] = ()
    is_rest: bool = False

    def moved(self, design: Design, other: Design) -> Design:
        """The `design`, with this bundle as in the `other`."""
        changes = {name: getattr(other, name) for name in self.settings}
        return replace(design.taking(other, self.rows), **changes)


def bundled(found: Found, limits: Limits) -> tuple[Design, list[Bundle]]:
    """The design without the changes that turn out not to pay, and its bundles."""
    formulas, trials, design = found.formulas, found.trials, found.design
    today, cluster = formulas.today, clusters(formulas.tree, formulas.today, design)
    settings = [name for name in (SHUTDOWN, CREWS) if getattr(design, name) != getattr(today, name)]
    every = Bundle(np.ones(len(cluster), dtype=bool))
    in_plan = _gains(found, cluster, every.moved(design, today), design)[0]
    trimmed = design.taking(today, (in_plan <= found.terms.friction)[cluster])
    if trimmed.differs(design).any() and limits.allow(formulas, trials, trimmed):
        design = trimmed
    if SHUTDOWN in settings and np.isinf(design.age).all():
        design = replace(design, shutdown_every=today.shutdown_every)
        settings.remove(SHUTDOWN)
    changed = sums(cluster, design.differs(today).astype(float)) > 0

    # Alone, a renewal has no other's stop to shelter in, and a fleet is as short as today.
    bare = replace(today, shutdown_every=None)
    alone, by_formula = _gains(found, cluster, bare, every.moved(bare, design))
    alone = np.minimum(alone, in_plan) if today.shutdown_every else alone
    leaning = changed & (np.minimum(alone, by_formula) <= 0)
    if not limits.allow(formulas, trials, today):
        leaning &= in_plan > 0
    renews = sums(cluster, 1.0 * (np.isfinite(design.age) & (design.age != today.age))) > 0
    joint = [
        name
        for name in settings
        if (name == SHUTDOWN and (leaning & renews).any())
        or _loss(found, design, Bundle(~every.rows, (name,))) > 0
    ]
    if not limits.allow(formulas, trials, today):
        joint = [name for name in joint if name == SHUTDOWN and leaning.any()]
    if leaning.any() or joint:
        buys = sums(cluster, (design.stock - today.stock) * formulas.prices) > 0
        related = renews if SHUTDOWN in joint else buys
        leaning, joint = _with_partners(found, design, cluster, leaning, joint, alone, related)

    bundles = [Bundle(leaning[cluster], tuple(joint))] * bool(leaning.any() or joint)
    bundles += [Bundle(~every.rows, (name,)) for name in settings if name not in joint]
    free = np.flatnonzero(changed & ~leaning)
    free = free[np.argsort(-np.abs(in_plan[free]), kind="stable")]
    room = _STANDING_ALONE - len(bundles)
    room += len(free) == room + 1
    bundles += [Bundle(cluster == label) for label in free[:room]]
    return design, bundles + [Bundle(np.isin(cluster, free[room:]), (), True)] * (len(free) > room)


def _gains(found: Found, cluster: Ints, before: Design, after: Design) -> tuple[Floats, Floats]:
    """By cluster: from the trials and the formulas together, each by its precision; and from the
    formulas, with all else as before."""
    formulas, trials, settings = found.formulas, found.trials, found.formulas.settings
    overlap = found.terms.overlap if after.shutdown_every else 1.0
    terms = replace(
        found.terms, friction=0.0, stop_price=0.0, holding_rate=settings.holding_rate,
        overlap=overlap,
    )  # fmt: skip
    expected = []
    for design in (before, after):
        own = replace(terms, shares=formulas.shares(formulas.costs(design, terms)))
        old, new = formulas.costs(before, own), formulas.costs(after, own)
        expected.append(sums(cluster, old.total - new.total))
    mean, blocks = (
        np.mean(expected, axis=0),
        sums(cluster, trials(before).cost - trials(after).cost),
    )
    # Long outages that a trial has not seen leave no trace in its scatter.
    waits = formulas.tree.plant.lead_time
    longest = np.maximum(waits[before.unit], waits[after.unit]) + new.outage
    rare = sums(cluster, terms.price**2 * np.abs(old.lost - new.lost) * longest) / trials.years
    error = mean**2 + (expected[0] - expected[1]) ** 2
    trust = error / (error + 4 * np.maximum(variance_of_mean(blocks), rare) + 1e-300)
    return mean + trust * (blocks.mean(axis=0) - mean), expected[0]


def _loss(found: Found, design: Design, bundle: Bundle) -> float:
    """What taking this bundle alone might cost a year. Below 0 if it is safe."""
    today = found.trials(found.formulas.today)
    alone = found.trials(bundle.moved(today.design, design))
    gaps = alone.total - today.total
    if not bundle.settings:
        gaps = (alone.cost - today.cost)[:, bundle.rows].sum(axis=1)
    return float(gaps.mean() + np.sqrt(variance_of_mean(gaps)))


def _with_partners(
    found: Found, design: Design, cluster: Ints, members: Flags, settings: list[str], gain: Floats,
    related: Flags,
) -> tuple[Flags, list[str]]:  # fmt: skip
    """Adds clusters that pay, the `related` first, until the bundle is safe alone."""
    members, today = members.copy(), found.formulas.today
    changed = sums(cluster, design.differs(today).astype(float)) > 0
    for _ in range(_MOST_PARTNERS):
        loss = _loss(found, design, Bundle(members[cluster], tuple(settings)))
        loss = loss if settings else max(loss, -gain[members].sum())
        if loss <= 0:
            return members, settings
        left = np.flatnonzero(changed & ~members & (gain > 0))
        if not len(left):
            break
        left = left[related[left]] if related[left].any() else left
        left = left[np.argsort(-gain[left], kind="stable")]
        enough = left[gain[left] > 1.5 * loss]
        needed = np.searchsorted(np.cumsum(gain[left]), 1.5 * loss) + 1
        members[enough[-1:] if len(enough) else left[:needed]] = True
    return changed, [n for n in (SHUTDOWN, CREWS) if getattr(design, n) != getattr(today, n)]
