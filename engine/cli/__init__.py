"""The command line. Each command's module has a `register` that adds it to the parser."""

from engine.cli.common import Commands
from engine.cli.parser import main

__all__ = [
    "Commands", "main",
]  # fmt: skip
