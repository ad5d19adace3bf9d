"""The study's name and the ways to save it and take it away."""

from urllib.parse import urlsplit

import streamlit as st

from dashboard.report import dialog
from dashboard.visit.state import Visit
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.errors import InputError, shorten


def study_panel(visit: Visit) -> None:
    st.markdown(f"**{plain(shorten(visit.workspace.title))}**")
    with st.container(horizontal=True, gap="small"):
        saved = visit.saved_token is not None
        icon = ":material/check:" if saved else ":material/link:"
        if st.button("Saved" if saved else "Save", icon=icon, key="save", width="stretch"):
            _save_dialog(visit)
        if st.button("Export", icon=":material/download:", key="export", width="stretch"):
            dialog.open_it()
    dialog.show_if_open(visit)


@st.dialog("Save and share", width="medium", on_dismiss="rerun")
def _save_dialog(visit: Visit) -> None:
    try:
        if visit.saved_token is None:
            _offer_save(visit)
        if token := visit.saved_token:
            st.success("Saved. This link opens exactly this study, for anyone who has it.")
            st.code(_link(token), language=None, wrap_lines=True)
            if urlsplit(_link(token)).hostname in ("127.0.0.1", "localhost", "::1"):
                layout.note(
                    "This address works on this computer only. For colleagues, export the study, "
                    "or start the server with --host 0.0.0.0 and open it by the computer's name."
                )
    except InputError as error:
        layout.problems(error)


def _offer_save(visit: Visit) -> None:
    slot = st.empty()
    with slot.form("save study", border=False):
        title = st.text_input("Name of the study", visit.workspace.title, max_chars=200)
        layout.note(
            "Stores the object, the settings and the what-ifs. A saved study never changes: "
            "later edits, yours or a colleague's, make a new one."
        )
        pressed = st.form_submit_button("Save and get a link", type="primary")
    if pressed:
        visit.workspace.title = title.strip() or visit.workspace.title
        visit.save()
        visit.keep_draft()
        slot.empty()


def _link(token: str) -> str:
    """To the page that is on screen, at the address by which this visitor reaches the server."""
    address = urlsplit(st.context.url or "")
    return address._replace(path=address.path or "/", query=f"study={token}").geturl()
