"""Takes a visitor's identity from a header that the company's proxy sets."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from dashboard.visit.storage.entries import LOGIN
from engine.errors import InputError, Problem, quoted

_LOOPBACK = ("127.0.0.1", "::1")
_LONGEST = 256
_NOT_THE_PROXY = (
    "Open Reliatree through your company's login. This request came from {}, which the server "
    "does not know as its proxy (--proxy-address)."
)
_NO_USER = (
    "Open Reliatree through your company's login. This request does not name one user in the "
    "header that the server expects (--user-header)."
)


@dataclass(frozen=True)
class Login:
    header: str
    proxies: tuple[IPv4Network | IPv6Network, ...]

    def refusal(self, scope: Scope) -> str:
        """Blank for a request that may pass."""
        peer = (scope.get("client") or ("an unknown address",))[0]
        if not self._is_proxy(peer):
            return _NOT_THE_PROXY.format(peer)
        return "" if _user(Headers(scope=scope).getlist(self.header)) else _NO_USER

    def _is_proxy(self, peer: str) -> bool:
        try:
            address = ip_address(peer)
        except ValueError:
            return False
        address = getattr(address, "ipv4_mapped", None) or address
        return any(address in network for network in self.proxies)


class LoginRequired:
    """Refuses whatever lacks the login: pages, uploads, downloads and the websocket."""

    def __init__(self, app: ASGIApp, login: Login) -> None:
        self._app, self._login = app, login

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] != "lifespan" and (refusal := self._login.refusal(scope)):
            is_http = scope["type"] == "http"
            answer = PlainTextResponse(refusal, 403) if is_http else WebSocketClose(1008)
        await answer(scope, receive, send)


_in_use: list[Login] = []


def login_from(header: str | None, proxies: Sequence[str] = ()) -> Login | None:
    if header is None:
        if proxies:
            raise InputError(Problem("It needs --user-header as well.", "--proxy-address"))
        return None
    if not re.fullmatch(r"[A-Za-z0-9_-]+", header):
        message = f"{quoted(header)} is no header's name. Give one such as X-Remote-User."
        raise InputError(Problem(message, "--user-header"))
    try:
        return Login(header, tuple(ip_network(proxy) for proxy in proxies or _LOOPBACK))
    except ValueError as error:
        message = f"{error}. Give an IP address such as 10.0.0.5, or a network such as 10.0.0.0/28."
        raise InputError(Problem(message, "--proxy-address")) from None


def use(login: Login) -> None:
    _in_use[:] = [login]
    # Else the web server would report the address in X-Forwarded-For as the peer's.
    os.environ["FORWARDED_ALLOW_IPS"] = ""


def is_required() -> bool:
    return bool(_in_use)


def person() -> str | None:
    """The id of whoever is logged in. None without a login, and once the tab has gone."""
    user = _user(st.context.headers.get_all(_in_use[0].header)) if _in_use else ""
    return LOGIN + user if user else None


def _user(values: Sequence[str]) -> str:
    """Of two values, one may be the browser's own, so neither counts."""
    if len(values) != 1:
        return ""
    try:
        user = values[0].encode("latin-1").decode()
    except UnicodeError:
        user = values[0]
    user = user.strip(" \t")
    return user if user.isprintable() and len(user) <= _LONGEST else ""
