"""Changes to an object's table by whole rows and by pasted cells. The table need not be valid."""

from engine.editing.cells import with_cells_entered, with_rows_inserted, with_texts
from engine.editing.commas import doubtful_commas, with_commas_as
from engine.editing.doubts import Doubt, doubtful_cells, doubtful_hours, doubtful_point
from engine.editing.life import LifeCurve, life_curve
from engine.editing.merging import with_table_added, with_table_merged
from engine.editing.outline import Outline
from engine.editing.pasting import (
    MOST_CHARACTERS,
    Pasted,
    Target,
    check_copy,
    for_clipboard,
    has_header,
    pasted,
    split_clipboard,
    trimmed,
)
from engine.editing.rows import copied, moved, with_last_row, with_new_rows, without, wrapped
from engine.editing.supplies import (
    possible_supplies,
    unneeded_notes,
    with_needs,
    with_only_loads_stopped,
)
from engine.editing.typed import as_typed, whole_characters, worked_out

__all__ = [
    "MOST_CHARACTERS", "Doubt", "LifeCurve", "Outline", "Pasted", "Target", "as_typed",
    "check_copy", "copied", "doubtful_cells", "doubtful_commas", "doubtful_hours", "doubtful_point",
    "for_clipboard", "has_header", "life_curve", "moved", "pasted", "possible_supplies",
    "split_clipboard", "trimmed", "unneeded_notes", "whole_characters", "with_cells_entered",
    "with_commas_as", "with_last_row", "with_needs", "with_new_rows", "with_only_loads_stopped",
    "with_rows_inserted", "with_table_added", "with_table_merged", "with_texts", "without",
    "worked_out", "wrapped",
]  # fmt: skip
