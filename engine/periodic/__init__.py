"""Periodic service of partial efficiency: the saw-tooth curves and the optimal programme."""

from engine.periodic.analysis import Curves, curves
from engine.periodic.optimum import Optimum, optimize

__all__ = ["Curves", "Optimum", "curves", "optimize"]
