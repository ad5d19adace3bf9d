"""Tells browsers apart by a random cookie, so that drafts and studies have an owner."""

import hashlib
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_COOKIE = "reliatree_visitor"
_LONGEST_ALLOWED = 400 * 86400


class VisitorCookie:
    """Sets the cookie, or prolongs it, whenever a page is served."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope) if scope["type"] == "http" else None
        if request is None or "text/html" not in request.headers.get("accept", ""):
            await self._app(scope, receive, send)
            return
        secret = request.cookies.get(_COOKIE, "")
        if not (secret.isascii() and secret.isalnum()):
            secret = secrets.token_hex(24)
        cookie = f"{_COOKIE}={secret}; Max-Age={_LONGEST_ALLOWED}; Path=/; HttpOnly; SameSite=Lax"

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        await self._app(scope, receive, send_with_cookie)


def browser_id() -> str:
    """A hash, so that a copy of the database lets nobody pose as an owner."""
    secret = st.context.cookies.get(_COOKIE)
    if not isinstance(secret, str) or not secret:
        secret = st.session_state.setdefault("cookieless_visitor", secrets.token_hex(24))
    return hashlib.sha256(secret.encode()).hexdigest()
