"""Changes to an object's table by whole rows and by pasted cells. The table need not be valid."""

from engine.editing.cells import with_cells_entered, with_rows_inserted, with_texts
from engine.editing.commas import doubtful_commas, with_commas_as
from engine.editing.life import LifeCurve, life_curve
from engine.editing.merging import with_table_added, with_table_merged
from engine.editing.outline import Outline
from engine.editing.pasting import as_typed, has_header, split_clipboard
from engine.editing.rows import copied, moved, with_new_rows, without, wrapped

__all__ = [
    "LifeCurve", "Outline", "as_typed", "copied", "doubtful_commas", "has_header", "life_curve",
    "moved", "split_clipboard", "with_cells_entered", "with_commas_as", "with_new_rows",
    "with_rows_inserted", "with_table_added", "with_table_merged", "with_texts", "without",
    "wrapped",
]  # fmt: skip
