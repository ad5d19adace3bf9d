"""The study's name and version, and the ways to save it and take it away."""

import streamlit as st

from dashboard.report import dialog
from dashboard.topics.library import saving
from dashboard.visit import state
from dashboard.visit.state import Visit
from dashboard.visit.storage.entries import Entry
from dashboard.widgets.markup import plain
from engine.errors import InputError, shorten


def study_panel(visit: Visit) -> None:
    st.markdown(f"**{plain(shorten(visit.workspace.title))}**")
    with st.container():
        _version(visit)
    with st.container(horizontal=True, gap="small"):
        saved = visit.saved_token is not None
        icon = ":material/check:" if saved else ":material/link:"
        if st.button("Saved" if saved else "Save", icon=icon, key="save", width="stretch"):
            saving.open_it(visit)
        if st.button("Export", icon=":material/download:", key="export", width="stretch"):
            dialog.open_it()
    saving.show_if_open(visit)
    dialog.show_if_open(visit)


def _version(visit: Visit) -> None:
    if not ((entry := visit.entry()) and (version := entry.version(visit.based_on))):
        return
    number = f"{version.number}" + f" of {entry.newest}" * (version.number < entry.newest)
    by = f"Version {number}" + f", by {version.author}" * bool(version.author)
    st.caption(plain(by if visit.saved_token else f"Changed since version {number}"))
    if (newest := entry.versions[0]) is not version:
        st.button(
            f"Open version {newest.number}", icon=":material/update:", width="stretch",
            on_click=_open_newest, args=(visit, entry),
            help="Any unsaved changes stay in the Library, as a draft.",
        )  # fmt: skip


def _open_newest(visit: Visit, entry: Entry) -> None:
    try:
        state.open_version(entry, entry.versions[0])
    except InputError as error:
        visit.notice = str(error)
