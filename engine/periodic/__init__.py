"""Periodic service of partial efficiency: the saw-tooth curves and the optimal programme."""

from engine.periodic.analysis import Curves, curves
from engine.periodic.elements import Elements, with_efficiencies
from engine.periodic.longest import longest_period
from engine.periodic.optimiser.optimum import Optimum, optimize
from engine.periodic.programmes import AS_SET, Overlay, overlay
from engine.periodic.schedule import Schedule
from engine.periodic.starting import suited_schedule
from engine.periodic.wording import MEANING, advice, beside, longest_text, money, span, verdict

__all__ = [
    "AS_SET", "MEANING", "Curves", "Elements", "Optimum", "Overlay", "Schedule", "advice", "beside",
    "curves", "longest_period", "longest_text", "money", "optimize", "overlay", "span",
    "suited_schedule", "verdict", "with_efficiencies",
]  # fmt: skip
