"""What should we swap, stock and renew?"""

from dataclasses import replace

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.section_view import keep_for_report
from dashboard.topics.common.tree_view import tree_panel
from dashboard.topics.plan import actions, blanks, report, request, words
from dashboard.visit import state
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs
from engine.decisions import Scenario
from engine.model import Equipment
from engine.planning import Plan

_VARY = {
    "all": "Swaps, stocks and renewals",
    "swap": "Only what is swapped",
    "stock": "Only the stocks",
    "renew_every": "Only the renewals",
}


def _ticked(
    obj: Equipment, asked: request.Request, whole: Plan, places: tuple[int, ...]
) -> Plan | None:
    if len(places) == len(whole.actions):
        return whole
    return jobs.result(
        "ticked plan", (obj.digest, asked, places),
        lambda control: request.chosen_plan(obj, whole, places, control), "Simulating",
    )  # fmt: skip


def _details(obj: Equipment, chosen: Plan) -> None:
    titles = [words.CURVE] * (len(chosen.stock_curve) > 1) + [words.SWAPS]
    titles += [words.SPARES] * bool(len(chosen.spares)) + [words.RENEWALS] * bool(
        len(chosen.renewals)
    )
    title, tab = layout.tabs("plan", titles)
    with tab:
        if title == words.CURVE:
            chart = words.curve_chart(words.curve_points(obj, chosen), chosen.settings.currency)
            layout.chart(chart, "Hours lost against the value of the stock")
            layout.note(words.CURVE_NOTE)
        elif title == words.SWAPS:
            tree_panel(chosen.obj, chosen.settings.rule, today=obj)
        elif title == words.SPARES:
            help = "Planned renewals take nothing from the shelf: their parts are ordered ahead."
            grids.show(title, words.spares(chosen), digits=None, help=help)
        else:
            help = "Each copy is renewed once it has run this long since it was last new."
            grids.show(title, words.renewals(chosen), digits=None, help=help)


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
if not run_settings.is_plant():
    layout.answer("A plan needs crews, spares and prices, which only the plant model has.")
    with st.container(horizontal=True):
        st.button("Use the plant model", on_click=inputs.put, args=("model", "plant"))
        layout.offer_sample("pumping_station")
    st.stop()

with st.sidebar:
    run_settings.abreast("downtime_cost", "crews")
    left, right = st.columns(2, gap="small")
    with left:
        inputs.number(request.BUDGET, "Stock budget", None, "The most that all stock may be worth.")
    with right:
        help = "The least share of time up that you accept, such as 99.9%."
        inputs.number(request.FLOOR, "Least time up", None, help, high=1)
    inputs.choice(request.VARY, "The plan may change", _VARY, "all", dropdown=True)
    run_settings.strategy(obj)
    run_settings.more(obj, "horizon", "mode", "rule", shown=("downtime_cost", "crews"))
    run_settings.accuracy()
inputs.stop_if_faulty()
settings, given = run_settings.current(obj), state.workspace().inputs
asked = request.request_of(settings, given)

head = st.container()
with head:
    whole = jobs.result(
        "plan", (obj.digest, asked), lambda control: request.whole_plan(obj, asked, control),
        "Planning",
    )  # fmt: skip
if whole is None:
    st.stop()
places = request.ticked(whole, given)
if whole.actions:
    actions.action_list(whole, places)
with head:
    chosen = _ticked(obj, asked, whole, places)
    if chosen is None:
        st.stop()
    layout.answer(words.sentence(whole, chosen))
    layout.note(words.note(chosen))
actions.buttons(
    Scenario("Today", obj, replace(settings, crews=whole.before.settings.crews)), chosen
)
_details(obj, chosen)
layout.warnings(whole.warnings)
if whole.lacking:
    blanks.fill_form(obj, whole.lacking)
if obj.rows > report.MOST_ROWS_UNASKED:
    keep_for_report(report.section(obj, whole, chosen))
