"""How likely is it to last, and what matters most?"""

import streamlit as st

from dashboard import inputs, jobs, layout
from dashboard.panels import structure_views as views
from dashboard.summaries import structure as summary
from engine.structure.analysis import with_mean_life
from engine.structure.lifetime import mean_life, suited_times
from engine.structure.reduction import reduce_object

_TABS = {
    "Reliability over time": views.curve_tab,
    "Criticality": views.criticality_tab,
    "Block diagram": views.diagram_tab,
    "Reduction steps": views.steps_tab,
}

obj = layout.require_object()
if not summary.has_data(obj.tree):
    layout.lacks_data(summary.NOTHING_FAILS, "pumping_station")

head = st.empty()
with st.container():
    suited = jobs.result(
        "suited times", obj.digest,
        lambda control: suited_times(reduce_object(obj, control=control).scheme, control),
        "Reducing the structure",
    )  # fmt: skip
    result = None
    if suited:
        at, span = suited
        if obj.tree.can_fail.any():
            with st.sidebar:
                at = inputs.duration(summary.AT, "Time to last", at, "From new.", zero=True)
                span = inputs.duration(summary.SPAN, "Span of the charts", max(span, at))
        inputs.stop_if_faulty()
        result = jobs.result(
            "reliability", (obj.digest, at, span),
            lambda control: summary.analysed(obj, at, span, control), "Computing R",
        )  # fmt: skip
    mean = result and jobs.result(
        "mean life", obj.digest,
        lambda control: mean_life(reduce_object(obj, control=control), control),
        "Finding the mean time to first failure",
    )  # fmt: skip

with head.container():
    if result is None:
        layout.answer("There is no result yet.")
        st.stop()
    result = with_mean_life(result, *mean) if mean else result
    layout.answer(summary.sentence(obj.tree, result))
    layout.figures(summary.figures(result))
titles = list(_TABS)
if obj.tree.can_fail.any():
    tab, body = layout.tabs("structure", titles)
else:
    # Without lives there is no curve to lead with.
    tab, body = layout.tabs("timeless structure", [*titles[1:], titles[0]])
with body:
    _TABS[tab](obj, result)
layout.warnings(result.warnings)
