"""The command `plan`."""

import argparse
import sys
from pathlib import Path

import pandas as pd

from engine import formatting
from engine.cli.common import Commands, add_command, emit, figures_table, load_object, progress
from engine.cli.setting_flags import add_settings, add_workers, given_settings, given_workers
from engine.errors import InputError, Problem


def register(commands: Commands) -> None:
    summary = "Choose what to swap, what to stock and when to renew, for the least total cost."
    parser = add_command(commands, "plan", summary, _plan)
    add = parser.add_argument_group("the plan").add_argument
    add(
        "--vary", action="append", nargs="+", metavar="WHAT",
        help="swap, stock or renew_every; repeatable (default: all three)",
    )  # fmt: skip
    add("--stock-budget", metavar="MONEY", help="the most that all stock may be worth")
    add("--min-utilization", metavar="SHARE", help="the least acceptable share of time up")
    add("--out-object", type=Path, metavar="FILE", help="write the object with the plan applied")
    add_settings(parser)
    add_workers(parser)


def _plan(arguments: argparse.Namespace) -> None:
    from engine.planning import NOT_PROVEN, plan
    from engine.tables import save

    target = arguments.out_object
    if target and target.suffix.lower() not in (".csv", ".xlsx", ".json"):
        raise InputError(Problem("End the name in .csv, .xlsx or .json.", "--out-object"))
    words = ",".join(word for given in arguments.vary or () for word in given)
    obj = load_object(arguments)
    with progress() as control:
        result = plan(
            obj,
            vary=[word.strip().replace("-", "_") for word in words.split(",") if word],
            stock_budget=arguments.stock_budget,
            min_utilization=arguments.min_utilization,
            control=control,
            **given_workers(arguments),
            **given_settings(arguments),
        )
    if target:
        save(result.obj, target)
        print(f"Wrote {target}", file=sys.stderr)
    figures = figures_table(result.before)[["Result", "Value"]].rename(columns={"Value": "Today"})
    if not result.actions:
        emit(arguments, result, result.recommendation, figures)
        return
    after = figures_table(result.after).rename(columns={"Value": "With the plan"})
    savings = [float(f"{action.saving_per_year:.2g}") for action in result.actions]
    actions = pd.DataFrame({"Action": result.summary()["text"], "Saves a year, about": savings})
    bounds = formatting.interval(result.saving_per_year)
    note = f"The saving's 95% interval is {bounds}. " * bool(bounds) + NOT_PROVEN
    emit(arguments, result, result.recommendation, actions, figures.merge(after), note)
