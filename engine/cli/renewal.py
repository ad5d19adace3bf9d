"""The command `solve`."""

import argparse

from engine.cli.common import Commands, add_command, emit, figures_table, load_object, progress
from engine.formatting import duration
from engine.model.replacement import RULES
from engine.simulation.settings import MODES


def register(commands: Commands) -> None:
    summary = "Solve a series object exactly; simulate any other."
    parser = add_command(commands, "solve", summary, _solve)
    parser.add_argument("--mode", choices=MODES, default="a", help="a swaps W, b the part alone")
    parser.add_argument("--rule", choices=RULES, default="time", help="what a swap minimises")
    parser.add_argument("--horizon", default="10y", help="operating time (default: %(default)s)")


def _solve(arguments: argparse.Namespace) -> None:
    from engine.renewal import solve

    obj = load_object(arguments)
    with progress() as control:
        options = {name: getattr(arguments, name) for name in ("mode", "rule", "horizon")}
        result = solve(obj, control=control, **options)
    exact = result.method == "exact"
    headline = (
        f"Mode {result.settings.mode} over {duration(result.settings.horizon)}, "
        f"{'solved exactly' if exact else 'simulated'}."
    )
    table = figures_table(result, "Numerical bounds" if exact else "95% interval")
    emit(arguments, result, headline, table.loc[:, (table != "").any()])
