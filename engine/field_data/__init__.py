"""Lifetime laws fitted to times to failure and to the times of units still running."""

from engine.field_data.columns import (
    COUNT,
    FAILED,
    FAILURE_TIME,
    PART,
    RUNNING,
    RUNNING_TIME,
    TIME,
    role_named,
)
from engine.field_data.fitting import (
    LAW_NAMES,
    FieldFit,
    LawFit,
    chart_points,
    fit,
    fit_records,
    with_law,
)
from engine.field_data.observations import read_records
from engine.field_data.table import FieldTable, find_field_table

__all__ = [
    "COUNT", "FAILED", "FAILURE_TIME", "LAW_NAMES", "PART", "RUNNING", "RUNNING_TIME", "TIME",
    "FieldFit", "FieldTable", "LawFit", "chart_points", "find_field_table", "fit", "fit_records",
    "read_records", "role_named", "with_law",
]  # fmt: skip
