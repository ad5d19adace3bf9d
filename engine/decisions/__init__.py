"""What to do: scenarios and their comparison, sensitivity, tuning, and the study."""

from engine.decisions.comparison import (
    Compared,
    Comparison,
    any_uncertain,
    compare,
    comparison_of,
    runnable,
)
from engine.decisions.evaluation import NO_DIFFERENCE, outcome_against, verdict
from engine.decisions.fair_hours import OTHER_HOURS, UNPRICED, adds_crew_hours
from engine.decisions.improvement import Sensitivity, sensitivity
from engine.decisions.input_changes import ROW, changed_cells, changed_settings, setting_text
from engine.decisions.paying import (
    chance_sentence,
    likely_saving,
    payback_sentence,
    paying_verdict,
    pays,
)
from engine.decisions.quick_changes import price_of_one_more, scaled, with_text
from engine.decisions.scenario import Scenario, free_name, identity, with_present
from engine.decisions.service_marks import TARGETS, free_services, with_service, without_service
from engine.decisions.spares import backs_one_copy, with_spare
from engine.decisions.study import Study, is_study, packed_rest, read_study, with_packed_rest
from engine.decisions.sweeps import (
    LIFE_FACTOR,
    PERIOD_OF,
    Sweep,
    spread_over,
    starting_range,
    sweep,
    sweepable,
)
from engine.decisions.tuning.recommendation import Tuning, tune
from engine.decisions.tuning.trial_values import starting_period
from engine.decisions.usual_beta import usual_beta_note

__all__ = [
    "LIFE_FACTOR", "NO_DIFFERENCE", "OTHER_HOURS", "PERIOD_OF", "ROW", "TARGETS", "UNPRICED",
    "Compared", "Comparison", "Scenario", "Sensitivity", "Study", "Sweep", "Tuning",
    "adds_crew_hours", "any_uncertain", "backs_one_copy", "chance_sentence", "changed_cells",
    "changed_settings", "compare", "comparison_of", "free_name", "free_services", "identity",
    "is_study", "likely_saving", "outcome_against", "packed_rest", "payback_sentence",
    "paying_verdict", "pays", "price_of_one_more", "read_study", "runnable", "scaled",
    "sensitivity", "setting_text", "spread_over", "starting_period", "starting_range", "sweep",
    "sweepable", "tune", "usual_beta_note", "verdict", "with_packed_rest", "with_present",
    "with_service", "with_spare", "with_text", "without_service",
]  # fmt: skip
