"""The app without a browser, and a walk through all of its pages."""

import hashlib

from streamlit.testing.v1 import AppTest

from dashboard.visit.state import Visit
from dashboard.visit.workspace import workspace_of
from tests.support import ROOT

PAGES = sorted(path.parent.name for path in (ROOT / "dashboard" / "topics").glob("*/page.py"))
_SECRET = "secret"
OWNER = hashlib.sha256(_SECRET.encode()).hexdigest()


def app_for(study=None, address=()):
    """With no study, the visitor arrives at `address` as a browser would."""
    app = AppTest.from_file(str(ROOT / "dashboard" / "app.py"), default_timeout=120)
    app.session_state["cookieless_visitor"] = _SECRET
    app.query_params.update(address)
    if study:
        app.session_state["visit"] = Visit(workspace_of(study), OWNER)
    return app.run()


def unfold(app):
    """Opens all that waits behind a click on the page itself."""
    for _depth in range(2):
        for fold in app.main.expander:
            app.session_state[f"folded {fold.label}"] = True
        app.run()
    return app


def every_tab(app):
    """Opens each in turn, and gives its page and title."""
    for page in PAGES:
        app.switch_page(f"topics/{page}/page.py").run()
        for place, title in enumerate([tab.label for tab in app.tabs] or [None]):
            if place:
                app.session_state[f"tabs {page}"] = title
                app.run()
            assert not app.exception, (page, title, app.exception[0].stack_trace)
            yield page, title


def alerts(app):
    """Without the marks that keep text from being read as Markdown."""
    text = " ".join(item.value for item in (*app.error, *app.warning, *app.info))
    return text.replace("\\", "").replace("\u2060", "")
