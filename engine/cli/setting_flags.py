"""A flag for each declared setting."""

import argparse
from collections.abc import Iterable
from typing import Any

from engine.cli.common import pairs
from engine.settings import SETTINGS

_PLACEHOLDERS = {
    "duration": "TIME", "count": "N", "number": "NUMBER", "schedule": "KIND=PERIOD",
    "hours": "HOURS",
}  # fmt: skip


def add_settings(parser: argparse.ArgumentParser, names: Iterable[str] = SETTINGS) -> None:
    """Options stay None unless given, so that a study's own settings can show through."""
    groups: dict[str, argparse._ArgumentGroup] = {}
    for setting in (SETTINGS[name] for name in names):
        if setting.group not in groups:
            groups[setting.group] = parser.add_argument_group(setting.group.lower())
        help = setting.help + (f" Default: {setting.default_text}." if setting.default_text else "")
        form: dict[str, Any] = {"metavar": _PLACEHOLDERS.get(setting.kind)}
        if setting.kind == "choice":
            form["choices"] = list(setting.choices)
        elif setting.kind == "switch":
            form = {"action": argparse.BooleanOptionalAction}
        elif setting.kind == "schedule":
            form["action"], help = "append", f"{help} As in annual=1y; repeatable."
        groups[setting.group].add_argument(setting.flag, help=help.replace("%", "%%"), **form)


def add_workers(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("where it runs").add_argument
    add("--workers", metavar="N", help="Threads; the figures stay the same. Default: one per core.")
    add("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings named on the command line, as changes for `simulate`."""
    values = {name: getattr(arguments, name, None) for name in SETTINGS}
    given = {name: value for name, value in values.items() if value is not None}
    if "schedule" in given:
        given["schedule"] = pairs(given["schedule"], "--schedule", "KIND=PERIOD, as in annual=1y")
    return given


def given_workers(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"workers": arguments.workers, "scheduler": arguments.scheduler}
