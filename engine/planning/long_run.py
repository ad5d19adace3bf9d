"""The long run, by which a plan is judged: a plant outlives its horizon."""

from dataclasses import replace

import numpy as np

from engine.model import HOURS_PER_YEAR, Tree
from engine.settings import Settings, running_week
from engine.simulation import blueprint_of

# In the longest life that wears: the time played before counting, and a whole run.
_SETTLING, _SHORTEST, _LONGEST = 2, 3, 80
_LONGEST_LIFE = 60 * HOURS_PER_YEAR
_MOST_STOPS = 200_000
# A run may take this many times its share of the work, to reach the shortest length.
_OVERTIME = 4


def without_ages(tree: Tree) -> Tree:
    return replace(tree, plant=replace(tree.plant, age=np.full(len(tree), np.nan)))


def long_run(tree: Tree, settings: Settings, work: float = np.inf) -> Settings:
    """With a run as long as so much `work` allows. The given horizon and age play no part."""
    plant, share = tree.plant, running_week(settings).share
    cycles = np.minimum(tree.lives.mean, tree.renewed_by)[tree.lives.wears] / share
    stops = [period for _, period in settings.schedule] + [settings.inspect_every or np.inf]
    slowest = max(
        cycles.max(initial=0), plant.lead_time.max(), plant.test_every.max(),
        plant.renew_every.max() / share, settings.shutdown_every or 0, HOURS_PER_YEAR,
    )  # fmt: skip
    life = min(float(slowest), _LONGEST_LIFE)
    span = _LONGEST * life
    if work < np.inf:
        most = _MOST_STOPS * min(stops) if settings.strategy != "none" else np.inf
        probe = replace(settings, horizon=min(10 * HOURS_PER_YEAR, most), start_age=0.0)
        affordable = probe.horizon * work / blueprint_of(tree, probe).work
        shortest = min(_SHORTEST * life, max(_OVERTIME * affordable, probe.horizon))
        span = min(max(affordable, shortest), span, most)
    settling = min(_SETTLING * life, span / 3)
    return replace(settings, start_age=settling, horizon=span - settling)
