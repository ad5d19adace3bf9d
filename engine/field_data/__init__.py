"""Lifetime laws, repair times and present ages, from field data as it is kept."""

from engine.field_data.analysis import (
    MOST_PARTS,
    FieldFit,
    by_part_number,
    fit,
    fit_parts,
    fit_records,
    part_warnings,
    ranking_table,
    read_file,
)
from engine.field_data.applying import Applied, apply_fits, matched_rows, usual_law
from engine.field_data.fitting.families import LAW_NAMES
from engine.field_data.fitting.parts import PartFit, caution_on, part_row, parts_table
from engine.field_data.fitting.probability_plot import probability_plot
from engine.field_data.fitting.ranking import LawFit
from engine.field_data.matching import Register
from engine.field_data.reading.kinds import event_words
from engine.field_data.reading.reader import read_records
from engine.field_data.recognition import events, roles
from engine.field_data.recognition.headers import role_named
from engine.field_data.recognition.table import FieldTable, find_field_table
from engine.field_data.records import Records

__all__ = [
    "LAW_NAMES", "MOST_PARTS", "Applied", "FieldFit", "FieldTable", "LawFit", "PartFit", "Records",
    "Register", "apply_fits", "by_part_number", "caution_on", "event_words", "events",
    "find_field_table", "fit", "fit_parts", "fit_records", "matched_rows", "part_row",
    "part_warnings", "parts_table", "probability_plot", "ranking_table", "read_file",
    "read_records", "role_named", "roles", "usual_law",
]  # fmt: skip
