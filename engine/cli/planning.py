"""The command `plan`."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from engine import formatting
from engine.cli.common import Commands, add_command, emit, figures_table, load_object, progress
from engine.cli.setting_flags import add_settings, add_workers, given_settings, given_workers
from engine.errors import InputError, Problem


def register(commands: Commands) -> None:
    summary = "Choose what to swap, what to stock and when to renew, for the least long-run cost."
    parser = add_command(commands, "plan", summary, _plan)
    add = parser.add_argument_group("the plan").add_argument
    add(
        "--vary", action="append", nargs="+", metavar="WHAT",
        help="swap, stock, renew_every or shutdown_every; repeatable (default: the first three)",
    )  # fmt: skip
    add("--stock-budget", metavar="MONEY", help="the most that all stock may be worth")
    add("--min-utilization", metavar="SHARE", help="the least acceptable share of time up")
    add("--until-horizon", action="store_true", help="the plant closes at the horizon")
    add("--out-object", type=Path, metavar="FILE", help="write the object with the plan applied")
    add_settings(parser)
    add_workers(parser)


def _plan(arguments: argparse.Namespace) -> None:
    from engine.planning import NO_SUM, NOT_PROVEN, plan
    from engine.tables import save

    target = arguments.out_object
    if target and target.suffix.lower() not in (".csv", ".xlsx", ".json"):
        raise InputError(Problem("End the name in .csv, .xlsx or .json.", "--out-object"))
    words = ",".join(word for given in arguments.vary or () for word in given)
    obj = load_object(arguments)
    with progress() as control, _solver_silenced():
        result = plan(
            obj,
            vary=[word.strip().replace("-", "_") for word in words.split(",") if word],
            stock_budget=arguments.stock_budget,
            min_utilization=arguments.min_utilization,
            until_horizon=arguments.until_horizon,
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
    packages = pd.DataFrame(
        {
            "No.": place,
            "Saves a year": float(f"{package.saving_per_year:.2g}"),
            "In the long run": float(f"{package.long_run_saving_per_year:.2g}"),
            "To buy": package.outlay,
            "Pays": package.odds,
            "Package": label,
        }
        for place, (package, label) in enumerate(
            zip(result.packages, result.package_labels(), strict=True), 1
        )
    )
    actions = result.summary().sort_values(["package", "column"], ascending=[True, False])
    actions = pd.DataFrame({"No.": actions["package"] + 1, "Action": actions["text"]})
    bounds = formatting.interval(result.saving_per_year)
    note = f"The saving's 95% interval is {bounds}. " * bool(bounds) + NOT_PROVEN
    tables = packages, *[NO_SUM] * (len(packages) > 1), actions, figures.merge(after)
    emit(arguments, result, result.recommendation, *tables, note)


@contextmanager
def _solver_silenced() -> Iterator[None]:
    """HiGHS now and then prints a line whatever its options, which would spoil the JSON."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
