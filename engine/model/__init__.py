"""The object: its table, its validation, its lifetimes and its replacement map."""

from engine.model.ancestry import NOBODY, nearest, outermost, path_minima, path_sums, subtree_sums
from engine.model.assumptions import recorded_in, with_assumed
from engine.model.cells import Cells, parse_cell, parse_choice, unit_factor
from engine.model.columns import COLUMNS, GROUPS, NEVER, NOTE_COLUMNS, PLANT_COLUMNS, Column
from engine.model.common_cause import USUAL_BETA, Shocks, shocks_of, with_usual_beta
from engine.model.effects import Effect, effects_of, whole_capacity
from engine.model.equipment import Equipment
from engine.model.failure_modes import Mode, by_failure_mode, modes_text, yearly_by_failure_mode
from engine.model.hierarchy import TOP, depth_first, read_parents
from engine.model.laws import Law, Lives, weibull_cv, weibull_mean_per_scale
from engine.model.life_rules import LIFE_COLUMNS, NO_LIFE
from engine.model.numbers import (
    is_label,
    parse_duration,
    parse_number,
    split_digits,
    split_unit,
    to_text,
    with_point,
)
from engine.model.replacement import (
    NO_UNIT,
    RULES,
    ReplacementMap,
    replaced_units,
    replacement_map,
    swapped_past_a_unit,
)
from engine.model.shape import Structure
from engine.model.shocks_as_parts import Shocked, Strike, structural_faults, with_shocks_as_parts
from engine.model.supply_rules import names_a_row, needs_text, parse_needs
from engine.model.table import (
    PART_NUMBER,
    cells_of,
    digest_of,
    header_of,
    make_table,
    own_headers,
    plain_name,
    split_header,
    split_list,
    with_cells,
)
from engine.model.tree import Tree, label_of
from engine.model.units import HOURS_PER_YEAR, hours_in, plain_characters, rate_in
from engine.model.validation import validate
from engine.model.weeks import ALWAYS, HOURS_PER_WEEK, Week, week_of

__all__ = [
    "ALWAYS", "COLUMNS", "GROUPS", "HOURS_PER_WEEK", "HOURS_PER_YEAR", "LIFE_COLUMNS", "NEVER",
    "NOBODY", "NOTE_COLUMNS", "NO_LIFE", "NO_UNIT", "PART_NUMBER", "PLANT_COLUMNS", "RULES", "TOP",
    "USUAL_BETA", "Cells", "Column", "Effect", "Equipment", "Law", "Lives", "Mode",
    "ReplacementMap", "Shocked", "Shocks", "Strike", "Structure", "Tree", "Week", "by_failure_mode",
    "cells_of", "depth_first", "digest_of", "effects_of", "header_of", "hours_in", "is_label",
    "label_of", "make_table", "modes_text", "names_a_row", "nearest", "needs_text", "outermost",
    "own_headers", "parse_cell", "parse_choice", "parse_duration", "parse_needs", "parse_number",
    "path_minima", "path_sums", "plain_characters", "plain_name", "rate_in", "read_parents",
    "recorded_in", "replaced_units", "replacement_map", "shocks_of", "split_digits", "split_header",
    "split_list", "split_unit", "structural_faults", "subtree_sums", "swapped_past_a_unit",
    "to_text", "unit_factor", "validate", "week_of", "weibull_cv", "weibull_mean_per_scale",
    "whole_capacity", "with_assumed", "with_cells", "with_point", "with_shocks_as_parts",
    "with_usual_beta", "yearly_by_failure_mode",
]  # fmt: skip
