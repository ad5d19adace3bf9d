"""The entry script: navigation, and what all pages share."""

from pathlib import Path

import streamlit as st

from dashboard import server, sidebar
from dashboard.running.turns import TURNS
from dashboard.topics.common import run_settings
from dashboard.visit import connection, state
from dashboard.widgets import inputs, layout
from dashboard.work import jobs
from engine import simulation

_HERE = Path(__file__).parent
# By address, which links rely on. The everyday path stands in the bar, in its order.
_PAGES = {
    "": {
        "object": "Equipment",
        "replacement": "Replacement",
        "simulation": "Losses",
        "plan": "Plan",
        "compare": "What if",
        "library": "Library",
    },
    "In depth": {
        "maintenance": "Service strategies",
        "structure": "Structure and first failure",
        "periodic": "Periodic service curves",
    },
}
# What sets these apart from the Plan, which says what to do.
_QUESTIONS = {
    "maintenance": "Which one rule suits all that is serviced? The Plan decides part by part.",
    "structure": "How likely is it to last with no failure at all, and which part decides that?",
    "periodic": "Does service keep the chance of working above a required level? For costs and "
    "downtime, see the Plan.",
}
_FOLLOW_THE_MODEL = ("object", "simulation", "maintenance", "plan", "compare")

st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide", initial_sidebar_state=290)
st.logo(str(_HERE / "logo.svg"), icon_image=str(_HERE / "icon.svg"), size="large")
st.html(_HERE / "style.css")
pages = {
    group: [
        st.Page(f"topics/{n}/page.py", title=title, url_path=n.replace("object", "first"))
        for n, title in titles.items()
    ]
    for group, titles in _PAGES.items()
}
# The first page is at "/" alone, so Streamlit would not find it by its name.
by_name = st.Page(
    lambda: st.switch_page(pages[""][0]), url_path="object", title="Equipment", visibility="hidden"
)
page = st.navigation(pages | {"": [*pages[""], by_name]}, position="top")


@st.fragment(run_every=2)
def _compiling_notice(model: str) -> None:
    if not simulation.is_compiled(model):
        layout.note("Preparing the simulator…")


visit = state.begin_run()
inputs.begin_run(page.url_path)
jobs.begin_run()
visit.keep_draft()
state.show_address()
with st.sidebar:
    sidebar.study_panel(visit)
    if question := _QUESTIONS.get(page.url_path):
        layout.note(question)
    if (page.url_path or "object") in _FOLLOW_THE_MODEL:
        inputs.setting("model")
        run_settings.prices()
with st.container(key="compiling", gap=None):
    connection.rerun_on_return()
    if not simulation.is_compiled(model := visit.workspace.inputs.get("model", "published")):
        _compiling_notice(model)
with st.container(key="notices"):
    layout.warnings(filter(None, (*visit.notices_on(page.url_path), visit.draft.fault)))
try:
    with TURNS.taken():
        page.run()
finally:
    server.first_page_drawn.set()
    visit.keep_draft()
