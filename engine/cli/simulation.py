"""The commands `simulate` and `tune`, and the options that `compare` shares with them."""

import argparse
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import pandas as pd

from engine import formatting
from engine.cli.common import (
    Commands,
    add_command,
    emit,
    figures_table,
    load_object,
    pairs,
    progress,
)
from engine.model.replacement import RULES
from engine.simulation.checks import USUAL
from engine.simulation.settings import GROUP_REPAIRS, MODES, STRATEGIES, Settings

if TYPE_CHECKING:
    from engine.simulation.result import Simulation

_WORST_SHOWN = 5


def register(commands: Commands) -> None:
    summary = "Simulate failures, repairs and maintenance."
    add_settings(add_command(commands, "simulate", summary, _simulate))
    summary = "Find the cheapest settings of a maintenance strategy (default: scheduled)."
    parser = add_command(commands, "tune", summary, _tune)
    search = parser.add_argument_group("the search")
    search.add_argument(
        "--vary", action="append", choices=("period", "inspect-every", "threshold", "lead"),
        help="a setting to sweep; repeatable (default: those of the strategy)",
    )  # fmt: skip
    search.add_argument("--min-mtbf", metavar="TIME", help="the least acceptable T0")
    search.add_argument("--min-utilization", metavar="SHARE", help="the least acceptable Kti")
    add_settings(parser)


def add_settings(parser: argparse.ArgumentParser) -> None:
    """Options stay None unless given, so that a study's own settings can show through."""
    usual = Settings()
    add = parser.add_argument_group("the model").add_argument
    add("--mode", choices=MODES, help="a swaps the unit W (default), b the part alone")
    add("--rule", choices=RULES, help="what a swap minimises (default: time)")
    add("--horizon", metavar="TIME", help="operating time of one run (default: 10y)")
    add(
        "--group-repair", choices=GROUP_REPAIRS,
        help="in a redundant block, repair the part that failed last (default), all failed parts "
        "when the object stops, or each at once while it runs",
    )  # fmt: skip

    add = parser.add_argument_group("maintenance").add_argument
    add("--strategy", choices=STRATEGIES, help="none runs to failure")
    add(
        "--schedule", action="append", metavar="KIND=PERIOD",
        help="scheduled: a kind of service and its period, as in annual=1y; repeatable",
    )  # fmt: skip
    add("--inspect-every", metavar="TIME", help="condition: the interval; adaptive: the first one")
    for name, meaning in (
        ("threshold", "the wear at which a row is serviced"),
        ("lead", "adaptive: the next interval as a share of the least life left"),
        ("smoothing", "adaptive: the weight of the newest wear rate"),
    ):
        add(f"--{name}", metavar="SHARE", help=f"{meaning} (default: {USUAL[name]})")
    add("--inspection-time", metavar="TIME", help="downtime of every stop (default: 0)")
    add("--inspection-cost", metavar="COST", help="cost of every stop (default: 0)")

    add = parser.add_argument_group("runs").add_argument
    add("--precision", metavar="SHARE", help=f"stop at this precision (default: {usual.precision})")
    add("--max-runs", metavar="N", help=f"or after so many runs (default: {usual.max_runs})")
    add("--runs", metavar="N", help="make exactly so many runs instead")
    add("--time-limit", metavar="SECONDS", help=f"stop in any case (default: {usual.time_limit:g})")
    add("--seed", metavar="N", help=f"of the random numbers (default: {usual.seed})")
    add("--workers", metavar="N", help="threads (default: one per core); the figures stay the same")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings named on the command line, as changes for `simulate`."""
    values = {field.name: getattr(arguments, field.name) for field in fields(Settings)}
    given = {name: value for name, value in values.items() if value is not None}
    if "schedule" in given:
        given["schedule"] = pairs(given["schedule"], "--schedule", "KIND=PERIOD, as in annual=1y")
    return given


def given_workers(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"workers": arguments.workers, "scheduler": arguments.scheduler}


def _simulate(arguments: argparse.Namespace) -> None:
    from engine.simulation.runner import simulate

    obj, settings = load_object(arguments), Settings(**given_settings(arguments))
    with progress() as control:
        result = simulate(obj, settings, control=control, **given_workers(arguments))
    readable: list[str | pd.DataFrame] = [_headline(result), figures_table(result)]
    if result.stops_per_run:
        split = (f"{cause} {formatting.number(c, 3)}" for cause, c in result.cost_split.items())
        readable.append(f"Cost per hour by cause: {', '.join(split)}.")
    if result.failures:
        readable.append(_worst_rows(result))
    emit(arguments, result, *readable)


def _tune(arguments: argparse.Namespace) -> None:
    from engine.simulation.tuning import tune

    obj, settings = load_object(arguments), Settings(**given_settings(arguments))
    with progress() as control:
        result = tune(
            obj,
            settings,
            vary=[name.replace("-", "_") for name in arguments.vary or ()],
            min_mtbf=arguments.min_mtbf,
            min_utilization=arguments.min_utilization,
            control=control,
            **given_workers(arguments),
        )
    points = result.points[[*result.varied, "cost_rate", "utilization", "mtbf", "meets_target"]]
    confirmed = [figures_table(result.confirmation)] if result.confirmation else []
    emit(arguments, result, result.recommendation, *confirmed, "Settings tried:", points)


def _headline(result: "Simulation") -> str:
    settings = result.settings
    facts = [formatting.counted(result.runs, "run"), formatting.counted(result.failures, "failure")]
    if result.precision is not None:
        facts.append(f"precision {formatting.percent(result.precision)}")
    facts.append(f"seed {result.seed}")
    case = f"Mode {settings.mode} over {formatting.duration(settings.horizon)}"
    case += "" if settings.strategy == "none" else f", strategy {settings.strategy}"
    return f"{case}: {', '.join(facts)}."


def _worst_rows(result: "Simulation") -> pd.DataFrame:
    rows = result.by_row.nlargest(_WORST_SHOWN, "failures").query("failures > 0")
    shares = {
        f"Share of {word}": [formatting.percent(share) for share in rows[f"{name}_share"]]
        for name, word in (("failure", "failures"), ("downtime", "downtime"), ("cost", "cost"))
    }
    labels = (rows["id"] + " " + rows["name"]).str.strip().tolist()
    return pd.DataFrame({"Stops the object most often": labels, **shares})
