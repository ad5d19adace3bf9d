"""The command `reliability`."""

import argparse
import math

import pandas as pd

from engine.cli.common import Commands, add_command, emit, load_object, progress
from engine.formatting import duration, number
from engine.model import Equipment

_MOST_SETS = 20


def register(commands: Commands) -> None:
    summary = "Find how likely the object is to last without repair, and what matters most."
    parser = add_command(commands, "reliability", summary, _reliability)
    parser.add_argument("--at", help="the time to last (default: one that suits the object)")


def filled(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[:, (table != "").any()]


def scope_lines(obj: Equipment) -> str:
    from engine.structure import scope

    return "".join(f"\n{line}." for line in scope(obj.tree))


def _reliability(arguments: argparse.Namespace) -> None:
    from engine.structure import cut_sets, reliability

    obj = load_object(arguments)
    with progress() as control:
        result = reliability(obj, arguments.at, control=control)
        stops = None if arguments.json else cut_sets(obj, result.at, control).table
    sign = "=" if result.exact else "is about"
    headline = (
        f"At {duration(result.at)}, R {sign} {number(result.reliability, 6)} "
        f"and Q {sign} {number(result.unreliability, 6)}.\n"
    )
    if result.mttf == math.inf:
        headline += "The object may never fail, so it has no mean time to first failure."
    else:
        headline += f"Mean time to first failure {sign} {number(result.mttf, 6)} h."
    readable: list[str | pd.DataFrame] = [headline + scope_lines(obj)]
    readable += [filled(result.ranking), filled(result.steps)]
    if stops is not None and len(stops):
        readable += ["The likeliest parts and pairs that stop it:", filled(stops.head(_MOST_SETS))]
    emit(arguments, result, *readable)
