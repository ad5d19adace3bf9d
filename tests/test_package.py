"""The promises that hold for the project as a whole."""

import re
import subprocess
import sys

import pytest

import engine
from sample_objects import SAMPLES
from tests import validation
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def test_the_engine_imports_no_dashboard_library():
    code = (
        "import pkgutil, sys, engine\n"
        "for module in pkgutil.walk_packages(engine.__path__, 'engine.'): __import__(module.name)\n"
        "print(*{'streamlit', 'altair', 'dashboard'} & set(sys.modules), end='')"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == ""


@pytest.mark.parametrize("name", engine.__all__)
def test_every_public_name_exists_and_is_in_the_reference(name):
    assert getattr(engine, name).__name__ == name
    assert re.search(rf"`{name}\b", (ROOT / "docs" / "commands.md").read_text("utf-8"))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_loads_without_a_warning(name):
    assert engine.load(SAMPLES[name].path).warnings == ()


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_the_examples_in_the_docs_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {"__name__": "__main__"}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), names)
    assert "engine" in names


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_in_the_docs_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+\.(?:md|png|csv))", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("table", [validation.solved, validation.periodic, validation.plant])
def test_the_validation_page_is_current(table):
    assert validation.markdown(table) in validation.PAGE.read_text("utf-8")
