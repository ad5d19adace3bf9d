import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

BILL = """Перечень элементов насосной станции;;;;;
;;;;;
Уровень;Обозначение;Наименование;Кол-во;Наработка на отказ;Время замены, мин
0;НС-1;Станция;1;;
1;Ш-1;Шкаф;2;;
2;П-7;Плата ![x](y);3;60 000,0;30
2;Р-2;Реле;1;;30
1;П-7;Плата ![x](y);4;60 000,0;30
;Итого;;11;;
""".encode("cp1251")
REGISTER = b"""Functional Location,Superior Location,Stk,Status,Vendor MTBF (years),MTTR
W1,,1,Active,,
W1-CW,W1,1,Active,,
W1-CW-P1,W1-CW,2,Active,4,8
W1-CW-P2,W1-CW,1,Removed,4,8
W1-F1,W1,3,Active,6,2
Plant total,,,,,
"""


def shown(visitor):
    return visitor.main.inner_text().replace("\u2060", "")


def mtbf(visitor):
    return next(value for label, value in visitor.figures() if "MTBF" in label)


def upload_in_tab(visitor, tab, name, text):
    visitor.press(tab)
    payload = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    with visitor.page.expect_response(lambda response: "upload_file" in response.url):
        visitor.main.locator("input[type=file]").set_input_files(payload)
    visitor.settle()


def test_a_cp1251_bill_with_semicolons_levels_and_a_title(visitor):
    published = visitor.answer()
    visitor.upload("drawing.pdf", b"%PDF-1.7")
    assert "is a PDF document" in shown(visitor) and visitor.answer() == published

    visitor.upload("станция.csv", BILL)
    assert visitor.answer() == '"станция.csv" gives no life for 1 part.'
    for guess in ("Windows-1251", "Row 3 is read as the header", "Left out as a total", "П-7 #2"):
        assert guess in shown(visitor)
    visitor.click("They never fail")
    assert "is ready to import: 5 rows, 12 parts;" in visitor.answer()
    visitor.main.get_by_text("Change how the file is read").click()
    visitor.settle()
    visitor.select("Unit of Наработка на отказ", "days")
    assert ["П-7 #2", "НС-1", "Плата ![x](y)"] in [row[1:4] for row in visitor.cells()]
    visitor.click("Import")
    visitor.press("Textbook")
    assert mtbf(visitor) == "140,000"
    expect(visitor.sidebar).to_contain_text("станция")


def test_the_questions_on_a_register_are_answered_with_a_click_each(visitor):
    visitor.upload("register.csv", REGISTER)
    assert "raises 2 questions. As it is read now: 5 rows, 3 parts;" in visitor.answer()
    expect(visitor.main.get_by_role("button", name="Import", exact=True).first).to_be_disabled()
    assert '"Removed" there count as parts' in shown(visitor) and "--" not in shown(visitor)
    visitor.click("Drop those rows")
    visitor.click("Use as quantity")
    assert "is ready to import: 4 rows, 5 parts;" in visitor.answer()


def test_rates_are_joined_to_a_bill_and_field_data_replace_one(visitor):
    visitor.upload("clean.csv", b"id,mean_life,replace_time\npump,500,1")
    visitor.press("Textbook")
    assert mtbf(visitor) == "500"

    visitor.upload(
        "bom.csv", b"Level,Item,Qty\n0,RIG,1\n1,FAN,2\n1,PSU,1\n1,BOX,1\n1,LID,1\n1,CAP,1"
    )
    visitor.click("Import and mend later")
    upload_in_tab(visitor, "Join a second table", "rates.csv", "P/N,FPMH\nFAN,200\nPSU,100\nLED,1")
    assert [row[2] for row in visitor.cells()[1:]] == ["BOX", "LID", "CAP", "LED"]
    visitor.click("Join")
    visitor.type("Mean life for the 3 parts without one", "6000")
    visitor.type("Replacement time for the 5 parts without one", "30 min")
    visitor.press("Textbook")
    assert mtbf(visitor) == "1,000"

    times = "hours,status\n100,F\n250,F\n300,F\n450,F\n900,S"
    upload_in_tab(visitor, "Fit field data", "box.csv", times)
    assert "Too little data" in shown(visitor)
    visitor.select("Law", "exponential")
    visitor.select("Part", "BOX")
    visitor.click("Apply to the part")
    assert mtbf(visitor) == f"{round(1 / (1 / 500 + 1 / 2000 + 2 / 6000), -1):.0f}"
