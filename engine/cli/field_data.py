"""The commands `fit` and `template`."""

import argparse
import sys
from pathlib import Path

from engine.cli.common import Commands, add_shared_options, emit, pairs, progress
from engine.errors import InputError
from engine.formatting import counted


def register(commands: Commands) -> None:
    summary = "Fit lifetime laws to times to failure and to units still running."
    parser = commands.add_parser("fit", help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=_fit)
    parser.add_argument("file", type=Path, help="a time and a status for each unit: CSV or XLSX")
    parser.add_argument("--part", help='fit only the rows with this in the column "part"')
    reading = parser.add_argument_group("reading the file")
    reading.add_argument(
        "--column", action="append", default=[], metavar="HEADER=COLUMN",
        help='what a header means, as in "Age=time [days]"; repeatable',
    )  # fmt: skip
    add_shared_options(parser, reading)

    summary = "Write an XLSX template of the object table."
    parser = commands.add_parser("template", help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=_template)
    parser.add_argument("file", type=Path, help="the new workbook, such as object.xlsx")


def _fit(arguments: argparse.Namespace) -> None:
    from engine.field_data import LAW_NAMES, fit

    columns = pairs(arguments.column, "--column", "HEADER=COLUMN")
    options = {name: getattr(arguments, name) for name in ("sheet", "decimal", "part")}
    with progress() as control:
        result = fit(arguments.file, columns=columns, control=control, **options)
    headline = (
        f"The {LAW_NAMES[result.fits[0].law]} law fits best, from "
        f"{counted(result.failures, 'failure')} and {counted(result.running, 'unit')} still "
        "running. Mean lives are in hours, with 95% intervals."
    )
    emit(arguments, result, headline, result.summary())


def _template(arguments: argparse.Namespace) -> None:
    from engine.tables import template_bytes, write_file

    path: Path = arguments.file
    if path.suffix.lower() != ".xlsx":
        raise InputError("The template is a workbook. End its name with .xlsx.")
    if path.exists():
        raise InputError(f"{path} is already there, perhaps filled in. Choose another name.")
    write_file(path, template_bytes())
    print(f"Wrote {path}", file=sys.stderr)
