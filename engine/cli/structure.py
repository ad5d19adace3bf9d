"""The command `reliability`."""

import argparse
import math

from engine.cli.common import Commands, add_command, emit, load_object, progress
from engine.formatting import duration, number


def register(commands: Commands) -> None:
    summary = "Find how likely the object is to last without repair, and what matters most."
    parser = add_command(commands, "reliability", summary, _reliability)
    parser.add_argument("--at", help="the time to last (default: one that suits the object)")


def _reliability(arguments: argparse.Namespace) -> None:
    from engine.structure import reliability

    obj = load_object(arguments)
    with progress() as control:
        result = reliability(obj, arguments.at, control=control)
    sign = "=" if result.exact else "is about"
    headline = (
        f"At {duration(result.at)}, R {sign} {number(result.reliability, 6)} "
        f"and Q {sign} {number(result.unreliability, 6)}.\n"
    )
    if result.mttf == math.inf:
        headline += "The object may never fail, so it has no mean time to first failure."
    else:
        headline += f"Mean time to first failure {sign} {number(result.mttf, 6)} h."
    tables = (result.ranking, result.steps)
    emit(arguments, result, headline, *(table.loc[:, (table != "").any()] for table in tables))
