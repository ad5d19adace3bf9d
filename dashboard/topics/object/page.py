"""What is it made of?"""

from functools import partial

import streamlit as st

from dashboard.topics.common import missing_data, run_settings
from dashboard.topics.common.fill import fill_control
from dashboard.topics.common.tree_view import tree_panel
from dashboard.topics.common.words import method_note, settings_note
from dashboard.topics.object import words
from dashboard.topics.object.editing.editor import editor
from dashboard.topics.object.importing.field_data import field_data_panel
from dashboard.topics.object.importing.join import join_panel
from dashboard.topics.object.importing.upload import import_step, upload_control
from dashboard.visit import state
from dashboard.visit.chosen_settings import NEW_WORK
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs, results
from engine.errors import InputError
from engine.formatting import counted
from engine.model import Equipment, make_table
from engine.tables import object_bytes, template_bytes
from sample_objects import SAMPLES

_TABLE, _TREE, _JOIN, _FIT = "Table", "Tree", "Join a second table", "Fit field data"


def _open_sample() -> None:
    if name := st.session_state["sample"]:
        state.open_sample(name)
    st.session_state["sample"] = None


def _start_afresh() -> None:
    cells = {
        "id": ["object", "part"], "parent": ["", "object"], "name": ["My object", "First part"],
        "mean_life": ["", "10000"], "replace_time": ["", "1"],
    }  # fmt: skip
    state.workspace().open("My object", make_table(cells), NEW_WORK)


def _headline(obj: Equipment) -> None:
    if not obj.tree.can_fail.any():
        layout.answer(words.sentence(obj))
        layout.note("No part has a mean life, so only the Structure page has a result to show.")
        return
    if error := missing_data.missing_times(obj):
        if obj.tree.replaceable.any():
            layout.answer(missing_data.NO_TIMES)
            layout.problems(error)
        else:
            layout.answer(words.sentence(obj))
            layout.note("Structure and Periodic service have results. The rest needs swap times.")
        fill_control()
        return
    settings, top = run_settings.current(obj), st.container()
    result = jobs.result(
        "object", (obj.digest, settings), lambda c: results.best(obj, settings, c), "Simulating"
    )
    with top:
        layout.answer(words.sentence(obj, result))
        if result:
            layout.figures(words.figures(result))
            layout.note(f"{settings_note(settings)} {method_note(result)}")


with st.sidebar:
    st.selectbox(
        "Open a sample", SAMPLES, index=None, format_func=lambda name: SAMPLES[name].title,
        key="sample", on_change=_open_sample, placeholder="Choose one",
        help="\n\n".join(f"**{sample.title}**: {sample.about}" for sample in SAMPLES.values()),
    )  # fmt: skip
    upload_control()
    with st.container(horizontal=True, gap="small"):
        grids.download("Reliatree template", "xlsx", template_bytes, "Template")
        st.button("New", icon=":material/add:", on_click=_start_afresh, help="Start from nothing.")
if import_step():
    st.stop()

work = state.workspace()
table, checked = work.table, work.sheet.checked
# The editor comes first in time and keeps its place, so typing never waits for a result.
head = st.container(key="object-head")
tab, body = layout.tabs("object", [_TABLE, _TREE, _JOIN, _FIT])
with body:
    if tab == _TABLE:
        editor()
        with st.container(horizontal=True, vertical_alignment="center"):
            for kind in ("xlsx", "csv", "json"):
                grids.download(
                    work.title, kind, partial(object_bytes, table, kind), cells=table.size
                )
            if isinstance(checked, Equipment):
                layout.note(words.size_note(checked))
        if isinstance(checked, Equipment):
            layout.warnings(checked.warnings)
    elif tab == _TREE and isinstance(checked, Equipment):
        tree_panel(checked, inputs.get("rule", "time"))
    elif tab == _TREE:
        st.info("The tree is drawn once the table's problems are mended.")
    elif tab == _JOIN:
        join_panel()
    else:
        field_data_panel()
with head:
    if isinstance(checked, InputError):
        layout.answer(f"The table has {counted(len(checked.problems), 'problem')} to mend.")
        layout.problems(checked)
        fill_control()
    else:
        _headline(checked)
