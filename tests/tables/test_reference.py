"""The manual says what the code does."""

import pytest

from engine import limits
from engine.model.columns import COLUMNS
from engine.tables.headers import column_named
from tests.support import ROOT


def manual(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def reference_line(column):
    kinds = {"duration": "time", "rate": "rate per hour", "count": "count", "cost": "cost"}
    takes = ", ".join(f"`{choice}`" for choice in column.choices)
    takes = takes or kinds.get(column.kind, column.kind)
    if column.is_numeric and (column.low or column.high < 1e12):
        takes += f", {column.low:g} to {column.high:g}"
    return f"| `{column.name}` | {takes} | {column.help} |"


@pytest.mark.parametrize("name", COLUMNS)
def test_the_table_reference_matches_the_declaration(name):
    section = manual("table").partition(f"### {COLUMNS[name].group}\n")[2].partition("\n#")[0]
    assert reference_line(COLUMNS[name]) in section.splitlines()


def test_the_listed_headers_are_known():
    section = manual("import").partition("## Headers")[2].partition("\n#")[0]
    rows = [line.split("|")[1:3] for line in section.splitlines() if line.startswith("| `")]
    assert len(rows) > 5
    for name, headers in rows:
        assert {column_named(header.strip()) for header in headers.split(",")} == {name.strip(" `")}


def test_the_stated_limits_are_the_real_ones():
    megabytes = (limits.FILE_BYTES, limits.UNPACKED_BYTES)
    counts = (limits.ROWS, limits.COLUMNS, limits.CELLS, limits.DEPTH, limits.EXPANDED_COPIES)
    for stated in [f"{size // 2**20:,} MB" for size in megabytes] + [f"{n:,}" for n in counts]:
        assert f"| {stated} |" in manual("import")
    assert f"{limits.FIELD_UNITS:,}" in manual("field-data")
