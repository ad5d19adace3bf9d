"""How likely is it to last, and what matters most?"""

import streamlit as st

from dashboard.topics.common.words import default_cautions
from dashboard.topics.structure import tabs, words
from dashboard.widgets import inputs, layout
from dashboard.work import jobs
from engine.model import with_shocks_as_parts
from engine.structure import mean_life, reduce_object, suited_times, with_mean_life

_TABS = {"Chance of lasting": tabs.lasting_tab, "Block diagram": tabs.diagram_tab}

given = layout.require_object()
shocked = with_shocks_as_parts(given)
obj = shocked.obj
if not words.has_data(obj.tree):
    layout.lacks_data(words.NOTHING_FAILS)

head = st.empty()
with st.container():
    suited = jobs.result(
        "suited times", obj.digest,
        lambda control: suited_times(reduce_object(obj, control=control).scheme, control),
        "Reducing the structure", simulates=False,
    )  # fmt: skip
    result = None
    if suited:
        at, span = suited
        if obj.tree.can_fail.any():
            with st.sidebar:
                at = inputs.duration(words.AT, "Time to last", at, "From new.", zero=True)
                span = inputs.duration(words.SPAN, "Span of the charts", max(span, at))
        inputs.stop_if_faulty()
        result = jobs.result(
            "reliability", (obj.digest, at, span),
            lambda control: words.analysed(obj, at, span, control), "Computing R", simulates=False,
        )  # fmt: skip
    mean = result and jobs.result(
        "mean life", obj.digest,
        lambda control: mean_life(reduce_object(obj, control=control), control),
        "Finding the mean time to first failure", simulates=False,
    )  # fmt: skip

with head.container():
    if result is None:
        layout.answer("There is no result yet.")
        st.stop()
    result = with_mean_life(result, *mean) if mean else result
    layout.answer(words.sentence(obj.tree, result))
    layout.figures(words.figures(result))
    cautions = [*default_cautions(given, words.RESTS_ON), *result.warnings, *shocked.caveats]
    layout.basis(words.scoped(obj.tree, words.BASIS), cautions, words.OTHER_RANKINGS)
tab, body = layout.tabs("structure", list(_TABS))
with body:
    _TABS[tab](obj, result)
