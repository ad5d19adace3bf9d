"""What is swapped when each part fails?"""

import streamlit as st

from dashboard.topics.common import missing_data
from dashboard.topics.common.tree_view import tree_panel
from dashboard.topics.common.words import default_cautions
from dashboard.topics.replacement import words
from dashboard.topics.replacement.swap_editor import swap_editor
from dashboard.widgets import grids, inputs, layout
from dashboard.work import results

obj = layout.require_object()
missing_data.require_times(obj)
with st.sidebar:
    rule = inputs.setting("rule")
    swap_editor(obj)
result = results.replacements(obj, rule)

layout.answer(words.sentence(obj, result))
layout.basis(
    words.basis(obj, result, rule), [*default_cautions(obj, words.RESTS_ON), *result.warnings]
)
tree_panel(obj, rule)
grids.folded("What is swapped for each part (W)", words.by_part(obj, result))
grids.folded("The units that are swapped (E_B)", result.by_unit, words.BY_UNIT)
