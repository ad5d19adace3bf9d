"""How often does it fail, and for how long?"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, plant_only, run_settings
from dashboard.topics.common.ranges import Later
from dashboard.topics.common.words import MODE_TITLES, default_cautions
from dashboard.topics.simulation import tabs, words
from dashboard.widgets import inputs, layout
from dashboard.work import jobs, results
from engine.simulation import Likely, is_uncertain

obj = layout.require_object()
missing_data.require_lives_and_times(obj)
first = ("crews", "start_age", "target")
if not run_settings.is_plant():
    first = ("horizon", "group_repair", "strategy")
with st.sidebar:
    run_settings.panel(obj, *first, without=("mode",))
inputs.stop_if_faulty()
settings = replace(run_settings.current(obj), mode="a")
key, machines = (obj.digest, settings), obj.tree.machines

head = st.container()
with st.container():
    answers = jobs.result("answers", key, partial(results.best_modes, obj, settings), "Simulating")
if not answers:
    with head:
        layout.answer("There is no result yet.")
    st.stop()
answers = words.distinct(obj, answers, settings.rule)
later = Later(
    "ranges", key, partial(results.likely_modes, obj, settings),
    wanted=is_uncertain(obj.tree, settings),
)  # fmt: skip
told = partial(words.with_doubt, obj, answers)


def _mode(mode: str, likely: Mapping[str, Likely] | None) -> None:
    with st.container(gap="xxsmall"):
        layout.figures(words.figures(told(likely), mode, settings))
        layout.note(words.further(told(likely), mode, settings, machines))


with head:
    later.show(lambda likely: layout.answer(words.sentence(told(likely), settings, machines)))
    has_two = len(answers) > 1
    for column, mode in zip(st.columns(len(answers), gap="xsmall"), answers, strict=True):
        with column.container(border=True, gap="xxsmall", key=f"mode-{mode}" if has_two else None):
            st.markdown(f"**{MODE_TITLES[mode] if has_two else words.SAME_MODES}**")
            later.show(partial(_mode, mode))
    cautions = [*default_cautions(obj), *words.cautions(answers)]
    layout.basis(words.basis(obj, answers), cautions, words.methods(answers))
    plant_only.offer_to_mend_supplies(obj)
tabs.draw(obj, settings, answers, later)
later.wait()
if settings.model == "plant":
    remark = partial(results.beta_note, obj, settings)
    if note := jobs.result("usual beta", key, remark, "Trying a common cause"):
        layout.note(note)
