"""Reliability without repair, by reduction over a bank of typical structures."""

from engine.structure.analysis import (
    FOLLOWED,
    POINTS,
    Reliability,
    curves_of,
    listed,
    machines_of,
    own_nodes,
    ranked,
    reliability,
    scope,
    summary_of,
    with_mean_life,
    within,
)
from engine.structure.assembly import assemble
from engine.structure.custom import TypicalStructure
from engine.structure.cuts import CutSets, cut_sets
from engine.structure.hazards import LOST, fails, life_hazard, opposite, works
from engine.structure.lifetime import mean_life, round_time, suited_times
from engine.structure.reduction import Reduction, reduce_object
from engine.structure.rules import Parallel, Rule, Series
from engine.structure.scheme import Scheme, Step
from engine.structure.trace import row_hazards

__all__ = [
    "FOLLOWED", "LOST", "POINTS", "CutSets", "Parallel", "Reduction", "Reliability", "Rule",
    "Scheme", "Series", "Step", "TypicalStructure", "assemble", "curves_of", "cut_sets", "fails",
    "life_hazard", "listed", "machines_of", "mean_life", "opposite", "own_nodes", "ranked",
    "reduce_object", "reliability", "round_time", "row_hazards", "scope", "suited_times",
    "summary_of", "with_mean_life", "within", "works",
]  # fmt: skip
