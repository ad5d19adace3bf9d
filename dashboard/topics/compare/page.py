"""What if?"""

from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.ranges import Later
from dashboard.topics.compare import scenarios, words
from dashboard.topics.compare.levers import improvement_panel, sweep_panel
from dashboard.topics.compare.new_what_if import what_if_form
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine.decisions import Comparison, Scenario, any_uncertain

_SCENARIOS, _IMPROVE, _SWEEP = "Side by side", "Where to improve", "Sweep one input"


def _details(comparison: Comparison, place: int) -> None:
    layout.charts(words.charts(comparison, place, any_uncertain(tried)), "The scenarios compared")
    if len(comparison.scenarios) < 2:
        return
    help = (
        "Each scenario less the first, with the lives exactly as typed. Low and High bound only "
        "the simulation's own noise."
    )
    grids.folded("Differences", words.table(comparison), digits=None, help=help)
    grids.folded("What differs", words.input_changes(comparison))
    grids.folded("What is swapped differently (W)", comparison.unit_changes, words.UNIT_CHANGES)


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
work = state.workspace()
with st.sidebar:
    if work.what_ifs:
        scenarios.chooser(obj)
    # It starts open where there is nothing else to do, and then stays as it is.
    start = st.session_state.setdefault(inputs.widget_key("form starts open"), not work.what_ifs)
    if form := layout.folded("Try a change", start=start):
        with form:
            what_if_form(obj)
    if work.undoes_adoption:
        st.button("Undo the adoption", on_click=work.undo, width="stretch")
    run_settings.panel(obj)
inputs.stop_if_faulty()
settings = run_settings.current(obj)
tried = list(work.scenarios or [Scenario("Today", obj, settings)])

head, place = st.container(), scenarios.featured_place(tried)
with st.container():
    comparison = jobs.result(
        "compare", words.key_of(tried), lambda c: words.compared(tried, c), "Comparing"
    )
later = Later(
    "compare ranges", words.key_of(tried), partial(words.compared, tried, ranges=True),
    wanted=bool(comparison) and any_uncertain(tried),
)  # fmt: skip


def _headline(typed: Comparison, drawn: Comparison | None) -> None:
    shown, pending = drawn or typed, any_uncertain(tried) and not drawn
    headline, *rest = words.sentences(shown, place, pending)
    layout.answer(headline)
    layout.figures(words.figures(shown, place, pending))
    waiting = ["Drawing the lives…"] * (pending and place > 0)
    if more := " ".join([*rest, *waiting, words.on_paying(shown.scenarios[place])]).strip():
        st.markdown(plain(more))


with head:
    if comparison:
        later.show(partial(_headline, comparison))
        cautions = [*scenarios.cautions(obj), *words.cautions(tried, comparison, place)]
        layout.basis(words.basis(tried, comparison, place), cautions, words.method_note(comparison))
    else:
        layout.answer("There is no result yet.")
        layout.warnings(scenarios.cautions(obj))
tab, body = layout.tabs("compare", [_SCENARIOS, _IMPROVE, _SWEEP])
with body:
    if tab == _IMPROVE:
        improvement_panel(obj, settings)
    elif tab == _SWEEP:
        sweep_panel(obj, settings)
    elif comparison:
        _details(comparison, place)
later.wait()
