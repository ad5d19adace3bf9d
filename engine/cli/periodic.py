"""The commands `curves` and `optimize`."""

import argparse
from typing import Any

import pandas as pd

from engine.cli.common import Commands, add_command, emit, load_object, pairs, progress
from engine.cli.structure import filled, scope_lines
from engine.formatting import counted, duration, number, percent


def register(commands: Commands) -> None:
    summary = "Check that periodic service holds the requirement for the whole life."
    parser = _with_schedule(add_command(commands, "curves", summary, _curves))
    parser.add_argument(
        "--efficiency", action="append", default=[], metavar="ID=D",
        help="a row's service efficiency, from 0 to 1, in place of the table's; repeatable",
    )  # fmt: skip
    summary = "Find the cheapest service programme, or the best within a budget."
    parser = _with_schedule(add_command(commands, "optimize", summary, _optimize))
    parser.add_argument("--budget", help="for the whole life (default: find the cheapest)")
    parser.add_argument(
        "--levels", default="0,1", help="efficiencies to choose from (default: 0,1)"
    )


def _with_schedule(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--life", help="the service life (default: 10y)")
    parser.add_argument("--period", help="between services (default: 1y)")
    parser.add_argument("--required", help="the least reliability allowed (default: 0.9)")
    return parser


def _given(arguments: argparse.Namespace) -> dict[str, Any]:
    values = {name: getattr(arguments, name) for name in ("life", "period", "required")}
    return {name: value for name, value in values.items() if value is not None}


def _curves(arguments: argparse.Namespace) -> None:
    from engine import periodic

    efficiency = pairs(arguments.efficiency, "--efficiency", "ID=D, such as pump=0.5")
    obj = load_object(arguments)
    with progress() as control:
        result = periodic.curves(obj, efficiency=efficiency, control=control, **_given(arguments))
    figures = {
        "At the start": number(result.initial, 5),
        "Lowest point": periodic.beside(result.minimum, result.required),
        "At the end without service": number(result.unmaintained, 5),
        "Whole-object efficiency": number(result.system_efficiency, 5),
        "Depth of control by count": percent(result.depth_by_count, 3),
        "Depth of control by failure rate": percent(result.depth_by_rate, 3),
        "Longest period that passes": periodic.longest_text(result.longest_period, result.life),
        f"Cost of {counted(result.services, 'service')} in {duration(result.life)}": (
            periodic.money(result.cost)
        ),
    }
    emit(
        arguments,
        result,
        f"{periodic.verdict(result)}\n{periodic.MEANING}{scope_lines(obj)}",
        _table(figures),
        filled(result.parts),
    )


def _optimize(arguments: argparse.Namespace) -> None:
    from engine import periodic

    obj = load_object(arguments)
    with progress() as control:
        choices = {"budget": arguments.budget, "levels": arguments.levels}
        result = periodic.optimize(obj, control=control, **choices, **_given(arguments))
    figures = {
        "Programme below": "meets the requirement" if result.feasible else "comes closest",
        "Proven": "yes" if result.proven else "no",
        "Services": f"{result.services:,}, every {duration(result.period)}",
        "Life": duration(result.life),
        "Cost": periodic.money(result.cost),
        "Lowest point": periodic.beside(result.minimum, result.required),
        "Whole-object efficiency": number(result.system_efficiency, 5),
    }
    headline = periodic.advice(result) + scope_lines(obj)
    emit(arguments, result, headline, _table(figures), filled(result.programme))


def _table(figures: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({"Result": list(figures), "Value": list(figures.values())})
