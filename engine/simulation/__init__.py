"""Monte Carlo simulation of failures, repairs and maintenance."""

from engine.simulation.bad_years import bad_year_sentence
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
from engine.simulation.runner import rough_figures, run_blueprint, simulate
from engine.simulation.statistics.estimates import PRESENT_VALUE, Terms
from engine.simulation.uncertainty.drawn import Draw, DrawnFigures, drawn_figures, gathered
from engine.simulation.uncertainty.lives import DRAWS, Doubt, doubt_of, is_uncertain, life_factors
from engine.simulation.uncertainty.paying import chance_it_pays
from engine.simulation.uncertainty.ranges import (
    Likely,
    find_out_sentence,
    likely_of,
    lives_words,
    simulated_draws,
    with_ranges,
)

__all__ = [
    "BEST_CASE", "DRAWS", "LEFT_BROKEN", "NOTHING_MARKED", "NO_STOP", "PARTLY_BEST_CASE",
    "PRESENT_VALUE", "SHORT_HORIZON", "STOPS_ANYWAY", "Doubt", "Draw", "DrawnFigures", "Likely",
    "RowLosses", "Simulation", "Terms", "Workers", "bad_year_sentence", "blueprint_of", "caveats",
    "chance_it_pays", "check_published", "check_settings", "compile_kernel", "differences",
    "doubt_of", "drawn_figures", "find_out_sentence", "gathered", "is_compiled", "is_uncertain",
    "life_factors", "likely_of", "lives_words", "read_perfectly", "rough_figures", "row_losses",
    "run_blueprint", "short_horizon", "simulate", "simulated_draws", "stops_anyway", "timeline",
    "unused_inputs", "with_ranges", "workers_for",
]  # fmt: skip
