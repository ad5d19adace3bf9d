"""What if?"""

from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.section_view import chart_rows
from dashboard.topics.common.words import settings_note
from dashboard.topics.compare import words
from dashboard.topics.compare.levers import improvement_panel, sweep_panel
from dashboard.topics.compare.scenarios import pin_baseline, pin_controls, quick_change
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs
from engine.decisions import Comparison, Scenario, payback_sentence

_SCENARIOS, _IMPROVE, _SWEEP = "Scenarios", "Where to improve", "Sweep one input"


def _headline(scenarios: list[Scenario]) -> Comparison | None:
    if len(scenarios) < 2:
        layout.answer("Apply a change in the sidebar to see what difference it makes.")
        layout.note(
            "The present is pinned as the baseline by your first change. You can also pin it "
            "yourself, then change settings, edit the table or upload another file."
        )
        return None
    top = st.container()
    key = words.key_of(scenarios)
    comparison = jobs.result("compare", key, lambda c: words.compared(scenarios, c), "Comparing")
    with top:
        layout.answer(words.sentence(comparison) if comparison else "There is no result yet.")
        if comparison:
            layout.figures(words.figures(comparison))
            if payback := payback_sentence(comparison.scenarios[-1]):
                layout.heading(payback)
            layout.note(words.changes_note(comparison))
    return comparison


def _details(comparison: Comparison) -> None:
    layout.warnings(comparison.warnings)
    chart_rows(words.charts(comparison), "The scenarios compared")
    layout.note(words.method_note(comparison))
    help = "Each scenario less the first. Low and High bound that difference."
    grids.show("Differences", words.table(comparison), digits=None, help=help)
    for title, table, labels, nothing in (
        ("What differs", comparison.input_changes, words.INPUT_CHANGES, "No input differs."),
        ("What changed in W", comparison.unit_changes, words.UNIT_CHANGES, "W is the same."),
    ):
        if len(table):
            grids.show(title, table, labels)
        else:
            layout.heading(title)
            layout.note(nothing)


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
work = state.workspace()
with st.sidebar:
    quick_change(obj)
    pin = partial(pin_baseline, obj)
    if run_settings.is_plant():
        run_settings.abreast("investment", "crews", before=pin)
    else:
        inputs.setting("investment", pin)
    run_settings.strategy(obj, pin)
    inputs.setting("mode", pin)
    run_settings.more(obj, "horizon", "rule", shown=("crews",))
    run_settings.accuracy()
inputs.stop_if_faulty()
settings = run_settings.current(obj)

with st.container():
    comparison = _headline(words.scenarios_of(work.scenarios, obj, settings))
tab, body = layout.tabs("compare", [_SCENARIOS, _IMPROVE, _SWEEP])
with body:
    if tab == _SCENARIOS:
        pin_controls(obj)
        if comparison:
            _details(comparison)
    else:
        (improvement_panel if tab == _IMPROVE else sweep_panel)(obj, settings)
        layout.note(f"For the present object. {settings_note(settings)}")
