import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Visitor, find_chromium, launch


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if find_chromium(playwright) is None:
            reason = "No Chromium: install it, run `playwright install chromium`, or set CHROMIUM."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def arrive(browser):
    """Opens an address in a new browser, and checks afterwards that it asked nothing outside."""
    visitors = []

    def new_visitor(url):
        visitors.append(Visitor(browser, url))
        return visitors[-1]

    yield new_visitor
    for visitor in visitors:
        visitor.context.close()
        assert visitor.outside_requests == []


@pytest.fixture
def visitor(arrive, server):
    """With the published object, whose figures are known and quick."""
    seen = len(server.log.read_text())
    yield arrive(f"{server.url}/?sample=hierarchy")
    assert "Traceback" not in server.log.read_text()[seen:]
