"""The dialog that makes the report and the workbook, and hands over the study."""

import hashlib
from collections.abc import Hashable, Sequence
from importlib import import_module

import streamlit as st

from dashboard.topics.common.section_view import sections_seen
from dashboard.visit.state import Visit
from dashboard.widgets import grids, layout
from dashboard.widgets.section import Section
from dashboard.work import jobs
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment

# The kinds of file that were asked for, while the dialog is open.
_ASKED = "exports asked"
_EXPORTS = {
    "html": ("report", "One page for a manager, then every page's charts. Opens offline."),
    "xlsx": ("workbook", "A summary and the tables in full. Upload it again to carry on."),
}


def open_it() -> None:
    st.session_state[_ASKED] = set()


def show_if_open(visit: Visit) -> None:
    """A job that ends reruns the whole page, which would close an ordinary dialog."""
    if _ASKED in st.session_state:
        _dialog(visit)


def _close() -> None:
    st.session_state.pop(_ASKED, None)


@st.dialog("Take it away", width="medium", on_dismiss=_close)
def _dialog(visit: Visit) -> None:
    work = visit.workspace
    study, obj = work.to_study(), work.sheet.obj
    if obj is None:
        st.warning("The table has problems, so there are no results to export yet.")
    else:
        more = sections_seen(work)
        for kind in _EXPORTS:
            with st.container():
                _offer(kind, obj, study, more, (work.fingerprint(), _digest(more)))
    layout.note("The equipment, settings and what-ifs alone, for programs and the command line.")
    cells = study.table.size + sum(scenario.obj.table.size for scenario in study.scenarios)
    grids.download(study.title, "json", study.to_bytes, "Study (JSON)", cells=cells)


def _offer(kind: str, obj: Equipment, study: Study, more: list[Section], key: Hashable) -> None:
    name, about = _EXPORTS[kind]
    layout.note(about)
    asked = st.session_state.get(_ASKED, set())
    if kind not in asked:
        if st.button(f"Make the {name} ({kind.upper()})", icon=":material/description:"):
            asked.add(kind)
            jobs.forget_cancellation(name)
            st.rerun()
        return

    def make(control: Control) -> bytes:
        # Imported here: it brings in every analysis, and the renderer.
        exports = import_module("dashboard.report.exports")
        write = exports.html_report if kind == "html" else exports.workbook
        return write(obj, study, more, control)

    if data := jobs.result(name, key, make, f"Making the {name}", apart=True):
        grids.download(study.title, kind, lambda: data, f"Download the {name}", primary=True)


def _digest(sections: Sequence[Section]) -> str:
    content = [
        (s.title, s.sentence, s.figures, s.notes, [table.to_csv() for table in s.tables.values()])
        for s in sections
    ]
    return hashlib.sha256(repr(content).encode()).hexdigest()
