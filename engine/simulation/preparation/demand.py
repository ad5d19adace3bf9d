"""How often each row fails, roughly, before anything is simulated."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model import Law, Tree
from engine.settings import Settings, run_length
from engine.simulation.preparation.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Demand:
    """By row. Counts are for one run, with all copies together."""

    oldest: Floats  # the age that no copy passes: a scheduled service comes first, or the end
    hazard: Floats  # of one copy, up to that age
    likely: Floats
    most: Floats  # a bound on the mean; infinite where renewals could make a part fail sooner


def demand_of(tree: Tree, settings: Settings, timetable: Timetable, failing: Floats) -> Demand:
    """`failing` is a new copy's chance of failing within a run."""
    lives, span, is_plant = tree.lives, run_length(settings), settings.model == "plant"
    gaps = [np.diff([0, *timetable.times[due], span]).max() for due in timetable.due.T]
    between_services = np.array(gaps)[timetable.inherited]
    if is_plant:
        between_services[settings.partial_service & (tree.service_efficiency < 1)] = span
        # Beside a reserve, a renewal may be put off for long.
        on_time = np.where(tree.is_protected, np.inf, tree.renewed_by)
        between_services = np.minimum(between_services, on_time)
    oldest = between_services + np.nan_to_num(tree.plant.age) * is_plant
    with np.errstate(divide="ignore"):
        hazard = -np.log1p(-failing)
    if (other := oldest != span).any():
        hazard[other] = lives.take(other).hazard(oldest[other, None])[:, 0]
    hazard = np.where(lives.law == Law.EXPONENTIAL, oldest / lives.mean, hazard)
    stretches = tree.copies * span / between_services
    likely = stretches * np.where(hazard < 1, hazard, np.maximum(oldest / lives.mean, 0.6))
    return Demand(oldest, hazard, likely, np.where(lives.cv > 1.001, np.inf, stretches * hazard))
