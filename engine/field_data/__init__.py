"""Lifetime laws fitted to times to failure and to the times of units still running."""

from engine.field_data.fitting import FieldFit, LawFit, fit

__all__ = ["FieldFit", "LawFit", "fit"]
