"""Whether an object's parts fail and are repaired independently of each other."""

import numpy as np

from engine.arrays import Ints
from engine.model import Law, Structure, Tree, week_of
from engine.settings import Settings, running_week


class NotCalculable(Exception):
    """The message completes "Simulated, because"."""


def check_scope(tree: Tree, settings: Settings, unit: Ints) -> None:
    plant, parts = tree.plant, tree.can_fail
    copies = tree.copies[parts].sum(dtype=float)
    crew_week = week_of(settings.crew_hours)
    obstacles = {
        **dict.fromkeys(tree.beyond_a_tree, True),
        "working hours": not (running_week(settings).is_always and crew_week.is_always),
        "planned maintenance": settings.strategy != "none",
        "planned renewals": (plant.renew_every > 0).any(),
        "waiting for a crew": (settings.crews or np.inf) < copies,
        "a stock that can run out": ((plant.stock > 0) & (plant.lead_time > 0))[unit[parts]].any(),
        "the swap of a whole assembly": (unit != np.arange(len(tree)))[parts].any(),
        "standby": (tree.structure == Structure.STANDBY).any(),
        "time reserves": (tree.time_reserve > 0).any(),
        "fixed lives": (tree.lives.law == Law.FIXED).any(),
        "a given age": (parts & ~np.isnan(plant.age) & (tree.lives.law != Law.EXPONENTIAL)).any()
        or (settings.start_age > 0 and (parts & ~np.isnan(plant.age)).any()),
    }
    for obstacle, present in obstacles.items():
        if present:
            raise NotCalculable(f"the calculation does not cover {obstacle}")
