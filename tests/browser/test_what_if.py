import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server

pytestmark = pytest.mark.slow


def test_try_save_restart_share_and_adopt(arrive, tmp_path):
    with Server(tmp_path) as server:
        owner = arrive(f"{server.url}/compare?sample=hierarchy")
        today = owner.figures()
        owner.select("The change", "Set a swap time")
        owner.select("For", "Part 13")
        owner.click("Try it")
        answer, figures = owner.answer(), owner.figures()
        assert answer.startswith('"Part 13 swapped in 10 min" against "Today"')
        expect(owner.main).to_contain_text("✗ worse by 10%")
        expect(owner.main).to_contain_text("✓ better by")
        assert owner.table("The inputs that differ")[1][1:] == [
            "13",
            "Replacement time",
            "10",
            "10 min",
        ]
        assert owner.table("What is swapped differently (W)")[1][1:] == ["13", "1", "13"]

        stranger = arrive(owner.page.url)
        expect(stranger.main).to_contain_text("is somebody else's")
        owner.click("Save")
        owner.click("Save and get a link")
        link = owner.dialog.locator("code").inner_text()
        server.kill()
        server.start()

        colleague = arrive(link)
        assert (colleague.answer(), colleague.figures()) == (answer, figures)
        colleague.click("Adopt")
        assert colleague.answer().startswith("Today it loses") and colleague.figures() != today
        assert "study=" not in colleague.page.url

        owner.visit(link)
        owner.go("Object")
        assert owner.figures() == today
        owner.go("Library")
        owner.click("Manage")
        owner.press("Delete")
        owner.click("Delete it, and break its link")
        colleague.visit(link)
        expect(colleague.main).to_contain_text("No study has this link")
    assert "Traceback" not in server.log.read_text()


def test_the_levers_and_the_exports(visitor, arrive, server, tmp_path):
    visitor.go("Compare")
    visitor.click("Try it")
    answer = visitor.answer()
    visitor.press("Sweep one input")
    expect(visitor.main).to_contain_text("from 0.25 to 4, a year's downtime goes from")
    visitor.press("Where to improve")
    expect(visitor.main).to_contain_text("does most")

    visitor.click("Export")
    report, book = visitor.export("report"), visitor.export("workbook")
    sheets = openpyxl.load_workbook(io.BytesIO(book))
    assert {"Object", "Settings", "Results", "Where to improve", "Sweep"} <= set(sheets.sheetnames)

    (tmp_path / "report.html").write_bytes(report)
    visitor.context.set_offline(True)
    visitor.page.goto((tmp_path / "report.html").as_uri())
    expect(visitor.page.locator(".summary")).to_contain_text(answer)
    widths = visitor.page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) > 5 and min(widths) > 0

    colleague = arrive(server.url)
    colleague.upload("study.xlsx", book)
    assert ("MTBF, h", "1,463.8") in colleague.figures()
    colleague.go("Compare")
    assert colleague.answer() == answer
    colleague.click("Adopt")
    assert colleague.answer().startswith("Today it loses")
