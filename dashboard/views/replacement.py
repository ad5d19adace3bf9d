"""What is swapped when each part fails?"""

import streamlit as st

from dashboard import grids, layout, results
from dashboard.panels import repair_data, run_settings
from dashboard.panels.tree_view import tree_panel
from dashboard.summaries import replacement as summary

obj = layout.require_object()
repair_data.require_times(obj)
with st.sidebar:
    rule = run_settings.rule()
result = results.replacements(obj, rule)

layout.answer(summary.sentence(result))
layout.figures(summary.figures(obj, result))
layout.warnings(result.warnings)
tree_panel(obj, rule)
grids.show("Replacement map W", result.by_part, summary.BY_PART)
grids.show("Recoverable units E_B", result.by_unit, summary.BY_UNIT)
