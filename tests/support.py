"""Helpers that many tests share."""

import json
import textwrap
import time
from pathlib import Path

import engine
from engine.cli.parser import main

ROOT = Path(__file__).parent.parent
OBJECTS = Path(__file__).parent / "objects"


def stored(name):
    """The object in tests/objects with this name."""
    return engine.load(OBJECTS / f"{name}.csv")


def written(text):
    """The object in this CSV text, which may be indented."""
    return engine.load(textwrap.dedent(text).strip().encode())


def command(capsys, *arguments):
    """Runs a command in this process. Gives its exit code, standard output and standard error."""
    code = main([str(argument) for argument in arguments])
    return code, *capsys.readouterr()


def command_json(capsys, *arguments):
    code, out, err = command(capsys, *arguments, "--json")
    assert code == 0, err
    return json.loads(out)


def eventually(condition, seconds=120):
    """Waits for another thread or process, and gives what `condition` then gives."""
    until = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < until, "It never came true."
        time.sleep(0.005)
    return found
