"""The `reliatree` command."""

import sys

from engine.cli import main as cli


def main() -> int:
    return cli.main(sys.argv[1:])
