"""Monte Carlo simulation of failures, repairs and maintenance."""

from engine.simulation.event_log import timeline
from engine.simulation.execution.compilation import compile_kernel, is_compiled
from engine.simulation.execution.workers import Workers, workers_for
from engine.simulation.losses_by_row import RowLosses, row_losses
from engine.simulation.pairing import differences
from engine.simulation.preparation.blueprint import blueprint_of
from engine.simulation.preparation.caveats import (
    BEST_CASE,
    LEFT_BROKEN,
    PARTLY_BEST_CASE,
    SHORT_HORIZON,
    STOPS_ANYWAY,
    caveats,
    read_perfectly,
    short_horizon,
    stops_anyway,
)
from engine.simulation.preparation.checks import (
    NO_STOP,
    NOTHING_MARKED,
    check_published,
    check_settings,
    unused_inputs,
)
from engine.simulation.result import Simulation
from engine.simulation.runner import run_blueprint, simulate
from engine.simulation.statistics.estimates import PRESENT_VALUE, Terms
from engine.simulation.uncertainty.drawn import DrawnFigures, drawn_figures
from engine.simulation.uncertainty.lives import is_uncertain, life_factors
from engine.simulation.uncertainty.paying import chance_it_pays

__all__ = [
    "BEST_CASE",
    "LEFT_BROKEN",
    "NOTHING_MARKED",
    "NO_STOP",
    "PARTLY_BEST_CASE",
    "PRESENT_VALUE",
    "SHORT_HORIZON",
    "STOPS_ANYWAY",
    "DrawnFigures",
    "RowLosses",
    "Simulation",
    "Terms",
    "Workers",
    "blueprint_of",
    "caveats",
    "chance_it_pays",
    "check_published",
    "check_settings",
    "compile_kernel",
    "differences",
    "drawn_figures",
    "is_compiled",
    "is_uncertain",
    "life_factors",
    "read_perfectly",
    "row_losses",
    "run_blueprint",
    "short_horizon",
    "simulate",
    "stops_anyway",
    "timeline",
    "unused_inputs",
    "workers_for",
]  # fmt: skip
