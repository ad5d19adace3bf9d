"""The docs' tables of columns and settings, from their declarations. Run it to rewrite them."""

import re

from engine.model import COLUMNS, GROUPS
from engine.settings import SETTINGS
from tests.support import ROOT

_KINDS = {"duration": "time", "rate": "rate per hour"}


def column_line(column):
    takes = ", ".join(f"`{choice}`" for choice in column.choices)
    takes = takes or _KINDS.get(column.kind, column.kind)
    if column.is_numeric and (column.low or column.high < 1e12):
        takes += f", {column.low:g} to {column.high:g}"
    return f"| `{column.name}` | {takes} | {column.help} |"


def setting_line(setting):
    choices = " One of " + ", ".join(f"`{c}`" for c in setting.choices) + "."
    meaning = setting.help + (choices if setting.choices else "")
    return f"| `{setting.name}` | {setting.default_text} | {meaning} |"


def tables():
    """The page, the heading, and the lines of the first table beneath it."""
    for group in GROUPS:
        lines = [column_line(column) for column in COLUMNS.values() if column.group == group]
        yield "table", f"### {group}", lines
    groups = list(dict.fromkeys(setting.group for setting in SETTINGS.values()))
    ordered = sorted(SETTINGS.values(), key=lambda setting: groups.index(setting.group))
    yield "simulation", "## Settings", [setting_line(setting) for setting in ordered]


def rewritten(page, heading, lines):
    """The page's path, and its text with this table current."""
    path = ROOT / "docs" / f"{page}.md"
    text = path.read_text("utf-8")
    body = re.compile(r"^\|---.*\n((?:\|.*\n)*)", re.M).search(text, text.index(f"\n{heading}\n"))
    return path, text[: body.start(1)] + "\n".join(lines) + "\n" + text[body.end(1) :]


if __name__ == "__main__":
    for table in tables():
        path, text = rewritten(*table)
        path.write_text(text, "utf-8")
