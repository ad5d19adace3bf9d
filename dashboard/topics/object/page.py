"""What is it made of?"""

from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, plant_only, run_settings
from dashboard.topics.common.figures import Rough
from dashboard.topics.common.ranges import Later
from dashboard.topics.common.rough import refined, rough
from dashboard.topics.common.words import (
    assumptions,
    default_cautions,
    doubts,
    in_a_line,
    method_note,
    method_of,
)
from dashboard.topics.object import words
from dashboard.topics.object.editing.editor import editor
from dashboard.topics.object.importing.field_data import field_data_panel
from dashboard.topics.object.importing.join import join_panel
from dashboard.topics.object.importing.upload import import_step, upload_control
from dashboard.topics.object.problems import doubt_question, problems_head
from dashboard.visit import state
from dashboard.visit.chosen_settings import NEW_WORK
from dashboard.widgets import grids, inputs, layout
from dashboard.work import results
from engine.errors import InputError
from engine.model import Equipment, make_table
from engine.renewal import Solution
from engine.simulation import Likely, Simulation, is_uncertain
from engine.tables import object_bytes, template_bytes
from sample_objects import SAMPLES

_TABLE, _JOIN, _FIT = "Editor", "Join a second table", "Fit field data"


def _open_sample() -> None:
    if name := st.session_state["sample"]:
        state.open_sample(name)
        st.session_state["sample's page"] = SAMPLES[name].page
    st.session_state["sample"] = None


def _start_afresh() -> None:
    cells = {
        "id": ["object", "P1"],
        "parent": ["", "object"],
        "name": ["My equipment", "First part"],
    }
    state.workspace().open("My equipment", make_table(cells), NEW_WORK)
    layout.open_tab("object", _TABLE)


def _headline(obj: Equipment) -> Later[Likely] | None:
    if not obj.tree.can_fail.any():
        layout.answer(words.sentence(obj))
        layout.basis(
            "No part has a mean life, so only Structure has a result to show", obj.warnings
        )
        return None
    if error := missing_data.missing_times(obj):
        problems_head(error, missing_data.times_sentence(obj, error))
        return None
    if plant_only.offer_plant_model(obj):
        return None
    inputs.stop_if_faulty()
    settings = run_settings.current(obj)
    key, top = (obj.digest, settings), st.container()
    with top:
        place = layout.place()

    def draw(result: Solution | Simulation | Rough | None, likely: Likely | None = None) -> None:
        with place():
            layout.answer(words.sentence(obj, result, likely))
            # A question takes the figures' place, so that the grid stays where it is.
            if result and not state.workspace().sheet.doubts:
                layout.figures(words.figures(obj, result, likely))

    result = refined(
        "object", key, partial(results.best, obj, settings), partial(rough, obj, settings), draw
    )
    later = Later(
        "object ranges", key, partial(results.likely, obj, settings),
        wanted=bool(result) and is_uncertain(obj.tree, settings),
    )  # fmt: skip
    with top:
        doubt_question()
        if result:
            later.show_in_place(partial(draw, result))
            line = in_a_line(assumptions(obj, settings, method_of([result])))
            layout.basis(
                line, [*default_cautions(obj), *obj.warnings, *doubts(result)], method_note(result)
            )
        plant_only.offer_to_mend_supplies(obj)
    return later


if page := st.session_state.pop("sample's page", ""):
    st.switch_page(f"topics/{page}/page.py")
with st.sidebar:
    st.selectbox(
        "Open a sample", SAMPLES, index=None, format_func=lambda name: SAMPLES[name].title,
        key="sample", on_change=_open_sample, placeholder="Choose one",
        help="\n\n".join(f"**{sample.title}**: {sample.about}" for sample in SAMPLES.values()),
    )  # fmt: skip
    upload_control()
    with st.container(horizontal=True, gap="small"):
        st.button("New", icon=":material/add:", on_click=_start_afresh, help="Start from nothing.")
        grids.download("Reliatree template", "xlsx", template_bytes, "Template")
if import_step():
    st.stop()

work = state.workspace()
# The editor comes first in time and keeps its place, so typing never waits for a result.
head = st.container(key="object-head")
tab, body = layout.tabs("object", [_TABLE, _JOIN, _FIT])
with body:
    if tab == _TABLE:
        grid = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            for kind in ("xlsx", "csv", "json"):
                content = partial(object_bytes, work.table, kind)
                grids.download(work.title, kind, content, cells=work.table.size)
        # After the downloads: once the grid hears that an edit is done, they hold it too.
        with grid:
            editor()
    else:
        {_JOIN: join_panel, _FIT: field_data_panel}[tab]()
later = None
with head:
    if isinstance(checked := work.sheet.checked, InputError):
        problems_head(checked)
    else:
        later = _headline(checked)
if later:
    later.wait()
