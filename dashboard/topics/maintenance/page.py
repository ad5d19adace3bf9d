"""Which strategy, and how often?"""

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.section_view import chart_rows
from dashboard.topics.common.words import (
    best_case_notes,
    figures_table,
    method_note,
    repair_policy_notes,
    settings_note,
)
from dashboard.topics.maintenance import words
from dashboard.topics.maintenance.best_settings import best_settings_panel
from dashboard.topics.maintenance.charts import EVENTS, timeline_chart
from dashboard.topics.maintenance.service_marks import marks_panel
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs, results
from engine import formatting
from engine.model import Equipment
from engine.settings import STRATEGIES
from engine.simulation import timeline

_SIDE_BY_SIDE, _BEST = "Side by side", "Best settings"
_TIMELINE, _MARKS = "One run's timeline", "What is serviced"
_EVENT_COLUMNS = {
    "time": "Time, h",
    "kind": "Event",
    "id": "Id",
    "name": "Name",
    "hours": "Lasts, h",
    "downtime": "Downtime, h",
    "cost": "Cost",
}


def _side_by_side(runs: words.Strategies) -> None:
    chart_rows(words.charts(runs), "The strategies compared")
    help = "Costs by cause are for the same span as the total beside them. Stops are per horizon."
    grids.show("Strategies", words.table(runs), digits=None, help=help)
    grids.show("With 95% intervals", figures_table(words.titled(runs), "Strategy"), digits=None)
    layout.note(" ".join(f"{case}: {method_note(r)}" for case, r in words.titled(runs).items()))


def _timeline(obj: Equipment) -> None:
    left, right = st.columns([4, 1])
    with left:
        strategy = inputs.choice("timeline_strategy", "Strategy", STRATEGIES, "scheduled")
    with right:
        run = int(inputs.number("timeline_run", "Run", 1, low=1, high=1e6, whole=True))
    inputs.stop_if_faulty()
    settings = run_settings.current(obj, strategy)

    line = jobs.result(
        "timeline",
        (obj.digest, settings, run),
        lambda control: timeline(obj, settings, run - 1, control),
        "Simulating one run",
    )
    if line is None:
        return
    clock = "Time" if settings.model == "plant" else "Operating time"
    events = line.events.assign(kind=line.events["kind"].map(EVENTS))
    layout.chart(timeline_chart(events, line.until, clock), "One run's failures and stops")
    cut = line.until < settings.horizon
    span = f"Only the first {formatting.duration(round(line.until))} are shown. " if cut else ""
    layout.note(f"{span}Scroll on the chart to zoom in.")
    grids.show("Events", events, _EVENT_COLUMNS, digits=4)


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
if not obj.tree.service:
    layout.answer("Nothing is marked for service yet, so there is no strategy to compare.")
    st.write("Choose what a service renews. This fills the table's `service` column.")
    marks_panel(obj)
    layout.offer_sample("pumping_station")
    st.stop()

with st.sidebar:
    run_settings.maintenance(obj)
    run_settings.more(obj, "horizon", "mode")
    run_settings.accuracy()
inputs.stop_if_faulty()
variants = words.variants(obj, state.workspace().inputs)

head = st.container()
with st.container():
    runs = jobs.result(
        "strategies",
        (obj.digest, *variants.values()),
        lambda control: results.simulations(obj, variants, control),
        "Simulating four strategies",
    )
best_case: list[str] = []
with head:
    layout.answer(words.sentence(runs) if runs else "The strategies have no result yet.")
    if runs:
        layout.figures(words.figures(runs))
        warnings, best_case = best_case_notes(w for run in runs.values() for w in run.warnings)
        layout.warnings(warnings)
    layout.note(" ".join([settings_note(variants["none"], strategy=False), *best_case]))
    for note in repair_policy_notes(obj, variants["none"]):
        layout.note(note)

tab, body = layout.tabs("maintenance", [_SIDE_BY_SIDE, _BEST, _TIMELINE, _MARKS])
with body:
    if tab == _SIDE_BY_SIDE and runs:
        _side_by_side(runs)
    elif tab == _BEST:
        best_settings_panel(obj)
    elif tab == _TIMELINE:
        _timeline(obj)
    elif tab == _MARKS:
        marks_panel(obj)
