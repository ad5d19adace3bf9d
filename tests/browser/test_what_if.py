import io

import openpyxl
from playwright.sync_api import expect

from tests.browser.driver import Server


def test_pin_change_compare_save_restart_and_open_in_a_second_browser(arrive, tmp_path):
    with Server(tmp_path) as server:
        owner = arrive(server.url)
        owner.go("Compare")
        owner.type("Scenario name", "As built")
        owner.click("Pin the present")
        owner.select("What if, for", "Part 13")
        owner.select("The change", "Set swap time")
        owner.click("Apply")
        answer, figures = owner.answer(), owner.figures()
        assert answer.startswith('"Present" against "As built": T0 is worse by 10%, TB is better')
        assert owner.cells(1)[1] == ["Present", "13", "replace_time", "10", "10 min"]
        assert owner.cells(2)[1] == ["Present", "13", "1", "13"]

        stranger = arrive(owner.page.url)
        assert "Apply a change" in stranger.answer()
        owner.click("Save")
        owner.click("Save and get a link")
        link = owner.dialog.locator("code").inner_text()
        server.kill()
        server.start()

        colleague = arrive(link)
        assert (colleague.answer(), colleague.figures()) == (answer, figures)
        colleague.click("Apply")
        assert colleague.answer() != answer
        assert "study=" not in colleague.page.url
        owner.visit(link)
        assert (owner.answer(), owner.figures()) == (answer, figures)

        owner.click("Saved")
        owner.press("Studies saved from this browser (1)")
        owner.press("Delete")
        owner.click("Delete it, and break its link")
        colleague.visit(link)
        expect(colleague.main).to_contain_text("No study has this link")
    assert "Traceback" not in server.log.read_text()


def test_the_levers_and_the_exports(visitor, arrive, server, tmp_path):
    visitor.go("Compare")
    visitor.click("Apply")
    answer = visitor.answer()
    visitor.press("Sweep one input")
    expect(visitor.main).to_contain_text("from 0.25 to 4, T0 goes from")
    visitor.press("Where to improve")
    expect(visitor.main).to_contain_text("does most")

    visitor.click("Export")
    report, book = visitor.export("report"), visitor.export("workbook")
    study = visitor.download(visitor.dialog.get_by_role("button", name="Study"))
    sheets = openpyxl.load_workbook(io.BytesIO(book))
    assert {"Object", "Settings", "Results", "Where to improve", "Sweep"} <= set(sheets.sheetnames)
    assert ("What if", answer) in sheets["Summary"].values

    (tmp_path / "report.html").write_bytes(report)
    visitor.context.set_offline(True)
    visitor.page.goto((tmp_path / "report.html").as_uri())
    expect(visitor.page.locator("body")).to_contain_text(answer)
    widths = visitor.page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) > 5 and min(widths) > 0

    colleague = arrive(server.url)
    colleague.upload("study.json", study)
    colleague.go("Compare")
    assert colleague.answer() == answer
