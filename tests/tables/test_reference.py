"""The manual says what the code does."""

import pytest

from engine import limits
from engine.tables.recognition.wordings import column_named
from tests import reference
from tests.support import ROOT


def manual(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("table", list(reference.tables()), ids=lambda table: table[1])
def test_the_reference_matches_the_declarations(table):
    path, text = reference.rewritten(*table)
    assert path.read_text("utf-8") == text, "Run python -m tests.reference"


def test_the_listed_headers_are_known():
    section = manual("import").partition("| Also known as |")[2].partition("\n\n")[0]
    rows = [line.split("|")[1:3] for line in section.splitlines() if line.startswith("| `")]
    assert len(rows) > 5
    for name, headers in rows:
        assert {column_named(header.strip()) for header in headers.split(",")} == {name.strip(" `")}


def test_the_stated_limits_are_the_real_ones():
    megabytes = (limits.FILE_BYTES, limits.UNPACKED_BYTES, limits.WORKBOOK_MEMORY)
    counts = (limits.ROWS, limits.COLUMNS, limits.CELLS, limits.DEPTH, limits.EXPANDED_COPIES)
    for stated in [f"{size // 2**20:,} MB" for size in megabytes] + [f"{n:,}" for n in counts]:
        assert f"| {stated} |" in manual("import")
    assert f"{limits.FIELD_UNITS:,}" in manual("field-data")
