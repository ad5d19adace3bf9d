"""The commands `check` and `map`."""

import argparse

from engine.cli.common import Commands, add_command, emit, load_object
from engine.cli.setting_flags import add_settings, given_settings
from engine.errors import listing
from engine.model import replacement_map


def register(commands: Commands) -> None:
    add_command(commands, "check", "Read an object and list its problems.", _check)
    parser = add_command(commands, "map", "Show what is swapped when each part fails.", _map)
    add_settings(parser, ["rule"])


def _check(arguments: argparse.Namespace) -> None:
    from engine.tables import outcome_of

    obj = load_object(arguments, says_outcome=False)
    verdict = "As it is read now, the object has" if obj.questions else "The object is valid:"
    emit(arguments, obj, f"{verdict} {outcome_of(obj)}.")


def _map(arguments: argparse.Namespace) -> None:
    result = replacement_map(load_object(arguments), **given_settings(arguments))
    headline = f"Recoverable units E_B: {listing(result.recoverable, most=50)}"
    emit(arguments, result, headline, result.summary())
