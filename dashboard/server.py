"""Starts the web server."""

import gc
import signal
import socket
import sys
import threading
import time
import tomllib
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from streamlit import net_util

from dashboard.visit import database, login
from dashboard.visit.cookie import VisitorCookie
from engine import simulation
from engine.errors import InputError, Problem

_PACKAGE = Path(__file__).parent
_FIRST_PAGE_NEEDS = (
    "dashboard.sidebar",
    "dashboard.topics.common.missing_data",
    "dashboard.topics.object.editing.editor",
    *(f"dashboard.topics.object.importing.{name}" for name in ("upload", "field_data", "join")),
)
_HEAD_START_SECONDS, _DRAWING_SECONDS = 5, 1.5

first_page_drawn = threading.Event()


def serve(host: str, port: int | None, data_dir: Path, required: login.Login | None = None) -> None:
    _check_address(host, port)
    if trouble := database.use_folder(data_dir).trouble:
        print(trouble, file=sys.stderr)
    print(f"Saved studies and drafts are kept in {data_dir}", file=sys.stderr)
    # After each numpy call a thread waits this long for a busy one; the usual 5 ms starve it.
    # Windows waits whole milliseconds, so that a thread which asked for less would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)
    # Each page makes many thousands of short-lived objects, few of them in cycles.
    gc.set_threshold(20_000, 5, 10)
    # Streamlit would ask a site on the internet for this when a request has a foreign origin.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    # The web server raises the signal again when it has stopped. Unhandled, that would skip the
    # exit handlers, which write the last drafts and free the children's semaphores.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    config = _settings() | {
        "server.address": host,
        "browser.serverAddress": socket.gethostname() if host in ("0.0.0.0", "::") else host,
    }
    if port is not None:
        config["server.port"] = port
    middleware = [Middleware(VisitorCookie)]
    if required:
        login.use(required)
        middleware.insert(0, Middleware(login.LoginRequired, required))
    app = st.App(_PACKAGE / "app.py", lifespan=_lifespan, middleware=middleware)
    app.run(config=config)


def _settings() -> dict[str, Any]:
    """From the package, or the top of a checkout. Streamlit's defaults are never fallen back on."""
    home = _PACKAGE if (_PACKAGE / ".streamlit").is_dir() else _PACKAGE.parent
    path = home / ".streamlit" / "config.toml"
    try:
        return _dotted(tomllib.loads(path.read_text("utf-8")))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path} ({error}). Install Reliatree again.") from None


def _dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in table.items():
        is_table = isinstance(value, dict)
        flat |= _dotted(value, f"{prefix}{name}.") if is_table else {prefix + name: value}
    return flat


def _check_address(host: str, port: int | None) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        message = f"Cannot listen on {host}, port {port or 8501} ({error}). Choose another."
        raise InputError(Problem(message, "--host or --port")) from None


@asynccontextmanager
async def _lifespan(_app: st.App) -> AsyncIterator[None]:
    # The first page's figures need this kernel, and a first start has to compile it.
    threading.Thread(target=simulation.compile_kernel, args=(None, "plant"), daemon=True).start()
    threading.Thread(target=_warm_up, daemon=True).start()
    yield
    import_module("dashboard.running.board").BOARD.close()


def _load_first_page() -> None:
    for module in _FIRST_PAGE_NEEDS:
        import_module(module)


def _warm_up() -> None:
    """Loads the first page's modules while the browser starts, then readies all the rest."""
    _load_first_page()
    first_page_drawn.wait(_HEAD_START_SECONDS)
    # A browser on this machine is still drawing it.
    time.sleep(_DRAWING_SECONDS)
    children = import_module("dashboard.running.board").BOARD.children
    # An upload needs a child before the simulator is there.
    children.keep_a_spare(_load_first_page)
    simulation.compile_kernel()
    children.keep_a_spare(import_module("dashboard.report.warm_up").warm_up)
    # The libraries' million objects never die, and need not be searched for garbage again.
    gc.freeze()
