"""Which strategy, and how often?"""

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.figures import figures_table
from dashboard.topics.common.section_view import heading_line
from dashboard.topics.common.words import method_note
from dashboard.topics.maintenance import words
from dashboard.topics.maintenance.best_settings import best_settings_panel
from dashboard.topics.maintenance.charts import EVENTS, timeline_chart
from dashboard.topics.maintenance.service_marks import marks_form, marks_panel
from dashboard.topics.plan.rival_note import plan_note
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs, results
from engine import formatting
from engine.model import Equipment
from engine.settings import STRATEGIES
from engine.simulation import timeline

_SIDE_BY_SIDE, _BEST = "Side by side", "Best settings"
_PERIODS_SHOWN = 2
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
    layout.charts(words.charts(runs), "The strategies compared")
    help = "Costs are a year's. Planned stops are counted over the whole horizon."
    if folded := layout.folded("All results, with their intervals", icon=":material/table:"):
        cases, settings = words.titled(runs), runs["none"].settings
        with folded:
            grids.show("Strategies", words.table(runs), digits=None, help=help)
            grids.show("Results", figures_table(cases, "Strategy", settings), digits=None)
            layout.note(" ".join(f"{case}: {method_note(run)}" for case, run in cases.items()))


def _settings(obj: Equipment) -> None:
    kinds = obj.tree.service_kinds

    def more() -> None:
        for kind in kinds[_PERIODS_SHOWN:]:
            run_settings.period(obj, kind)
        for name in ("inspection_time", "inspection_cost", "lead", "smoothing"):
            inputs.setting(name)

    for kind in kinds[:_PERIODS_SHOWN]:
        run_settings.period(obj, kind)
    run_settings.inspection_period(obj)
    inputs.setting("threshold")
    run_settings.panel(obj, without=("strategy",), more=more)


def _timeline(obj: Equipment) -> None:
    title, options = heading_line()
    with options:
        strategy = inputs.choice(
            "timeline_strategy", "Strategy", STRATEGIES, "scheduled", dropdown=True
        )
        run = int(inputs.number("timeline_run", "Run", 1, low=1, high=1e6, whole=True))
    with title:
        layout.heading(f"{STRATEGIES[strategy]}: run {run:,}", stretch=True)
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
    grids.folded("Events", events, _EVENT_COLUMNS, digits=4)


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
if not obj.tree.service:
    layout.answer(words.NOTHING_MARKED if obj.tree.lives.wears.any() else words.NOTHING_WEARS)
    marks_form(obj)
    layout.offer_sample()
    st.stop()

with st.sidebar:
    _settings(obj)
inputs.stop_if_faulty()
variants = words.variants(obj, state.workspace().inputs)

head = st.container()
with st.container():
    runs = jobs.result(
        "strategies",
        (obj.digest, *variants.values()),
        lambda control: results.strategies(obj, variants, control),
        "Simulating four strategies",
    )
with head:
    layout.answer(words.sentence(obj, runs) if runs else "The strategies have no result yet.")
    if runs:
        layout.figures(words.figures(obj, runs))
        layout.basis(words.basis(obj, variants), words.cautions(obj, runs))
        plan_note(obj)

tab, body = layout.tabs("maintenance", [_SIDE_BY_SIDE, _BEST])
with body:
    if tab == _BEST:
        best_settings_panel(obj)
    else:
        if runs:
            _side_by_side(runs)
        for title, panel in (("What is serviced", marks_panel), ("One run's timeline", _timeline)):
            if folded := layout.folded(title):
                with folded:
                    panel(obj)
