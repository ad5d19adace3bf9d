"""The commands `simulate` and `tune`."""

import argparse
from typing import TYPE_CHECKING

import pandas as pd

from engine import formatting, site_words
from engine.cli.common import Commands, add_command, emit, figures_table, load_object, progress
from engine.cli.setting_flags import add_settings, add_workers, given_settings, given_workers
from engine.model import Equipment, by_failure_mode
from engine.results import RANGE_MEANING, Figures
from engine.settings import Settings, cost_measure, hours_wanted_a_year

if TYPE_CHECKING:
    from engine.renewal import Solution
    from engine.simulation import Simulation

_WORST_SHOWN = 5


def register(commands: Commands) -> None:
    summary = "Simulate failures, repairs and maintenance."
    parser = add_command(commands, "simulate", summary, _simulate)
    add_settings(parser)
    add_workers(parser)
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
    add_workers(parser)


def _simulate(arguments: argparse.Namespace) -> None:
    from engine.simulation import bad_year_sentence, simulate

    obj, settings = load_object(arguments), Settings(**given_settings(arguments))
    with progress() as control:
        result = simulate(obj, settings, control=control, **given_workers(arguments))
    readable: list[str | pd.DataFrame] = [
        _headline(result) + site_lines(settings, result, obj.tree.machines),
        figures_table(result),
        *range_notes(obj, result),
    ]
    if result.stops_per_run:
        split = (f"{cause} {formatting.number(c, 3)}" for cause, c in result.cost_split.items())
        readable.append(f"Cost per hour by cause: {', '.join(split)}.")
    if result.mtbf.value:
        readable.append(_worst_rows(result))
    if result.settings.model == "plant":
        readable += filter(None, ["" if arguments.json else bad_year_sentence(obj.tree, result)])
        short = result.shelves[result.shelves["lead_time"] > 0].drop(columns=["name", "shelf"])
        tables = (result.why_down, result.good_and_bad_year, short, result.crews)
        readable += (_rough(table) for table in tables if len(table))
    notes = reserve_notes(arguments, obj, result)
    emit(arguments, result, *readable, *notes, more=mode_tables(arguments, obj, result))


def site_lines(settings: Settings, figures: Figures, machines: int) -> str:
    """To follow a headline."""
    if settings.model != "plant":
        return ""
    text = f"\nIt {site_words.running_words(settings)}, with {site_words.crew_words(settings)}."
    if machines > 1:
        text += f"\nOn average {site_words.ready(figures, machines)} machines are ready; "
        text += f"{site_words.OF_A_FLEET}."
    return text


def range_notes(obj: Equipment, result: "Simulation | Solution") -> list[str]:
    from engine.simulation import find_out_sentence, lives_words

    if not result.ranges:
        return []
    meaning = f"With {lives_words(obj.tree, result.settings)}, {RANGE_MEANING}."
    in_cost = bool(result.cost_rate.value or result.settings.downtime_cost)
    return [f"{meaning}\n{find_out_sentence(result.find_out_first, in_cost)}".strip()]


def mode_tables(
    arguments: argparse.Namespace, obj: Equipment, result: "Simulation | Solution"
) -> dict[str, pd.DataFrame]:
    """For `--out`, where the object names its failure modes."""
    table = by_failure_mode(obj, result) if arguments.out else pd.DataFrame()
    return {"By failure mode": table} if len(table) else {}


def reserve_notes(
    arguments: argparse.Namespace, obj: Equipment, result: "Simulation | Solution"
) -> list[str]:
    """For a reader of the plant model's figures. They take more time, which JSON is spared."""
    from engine.decisions import usual_beta_note
    from engine.unavailability import NO_CERTIFICATE

    if arguments.json or result.settings.model != "plant":
        return []
    notes, tree = [usual_beta_note(obj, result.settings, result)], obj.tree
    if tree.can_fail.any() and (tree.plant.test_every > 0)[tree.can_fail].all():
        down = result.downtime_per_year.value or 0
        wanted = hours_wanted_a_year(result.settings)
        pfd = formatting.number(down / wanted, 3)
        if ends := result.ranges.get("downtime_per_year"):
            pfd += f", and likely {ends.low / wanted:.1e} to {ends.high / wanted:.1e}"
        notes.insert(0, f"As a protective function, its PFDavg is {pfd}. {NO_CERTIFICATE}")
    return list(filter(None, notes))


def _tune(arguments: argparse.Namespace) -> None:
    from engine.decisions import tune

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
    points = result.points[
        [*result.varied, cost_measure(settings), "utilization", "mtbf", "meets_target"]
    ]
    confirmed = [figures_table(result.confirmation)] if result.confirmation else []
    lines = site_lines(settings, result.confirmation or result.run_to_failure, obj.tree.machines)
    emit(arguments, result, result.recommendation + lines, *confirmed, "Settings tried:", points)


def _headline(result: "Simulation") -> str:
    settings = result.settings
    facts = [formatting.counted(result.runs, "run"), formatting.counted(result.failures, "failure")]
    if result.precision is not None:
        facts.append(f"precision {formatting.percent(result.precision)}")
    facts.append(f"seed {result.seed}")
    case = "Plant model, mode" if settings.model == "plant" else "Mode"
    case += f" {settings.mode} over {formatting.duration(settings.horizon)}"
    case += "" if settings.strategy == "none" else f", strategy {settings.strategy}"
    return f"{case}: {', '.join(facts)}."


def _worst_rows(result: "Simulation") -> pd.DataFrame:
    by, title = "failures", "Stops the object most often"
    if result.settings.model == "plant":
        by, title = "downtime", "Loses the most hours"
    rows = result.by_row.nlargest(_WORST_SHOWN, by).query(f"{by} > 0")
    shares = {
        f"Share of {word}": [formatting.percent(share) for share in rows[f"{name}_share"]]
        for name, word in (("failure", "failures"), ("downtime", "downtime"), ("cost", "cost"))
    }
    labels = (rows["id"] + " " + rows["name"]).str.strip().tolist()
    return pd.DataFrame({title: labels, **shares})


def _rough(table: pd.DataFrame) -> pd.DataFrame:
    """With the digits that a simulated mean can bear, and words for headers."""
    rounded = table.map(lambda v: float(f"{v:.3g}") if isinstance(v, float) else v)
    return rounded.rename(columns=lambda name: name.replace("_", " ").capitalize())
