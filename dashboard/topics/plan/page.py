"""What should we swap, stock and renew?"""

from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.ranges import Later
from dashboard.topics.common.section_view import keep_for_report
from dashboard.topics.common.tree_view import tree_panel
from dashboard.topics.common.words import default_cautions
from dashboard.topics.plan import actions, blanks, report, request, words
from dashboard.topics.plan.rival_note import plan_note
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine.model import Equipment
from engine.planning import Plan
from engine.simulation import Likely

_TO_DO = "What to do"
_VARY = {
    "all": "Swaps, stocks, renewals and shutdowns",
    request.NO_SHUTDOWNS: "All but the shutdowns",
    "swap": "Only what is swapped",
    "stock": "Only the stocks",
    "renew_every": "Only the renewals",
}


def _more() -> None:
    help = "The least share of time up that you accept, such as 99.9%."
    inputs.number(request.FLOOR, "Availability at least", None, help, high=1, percent=True)
    inputs.choice(request.VARY, "The plan may change", _VARY, "all", dropdown=True)
    help = "Otherwise the plan is made for the long run, which a plant usually lives to see."
    inputs.toggle(request.CLOSES, "The plant closes at the horizon", False, help)


def _swaps_and_stock(obj: Equipment, chosen: Plan) -> None:
    tree_panel(chosen.obj, chosen.settings.rule, today=obj)
    if len(chosen.stock_curve) > 1:
        layout.heading("Stock against downtime")
        chart = words.curve_chart(words.curve_points(obj, chosen), chosen.settings.currency)
        layout.chart(chart, "Hours lost against the value of the stock")
        layout.note(words.CURVE_NOTE)


def _headline(whole: Plan, chosen: Plan, likely: list[Likely] | None) -> None:
    headline, *rest = words.sentences(whole, chosen, likely)
    layout.answer(headline)
    layout.figures(words.figures(chosen, likely))
    for sentence in rest:
        st.markdown(plain(sentence))


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
if not run_settings.is_plant():
    layout.answer("A plan needs crews, spares and prices, which only the plant model has.")
    with st.container(horizontal=True):
        st.button("Use the plant model", on_click=inputs.put, args=("model", "plant"))
        layout.offer_sample()
    st.stop()

with st.sidebar:
    inputs.number(request.BUDGET, "Stock budget", None, "The most that all stock may be worth.")
    run_settings.panel(obj, more=_more)
inputs.stop_if_faulty()
settings, given = run_settings.current(obj), state.workspace().inputs
asked = request.request_of(settings, given)

head = st.container(key="plan-head")
with head:
    whole = jobs.result(
        "plan", (obj.digest, asked), lambda control: request.whole_plan(obj, asked, control),
        "Planning",
    )  # fmt: skip
if whole is None:
    st.stop()
places = request.ticked(whole, given)
title, tab = layout.tabs("plan", [_TO_DO, "Swaps and stock"])
# The list keeps its place while a tick's effect is simulated.
with tab:
    if title == _TO_DO and whole.packages:
        actions.package_list(whole, places)
with head:
    found = jobs.result(
        "ticked plan", (obj.digest, asked, places),
        partial(request.chosen_plan, obj, whole, places), "Simulating",
    )  # fmt: skip
    if found is None:
        st.stop()
    chosen, fresh = found
    later = Later(
        "plan ranges", (obj.digest, asked, places), partial(request.likely_pair, obj, chosen),
        wanted=words.is_unsure(chosen),
    )  # fmt: skip
    later.show(partial(_headline, whole, chosen))
    layout.warnings(words.broken_limits(asked, whole, chosen))
    cautions = [*default_cautions(obj), *whole.warnings]
    layout.basis(words.basis(obj, chosen), cautions, words.confirmation(chosen, fresh))
    if whole.lacking and (
        folded := layout.folded("Fill in the blanks that kept changes from being tried")
    ):
        with folded:
            blanks.blanks_form(obj, whole.lacking)
with tab:
    if title != _TO_DO:
        _swaps_and_stock(obj, chosen)
    for name, table in words.tables(chosen).items():
        if name != words.PACKAGES and title == _TO_DO:
            grids.folded(name, table, digits=None, help=words.HELP[name])
with st.sidebar:
    actions.buttons(obj, chosen)
likely = later.wait()
with tab:
    plan_note(obj)
if obj.rows > request.MOST_ROWS_UNASKED:
    keep_for_report(report.section(obj, asked, whole, chosen, fresh, likely or ()))
