"""How often does it fail, and for how long?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, plant_only, run_settings
from dashboard.topics.common.figures import Rough
from dashboard.topics.common.ranges import Later
from dashboard.topics.common.rough import refined, rough
from dashboard.topics.common.words import MODE_TITLES, default_cautions
from dashboard.topics.simulation import tabs, words
from dashboard.widgets import inputs, layout
from dashboard.work import jobs, results
from engine.settings import MODES
from engine.simulation import is_uncertain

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
modes = words.distinct(obj, dict.fromkeys(MODES), settings.rule)


def _guess() -> dict[str, Rough] | None:
    found = {mode: guess for mode in modes if (guess := rough(obj, replace(settings, mode=mode)))}
    return found if len(found) == len(modes) else None


def _headline(told: words.Told | None) -> None:
    with place():
        if told is None:
            layout.answer("There is no result yet.")
            return
        layout.answer(words.sentence(told, settings, machines))
        for column, mode in zip(st.columns(len(told), gap="xsmall"), told, strict=True):
            with column.container(border=True, gap="xxsmall"):
                st.markdown(f"**{MODE_TITLES[mode] if len(told) > 1 else words.SAME_MODES}**")
                layout.figures(words.figures(told, mode, settings))
                layout.note(words.further(told, mode, settings, machines))


head = st.container()
with head, st.container(key="two-modes" if len(modes) > 1 else None):
    place = layout.place()
with st.container():
    found = refined("answers", key, partial(results.best_modes, obj, settings), _guess, _headline)
if not found:
    st.stop()
answers = {mode: found[mode] for mode in modes}
later = Later(
    "ranges", key, partial(results.likely_modes, obj, settings),
    wanted=is_uncertain(obj.tree, settings),
)  # fmt: skip
with head:
    later.show_in_place(lambda likely: _headline(words.with_doubt(obj, answers, likely)))
    cautions = [*default_cautions(obj), *words.cautions(answers)]
    layout.basis(words.basis(obj, answers), cautions, words.methods(answers))
    plant_only.offer_to_mend_supplies(obj)
tabs.draw(obj, settings, answers, later)
later.wait()
if settings.model == "plant":
    remark = partial(results.beta_note, obj, settings)
    if note := jobs.result("usual beta", key, remark, "Trying a common cause"):
        layout.note(note)
