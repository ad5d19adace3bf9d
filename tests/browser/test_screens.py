"""Addresses, small screens, the dark, and paper."""

import io
import re

import pytest
from PIL import Image, ImageStat
from playwright.sync_api import expect

from tests.browser.driver import Visitor

pytestmark = pytest.mark.slow

# As released, with what each page leads with.
ADDRESSES = {
    "": "This equipment of 10 parts",
    "object": "This equipment of 10 parts",
    "replacement": "Every failure is mended",
    "simulation": "With units swapped",
    "maintenance": "Nothing is marked",
    "plan": "A plan needs",
    "structure": "Without repair",
    "periodic": "Serviced every",
    "compare": "Today it loses",
}
# Texts that are cut, or reach out of the page. What is made to scroll may do so.
CLIPPED = """main => {
    const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT), found = [];
    while (walker.nextNode()) {
        const node = walker.currentNode, holder = node.parentElement, range = new Range();
        if (holder.closest("[role=tablist], .st-key-drawing, style")) continue;
        range.selectNode(node);
        const text = range.getBoundingClientRect();
        if (!text.width || !holder.checkVisibility()) continue;
        let isCut = Boolean(holder.closest("svg")) && node.data.endsWith("…");
        for (let above = holder; above !== main.parentElement; above = above.parentElement) {
            const box = above.getBoundingClientRect();
            if (getComputedStyle(above).overflowX === "visible" || box.width <= 1) continue;
            isCut ||= text.right > box.right + 2 || text.left < box.left - 2;
        }
        if (isCut) found.push(node.data);
    }
    return found;
}"""


def test_released_addresses_open_their_page(visitor, server):
    for address, answer in ADDRESSES.items():
        visitor.visit(f"{server.url}/{address}?sample=hierarchy")
        assert visitor.answer().startswith(answer) and not visitor.dialog.count(), address
        assert visitor.page.url.endswith("?sample=hierarchy")
    visitor.type("Price of a lost hour", "700")
    draft = visitor.page.url.partition("?")[2]
    assert draft.startswith("draft=")
    for address in ("object", "simulation"):
        visitor.visit(f"{server.url}/{address}?{draft}")
        expect(visitor.main).to_contain_text("700 a lost hour")


@pytest.mark.parametrize(("width", "height"), [(853, 480), (390, 800)])
def test_no_label_or_figure_is_clipped(browser, server, width, height):
    visitor = Visitor(browser, server.url, height, width)
    for address in list(ADDRESSES)[1:]:
        visitor.visit(f"{server.url}/{address}")
        assert visitor.main.evaluate(CLIPPED) == [], address
    visitor.page.add_style_tag(content="[data-testid=stMetric] { width: 1rem; overflow: hidden }")
    assert visitor.main.evaluate(CLIPPED)
    visitor.context.close()


def test_a_dark_preference_reaches_the_editor_the_charts_and_the_logo(browser, server):
    visitor = Visitor(browser, f"{server.url}/?sample=hierarchy", color_scheme="dark")

    def is_light_on_dark(element):
        grey = ImageStat.Stat(Image.open(io.BytesIO(element.screenshot())).convert("L"))
        return grey.median[0] < 60 and grey.extrema[0][1] > 190

    assert is_light_on_dark(visitor.tree.root.locator(".scroller"))
    assert is_light_on_dark(visitor.page.get_by_test_id("stSidebarLogo"))
    for address in ("replacement", "periodic"):
        visitor.go(address)
        assert is_light_on_dark(visitor.main.locator("svg.marks").first), address
    visitor.context.close()


def test_the_report_prints_on_a_few_pages_and_no_section_needs_two(arrive, server):
    visitor = arrive(server.url)
    visitor.click("Export")
    report, paper = visitor.export("report").decode(), visitor.context.new_page()
    paper.set_content(report)
    assert 2 <= len(re.findall(rb"/Type /Page\b", paper.pdf(prefer_css_page_size=True))) <= 8
    # A4 within its margins.
    paper.emulate_media(media="print")
    paper.set_viewport_size({"width": 688, "height": 1016})
    sections = paper.locator("section").evaluate_all(
        "all => all.map(each => [each.offsetHeight, getComputedStyle(each).breakInside])"
    )
    assert all(height < 1016 and rule == "avoid" for height, rule in sections)
