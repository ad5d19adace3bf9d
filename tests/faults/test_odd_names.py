"""Names that the chart renderer and Excel choke on."""

import base64
import io
import re
from xml.etree import ElementTree

import altair as alt
import openpyxl
import pandas as pd
import psutil
import pytest

from dashboard.report import exports
from dashboard.report.pictures import Renderer
from engine import Scenario, Settings, load
from engine.decisions import Study
from engine.tables import xlsx_bytes
from tests.faults.support import given
from tests.support import eventually

PART = "Main circulation pump, north hall 🔧 (replaced in 2024 by contractor)"


def labelled(names):
    return alt.Chart(pd.DataFrame({"name": names})).mark_bar().encode(y="name:N")


def texts_in(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_the_report_draws_a_control_character_and_a_long_name_with_an_emoji():
    obj = load(given("control_char.csv").strip() + f'\nC,"{PART}",7000,1'.encode())
    report = exports.html_report(obj, Study("Odd", obj.table)).decode()
    pictures = [base64.b64decode(found) for found in re.findall(r'base64,([^"]+)', report)]
    labels = " ".join(filter(None, (text for svg in pictures for text in texts_in(svg))))
    assert "could not be drawn" not in report
    assert "Pump north" in labels and "Main circulation pump" in labels


def test_a_label_is_never_cut_inside_an_emoji_and_a_dead_renderer_is_replaced():
    names = ["i" * shift + "🔧" * 80 for shift in range(4)]
    before = set(psutil.Process().children())
    with Renderer() as renderer:
        labels = [text for text in texts_in(renderer.svg_of(labelled(names), 920)) if "🔧" in text]
        assert len(labels) == 4 and all(label.endswith("🔧…") for label in labels)
        new = set(psutil.Process().children()) - before
        (process,) = (child for child in new if "resource_tracker" not in str(child.cmdline()))
        process.kill()
        eventually(lambda: not process.is_running())
        assert renderer.svg_of(labelled(["lost"]), 920) is None
        assert "next" in texts_in(renderer.svg_of(labelled(["next"]), 920))


def test_the_workbook_takes_a_scenario_named_with_an_emoji():
    obj = load(given("control_char.csv"))
    scenario = Scenario("👍 New pump with a cold spare", obj, Settings(mode="b"))
    data = exports.workbook(obj, Study("Odd", obj.table, scenarios=(scenario,)))
    assert openpyxl.load_workbook(io.BytesIO(data))["Settings"]["B1"].value.endswith(scenario.name)


@pytest.mark.parametrize("start", ["", "x"])
def test_sheet_names_fit_in_utf_16(start):
    tables = {f"{start}{'👍' * 20}{end}": pd.DataFrame({"a": [1]}) for end in "ab"}
    names = openpyxl.load_workbook(io.BytesIO(xlsx_bytes(tables))).sheetnames
    assert len(set(names)) == 2 and all(len(name.encode("utf-16-le")) <= 62 for name in names)
