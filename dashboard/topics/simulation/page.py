"""How often does it fail, and for how long?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, plant_only, run_settings
from dashboard.topics.common.words import MODE_TITLES, default_cautions
from dashboard.topics.simulation import tabs, words
from dashboard.widgets import inputs, layout
from dashboard.work import jobs, results

obj = layout.require_object()
missing_data.require_lives_and_times(obj)
first = ("downtime_cost", "crews", "start_age", "target")
if not run_settings.is_plant():
    first = ("horizon", "downtime_cost", "group_repair", "strategy")
with st.sidebar:
    run_settings.panel(obj, *first, without=("mode",))
inputs.stop_if_faulty()
settings = replace(run_settings.current(obj), mode="a")
key, machines = (obj.digest, settings), obj.tree.machines

head = st.container()
with st.container():
    answers = jobs.result("answers", key, partial(results.best_modes, obj, settings), "Simulating")
with head:
    layout.answer(words.sentence(answers, machines) if answers else "There is no result yet.")
    if not answers:
        st.stop()
    for column, mode in zip(st.columns(2, gap="xsmall"), answers, strict=True):
        with column.container(border=True, gap="xxsmall", key=f"mode-{mode}"):
            st.markdown(f"**{MODE_TITLES[mode]}**")
            layout.figures(words.figures(answers, mode))
            layout.note(words.further(answers, mode, machines))
    cautions = [*default_cautions(obj), *words.cautions(answers)]
    layout.basis(words.basis(obj, answers), cautions, words.methods(answers))
    plant_only.offer_to_mend_supplies(obj)
tabs.draw(obj, settings, answers)
if settings.model == "plant":
    remark = partial(results.beta_note, obj, settings)
    if note := jobs.result("usual beta", key, remark, "Trying a common cause"):
        layout.note(note)
