"""Reliability without repair, by reduction over a bank of typical structures."""

from engine.structure.analysis import (
    FOLLOWED,
    POINTS,
    Reliability,
    curves_of,
    listed,
    own_nodes,
    ranked,
    reliability,
    summary_of,
    with_mean_life,
    within,
)
from engine.structure.assembly import assemble
from engine.structure.custom import TypicalStructure
from engine.structure.hazards import LOST, fails, life_hazard, opposite, works
from engine.structure.lifetime import mean_life, round_time, suited_times
from engine.structure.reduction import Reduction, reduce_object
from engine.structure.rules import Parallel, Series
from engine.structure.scheme import Scheme, Step
from engine.structure.trace import row_hazards

__all__ = [
    "FOLLOWED", "LOST", "POINTS", "Parallel", "Reduction", "Reliability", "Scheme", "Series",
    "Step", "TypicalStructure", "assemble", "curves_of", "fails", "life_hazard", "listed",
    "mean_life", "opposite", "own_nodes", "ranked", "reduce_object", "reliability", "round_time",
    "row_hazards", "suited_times", "summary_of", "with_mean_life", "within", "works",
]  # fmt: skip
