"""Parses the command line and turns bad input into exit code 2."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence

from engine import __version__
from engine.cli import (
    comparison,
    field_data,
    objects,
    periodic,
    planning,
    renewal,
    simulation,
    structure,
)
from engine.cli.common import Commands
from engine.cli.messages import refuse
from engine.errors import InputError

_MODULES = (objects, renewal, simulation, planning, structure, periodic, comparison, field_data)


def main(argv: Sequence[str], *more_commands: Callable[[Commands], None]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows console may lack the letters of a part's name.
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="reliatree",
        description="How construction and maintenance decide a machine's reliability. "
        "With no command, starts the dashboard. Durations take units: 720, 720h, 30d, 12y.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"reliatree {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for register in more_commands:
        register(commands)
    for module in _MODULES:
        module.register(commands)
    arguments = parser.parse_args(argv)
    try:
        arguments.run(arguments)
    except InputError as error:
        refuse(error, getattr(arguments, "verbose", True))
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        sys.stdout = io.StringIO()
    return 0
