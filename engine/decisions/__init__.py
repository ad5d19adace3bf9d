"""What to do: scenarios and their comparison, sensitivity, tuning, and the study."""

from engine.decisions.comparison import Compared, Comparison, compare, payback_sentence
from engine.decisions.evaluation import NO_DIFFERENCE
from engine.decisions.improvement import Sensitivity, sensitivity
from engine.decisions.input_changes import setting_text
from engine.decisions.quick_changes import scaled, with_spare, with_text
from engine.decisions.scenario import Scenario, free_name, identity, with_present
from engine.decisions.service_marks import TARGETS, with_service, without_service
from engine.decisions.study import Study, is_study, read_study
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
    "LIFE_FACTOR", "NO_DIFFERENCE", "PERIOD_OF", "TARGETS", "Compared", "Comparison", "Scenario",
    "Sensitivity", "Study", "Sweep", "Tuning", "compare", "free_name", "identity", "is_study",
    "payback_sentence", "read_study", "scaled", "sensitivity", "setting_text", "spread_over",
    "starting_period", "starting_range", "sweep", "sweepable", "tune", "usual_beta_note",
    "with_present", "with_service", "with_spare", "with_text", "without_service",
]  # fmt: skip
