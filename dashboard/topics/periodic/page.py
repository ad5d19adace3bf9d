"""Does it stay above the requirement for life?"""

from dataclasses import replace

import streamlit as st

from dashboard.topics.common import missing_data
from dashboard.topics.common.words import default_cautions
from dashboard.topics.periodic import tabs, words
from dashboard.topics.structure.words import RESTS_ON, scoped
from dashboard.widgets import inputs, layout
from dashboard.work import jobs
from engine.control import Control
from engine.periodic import Schedule, longest_period, verdict

_TABS = {"Maintenance curves": tabs.curves_tab, "Programmes": tabs.programmes_tab}
_NO_RESULT = "There is no result yet."


def _schedule(suited: Schedule) -> Schedule:
    life = inputs.duration(words.LIFE, "Service life", suited.life)
    period = inputs.duration(
        words.PERIOD,
        "Service period",
        words.starting_period(suited, life),
        "A service takes no time, and none falls at the very end of the life.",
    )
    required = inputs.number(
        words.REQUIRED,
        "Required chance of working",
        suited.required,
        "The curve must stay at or above this throughout the life.",
        high=1,
        percent=True,
    )
    return Schedule(life, period, required)


def _longest(control: Control) -> tuple[float | None]:
    """In a tuple, since None is an answer too."""
    return (
        longest_period(replace(elements, control=control), elements.efficiencies({}), schedule),
    )


obj = layout.require_object()
missing_data.require_lives(obj)

head = st.empty()
with st.container():
    start = jobs.result(
        "periodic start",
        obj.digest,
        lambda control: words.starting_point(obj, control),
        "Reducing the structure",
        simulates=False,
    )
    if start is None:
        with head:
            layout.answer(_NO_RESULT)
        st.stop()
    elements, suited = start
    with st.sidebar:
        schedule = _schedule(suited)
    inputs.stop_if_faulty()
    result = jobs.result(
        "curves",
        (obj.digest, schedule),
        lambda control: words.curves_for(obj, schedule, longest_period=False, control=control),
        "Computing",
        simulates=False,
    )
    key = obj.digest, schedule.life, schedule.required
    longest = result and jobs.result("longest period", key, _longest, "Searching", simulates=False)

with head.container():
    layout.answer(verdict(result) if result else _NO_RESULT)
    if result:
        shown = replace(result, longest_period=longest[0]) if longest else result
        layout.figures(words.figures(shown, searched=bool(longest)))
        cautions = [*default_cautions(obj, RESTS_ON), *result.warnings]
        layout.basis(scoped(obj.tree, words.basis(result)), cautions, words.MORE_BASIS)
tab, body = layout.tabs("periodic", list(_TABS))
with body:
    _TABS[tab](tabs.Case(obj, elements, schedule, result))
