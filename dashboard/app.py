"""The entry script: navigation, and what all pages share."""

from pathlib import Path

import streamlit as st

from dashboard import server, sidebar
from dashboard.running.turns import TURNS
from dashboard.visit import connection, state
from dashboard.widgets import inputs, layout
from dashboard.work import jobs
from engine import simulation

_HERE = Path(__file__).parent
_PAGES = {
    "object": "Object",
    "replacement": "Replacement",
    "simulation": "Simulation",
    "maintenance": "Maintenance",
    "plan": "Plan",
    "structure": "Structure",
    "periodic": "Periodic service",
    "compare": "Compare",
    "library": "Library",
}
_FOLLOW_THE_MODEL = ("object", "simulation", "maintenance", "plan", "compare")

st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide", initial_sidebar_state=290)
st.logo(str(_HERE / "logo.svg"), icon_image=str(_HERE / "icon.svg"), size="large")
st.html(_HERE / "style.css")
page = st.navigation(
    [st.Page(f"topics/{n}/page.py", title=title, url_path=n) for n, title in _PAGES.items()],
    position="top",
)


@st.fragment(run_every=2)
def _compiling_notice() -> None:
    if not simulation.is_compiled():
        layout.note("Preparing the simulator…")


visit = state.visit()
inputs.begin_run(page.url_path)
jobs.begin_run()
visit.keep_draft()
state.show_address()
with st.sidebar:
    sidebar.study_panel(visit)
    if (page.url_path or "object") in _FOLLOW_THE_MODEL:
        inputs.setting("model")
with st.container(key="compiling", gap=None):
    connection.rerun_on_return()
    if not simulation.is_compiled():
        _compiling_notice()
with st.container(key="notices"):
    layout.warnings(filter(None, (*visit.notices_on(page.url_path), visit.draft.fault)))
try:
    with TURNS.taken():
        page.run()
finally:
    server.first_page_drawn.set()
    visit.keep_draft()
