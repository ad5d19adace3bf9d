"""Two people share, revise and compare a study, and a third is kept out."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server


def save(visitor, share=False, **boxes):
    """The link, and all that the dialog says."""
    visitor.click("Save")
    labels = {"name": "Name of the study", "note": "Note", "author": "Your name"}
    for box, text in boxes.items():
        visitor.dialog.get_by_role("textbox", name=labels[box]).fill(text)
    if share:
        visitor.press("Share with the team")
    visitor.click("Save and get a link")
    found = visitor.dialog.locator("code").inner_text(), visitor.dialog.inner_text()
    visitor.dialog.get_by_role("button", name="Close").click()
    visitor.settle()
    return found


def listed(visitor):
    visitor.go("Library")
    expect(visitor.main).not_to_contain_text("Figures to follow")
    return visitor.main.locator("[class*=st-key-card-] strong").all_inner_texts()


@pytest.mark.slow
def test_two_share_revise_and_compare_and_a_third_is_kept_out(arrive, tmp_path):
    with Server(tmp_path) as server:
        ann = arrive(f"{server.url}/?sample=hierarchy")
        private, _ = save(ann, name="Secret", author="Ann")
        ann.tree.type("Part 111", "Mean life, h", "900")
        assert "version 2" in save(ann, note="Confidential")[1]
        ann.visit(f"{server.url}/?sample=hierarchy")
        first_figures = ann.figures()
        first, _ = save(ann, share=True, name="Pumps", note="For the budget")

        bob = arrive(server.url)
        assert listed(bob) == ["Pumps"] and bob.figures() == first_figures[:4]
        expect(bob.main).to_contain_text("by Ann (unverified)")
        bob.click("Open")
        bob.tree.type("Part 111", "Mean life, h", "1234")
        bobs_figures = bob.figures()
        ann.tree.type("Part 13", "Mean life, h", "4321")
        second, said = save(bob, note="From the field", author="Bob")
        assert "version 2" in said and "While you worked" not in said
        _, said = save(ann)
        assert "Saved as version 3" in said and "version 2 by Bob (unverified)" in said

        assert listed(ann) == ["Pumps", "Secret"]
        ann.type("Search", "bob FIELD")
        assert listed(ann) == ["Pumps"]
        ann.click("What changed")
        assert ann.answer().startswith('"Version 3" against "Version 1": ')
        told = ann.main.get_by_role("listitem")
        expect(told).to_have_count(1)
        expect(told).to_contain_text("Mean life of Part 13 (13): from")
        ann.select("From", "From version 2")
        expect(told).to_have_count(2)
        expect(told.first).to_contain_text("Part 111 (111): from 1234 h to")

        # Without --user-header, naming oneself in a header is worth nothing.
        cat = arrive(server.url)
        cat.context.set_extra_http_headers({"X-Remote-User": "Ann"})
        for link, figures in ((first, first_figures), (second, bobs_figures)):
            cat.visit(link)
            assert cat.figures() == figures
            expect(cat.main).to_contain_text("version 3 was saved by Ann (unverified)")
        assert listed(cat) == ["Pumps"]
        expect(cat.main.get_by_role("button", name="Manage")).to_have_count(0)
        cat.visit(private)
        expect(cat.main).to_contain_text("The study is private")
        cat.tree.type("Part 111", "Mean life, h", "1")
        assert "version 1" in save(cat, name="Cat's own")[1]
        assert listed(cat) == ["Cat's own", "Pumps", "Secret"]
        expect(cat.main).not_to_contain_text("Confidential")

        ann.click("All studies")
        ann.type("Search", "Pumps")
        ann.click("Manage")
        ann.type("Name of the study", "Pumps 2027")
        ann.click("Stop sharing")
        ann.visit(server.url)
        assert listed(ann) == ["Pumps 2027", "Secret"]
        expect(ann.main).to_contain_text("Version 2 by Ann")
        assert listed(arrive(server.url)) == []
    assert "Traceback" not in server.log.read_text()
