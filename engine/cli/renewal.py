"""The command `solve`."""

import argparse

from engine.cli.common import Commands, add_command, emit, figures_table, load_object, progress
from engine.cli.setting_flags import add_settings, given_settings
from engine.cli.simulation import mode_tables, range_notes, reserve_notes, site_lines
from engine.formatting import duration
from engine.results import HOW


def register(commands: Commands) -> None:
    summary = "Solve a series object exactly; simulate any other."
    parser = add_command(commands, "solve", summary, _solve)
    add_settings(parser)


def _solve(arguments: argparse.Namespace) -> None:
    from engine.renewal import solve

    obj = load_object(arguments)
    with progress() as control:
        result = solve(obj, control=control, **given_settings(arguments))
    simulated = result.method == "simulation"
    headline = (
        f"Mode {result.settings.mode} over {duration(result.settings.horizon)}, "
        f"{HOW[result.method]}."
    )
    table = figures_table(result, "95% interval" if simulated else "Numerical bounds")
    emit(
        arguments,
        result,
        headline + site_lines(result.settings, result, obj.tree.machines),
        table.loc[:, (table != "").any()],
        *range_notes(obj, result),
        *reserve_notes(arguments, obj, result),
        more=mode_tables(arguments, obj, result),
    )
