"""What the server holds for a tab outside its state: the connection, and uploaded files."""

from collections.abc import Callable

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx


def probe() -> Callable[[], bool]:
    """Tells any thread whether this tab is still open.

    Its polling would not do: a browser all but stops the timers of a tab in the background.
    """
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    server, tab = runtime.get_instance(), context.session_id
    return lambda: server.is_active_session(tab)


@st.fragment(run_every="1h")
def rerun_on_return() -> None:
    """Has the browser run the page again when a lost connection is back.

    It does so only for a page that polls. Without that run, a server that has forgotten the tab
    knows none of its widgets, and drops the first thing that is entered.
    """
