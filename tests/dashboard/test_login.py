"""Which requests the proxy's header lets in."""

import pytest

from dashboard.visit.login import login_from
from engine import InputError


def refusal(peer, *users, proxies=()):
    scope = {"client": peer and (peer, 50000), "headers": [(b"x-user", user) for user in users]}
    return login_from("X-User", proxies).refusal(scope)


@pytest.mark.parametrize("peer", ["127.0.0.1", "::1", "::ffff:127.0.0.1"])
@pytest.mark.parametrize("user", [b"ann", "Zoë".encode(), "Zoë".encode("latin-1"), rb"CORP\ann"])
def test_one_user_from_the_proxy_passes(peer, user):
    assert refusal(peer, user) == ""


@pytest.mark.parametrize("users", [[], [b""], [b" "], [b"ann", b"bob"], [b"a\x01"], [b"a" * 300]])
def test_anything_but_one_user_is_refused(users):
    assert "--user-header" in refusal("127.0.0.1", *users)


def test_the_header_counts_only_from_the_proxy():
    for peer in ("192.0.2.1", "127.0.0.2", "a socket", None):
        assert "--proxy-address" in refusal(peer, b"ann")
    assert refusal("192.0.2.1", b"ann", proxies=["192.0.2.0/28"]) == ""
    assert refusal("127.0.0.1", b"ann", proxies=["192.0.2.0/28"])


@pytest.mark.parametrize(
    ("header", "proxies"), [("", []), ("X User:", []), ("X-User", ["proxy"]), (None, ["::1"])]
)
def test_options_that_cannot_work_are_refused(header, proxies):
    with pytest.raises(InputError, match=r"^--"):
        login_from(header, proxies)
