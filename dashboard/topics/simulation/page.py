"""How often does it fail, and for how long?"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.words import (
    MODE_TITLES,
    method_note,
    repair_policy_notes,
    result_figure,
    settings_note,
)
from dashboard.topics.simulation import plant_tabs, plant_words, words
from dashboard.topics.simulation.charts import flow_chart, shares_chart
from dashboard.widgets import grids, inputs, layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs, results
from engine.model import Equipment
from engine.renewal import Solution
from engine.simulation import Simulation

_FLOW, _WORST, _SPARES = "Failure flow", "Worst contributors", "Spares"
_WIDTHS = (5, 4)
_NO_RESULT = "The simulation has no result yet."


def _headline(
    shown: Mapping[str, Solution | Simulation], exact: dict[str, Solution | str]
) -> dict[str, DeltaGenerator]:
    """Gives the places, by mode, where an exact answer's check belongs."""
    checks = {}
    layout.answer(words.sentence(shown))
    for column, (mode, title) in zip(st.columns(2), MODE_TITLES.items(), strict=True):
        with column.container(border=True, gap="xxsmall", height="stretch"):
            st.markdown(f"**{title}**")
            result = shown[mode]
            figures = [result_figure(result, name) for name in words.HEADLINE]
            if isinstance(result, Solution):
                figures = [replace(figure, note="") for figure in figures]
            layout.figures(figures[:2], _WIDTHS)
            layout.figures(figures[2:], _WIDTHS)
            if isinstance(result, Solution):
                checks[mode] = st.container()
            else:
                layout.note(f"Simulated, because {exact[mode]}. {method_note(result)}")
    layout.warnings(line for result in shown.values() for line in result.warnings)
    return checks


def _details(
    obj: Equipment, exact: dict[str, Solution | str], simulated: words.Simulations
) -> None:
    tab, body = layout.tabs("simulation", [_FLOW, _WORST, _SPARES])
    with body:
        if tab == _FLOW:
            flow = words.flow_table(simulated)
            layout.chart(flow_chart(words.with_mode_titles(flow)), "The failure flow over time")
            grids.show("Results", words.results_table(exact, simulated), digits=None)
            grids.show("Failure flow", flow, words.FLOW, digits=3)
        elif tab == _WORST:
            thin = words.is_thin(simulated)
            with st.container(horizontal=True, gap="large"):
                share = inputs.choice("contribution", "Rank by", words.SHARES, "downtime_share")
                level = inputs.choice(
                    "contributor", "Show", words.LEVELS, "top" if thin else "part"
                )
            title, tree = words.BY_ROW[share], obj.tree if level == "top" else None
            layout.chart(shares_chart(words.top_shares(simulated, share, tree), title), title)
            if thin:
                layout.note(words.THIN)
            grids.show(
                "Contributions", words.contributors(simulated, share), words.BY_ROW, digits=3,
                help="Means for one object over the horizon, with all of a row's copies together.",
            )  # fmt: skip
        else:
            layout.note(
                "For each unit, the spares that are enough for one object's repairs over the "
                "horizon in at least 95% of cases, rounded to the safe side."
            )
            grids.show("Spares", words.spares_table(simulated), words.SPARES, digits=3)


obj = layout.require_object()
missing_data.require_lives_and_times(obj)
with st.sidebar:
    if run_settings.is_plant():
        run_settings.abreast("downtime_cost", "crews")
        run_settings.abreast("start_age", "target")
        run_settings.strategy(obj)
        shown = ("downtime_cost", "crews", "start_age", "target")
        run_settings.more(obj, "horizon", "rule", shown=shown)
    else:
        inputs.setting("horizon")
        inputs.setting("rule")
        run_settings.group_repair(obj)
        run_settings.strategy(obj)
    run_settings.accuracy()
inputs.stop_if_faulty()
settings = run_settings.current(obj)
key = (obj.digest, settings)

head, progress = st.container(), st.container()
if settings.model == "plant":
    with progress:
        runs = jobs.result("answers", key, partial(results.best_modes, obj, settings), "Simulating")
    with head:
        if runs:
            plant_tabs.headline(runs)
        else:
            layout.answer(_NO_RESULT)
    layout.note(" ".join([settings_note(settings, mode=False), *plant_words.basis(runs or {})]))
    if runs:
        plant_tabs.details(obj, settings, runs)
        remark = partial(results.beta_note, obj, replace(settings, mode="a"))
        if note := jobs.result("usual beta", key, remark, "Trying a common cause"):
            st.info(plain(note))
    st.stop()

with progress:
    exact = jobs.result("exact", key, lambda c: results.exact_modes(obj, settings, c), "Solving")
solved = {mode: found for mode, found in (exact or {}).items() if isinstance(found, Solution)}
checks = {}
if all_solved := len(solved) == len(MODE_TITLES):
    # An exact answer is not held back for its check.
    with head:
        checks = _headline(solved, {})
simulated = None
if exact:
    with progress:
        simulated = jobs.result(
            "modes", key, partial(results.simulated_modes, obj, settings), "Simulating"
        )
with head:
    if exact and simulated and not all_solved:
        checks = _headline({**simulated, **solved}, exact)
    elif not all_solved:
        layout.answer(_NO_RESULT)
for mode, place in checks.items():
    with place:
        layout.note(words.check_note(solved[mode], (simulated or {}).get(mode)))
layout.note(" ".join([settings_note(settings, mode=False), *repair_policy_notes(obj, settings)]))
if exact and simulated:
    _details(obj, exact, simulated)
