"""The commands `fit` and `template`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from engine import formatting
from engine.cli.common import Commands, add_shared_options, emit, given_choices, pairs, progress
from engine.cli.messages import tell
from engine.errors import InputError, Problem
from engine.formatting import counted

if TYPE_CHECKING:
    from engine.field_data import FieldFit


def register(commands: Commands) -> None:
    summary = "Fit lifetime laws to times to failure, or to a log of work orders."
    parser = commands.add_parser("fit", help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=_fit)
    parser.add_argument("file", type=Path, help="lives, a summary or orders: CSV or workbook")
    parser.add_argument("--part", help="fit only the rows of this part or asset")
    add = parser.add_argument_group("applying the fits").add_argument
    add("--object", type=Path, metavar="FILE", help="the object or asset register to match")
    add("--out-object", type=Path, metavar="FILE", help="write that object with the fits applied")
    reading = parser.add_argument_group("reading the file")
    add = reading.add_argument
    add(
        "--column", action="append", default=[], metavar="HEADER=COLUMN",
        help='what a header means, as in "Age=time [days]"; repeatable',
    )  # fmt: skip
    add(
        "--event", action="append", default=[], metavar="WORD=KIND",
        help="what a status or a kind of order means: failure, running, left, renewal, restart, "
        'removal or other, as in "PM02=failure"; repeatable',
    )  # fmt: skip
    add(
        "--silent", action="append", default=[], metavar="ASSET=retired|running",
        help="whether an asset ended with its last order; * stands for all that fall silent",
    )  # fmt: skip
    add("--usage", help='how much the equipment runs: "40 km/h", "16 h/day", "Mon-Fri 06-22"')
    add("--dates", choices=("dmy", "mdy", "ymd"), help="how to read 01/02/2024")
    add("--since", metavar="DATE", help="when the records begin")
    add("--until", metavar="DATE", help="when the records end (default: their last date)")
    add_shared_options(parser, reading)

    summary = "Write an XLSX template of the object table."
    parser = commands.add_parser("template", help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=_template)
    parser.add_argument("file", type=Path, help="the new workbook, such as object.xlsx")


def _fit(arguments: argparse.Namespace) -> None:
    from engine.field_data import Register, fit_records, read_file
    from engine.tables import FIELD_DATA, object_bytes, write_file

    target = arguments.out_object
    if target and not arguments.object:
        raise InputError(Problem("Name the object to start from with --object.", "--out-object"))
    if target and target.suffix.lower() not in (".csv", ".xlsx", ".json"):
        raise InputError(Problem("End the name in .csv, .xlsx or .json.", "--out-object"))
    choices = given_choices(
        arguments, FIELD_DATA, "usage", "dates", "since", "until",
        events=pairs(arguments.event, "--event", "WORD=KIND"),
        silent=pairs(arguments.silent, "--silent", "ASSET=retired"),
    )  # fmt: skip
    register = Register(_object_table(arguments)) if arguments.object else None
    records = read_file(arguments.file, choices, arguments.part, register)
    with progress() as control:
        result, applied = fit_records(records, register, control)
    print(records.outcome, file=sys.stderr)
    tell(records.questions, result.warnings[len(records.questions) :], arguments.verbose)
    noun = "asset" if set(records.part_names) <= set(records.assets) else "part"
    readable = _readable(result, noun, arguments.verbose)
    if applied:
        rows = counted(len(applied.changes), "row")
        readable.append(f"The fits apply to {rows} of the object.")
        readable += [_rounded(applied.changes)] if len(applied.changes) else []
    if applied and target:
        write_file(target, object_bytes(applied.table, target.suffix.lower()[1:]))
        print(f"Wrote {target}", file=sys.stderr)
    emit(arguments, result, *readable)


def _object_table(arguments: argparse.Namespace) -> pd.DataFrame:
    """It may still lack lives, as an asset register does."""
    from engine.tables import Choices, read_file

    path = arguments.object
    reading = read_file(path, Choices())
    if reading.problems:
        raise InputError([Problem(f"{path} cannot be read.", "--object"), *reading.problems])
    tell((), [type(note)(f"{path.name}: {note}") for note in reading.notes], arguments.verbose)
    return reading.table


def _readable(result: "FieldFit", noun: str, verbose: bool) -> list[str | pd.DataFrame]:
    from engine.field_data import LAW_NAMES

    best = result.fits[0]
    law = f"{LAW_NAMES[best.law]} law fits best"
    if len(result.parts) > 1:
        mean = formatting.number(best.mean_life.value, 3)
        return [
            f"The best law for each of {counted(len(result.parts), noun)}. Times are in hours.",
            _rounded(result.tables()["Parts"]),
            f"For all rows together, the {law}, with a mean life of {mean} h.",
            *[result.summary()] * verbose,
        ]
    readable: list[str | pd.DataFrame] = [
        f"The {law}, from {counted(result.failures, 'failure')} and "
        f"{counted(result.running, 'unit')} still running. Mean lives are in hours, with 95% "
        "intervals.",
        result.summary(),
    ]
    for part in (part for part in result.parts if part.repairs):
        cv = "" if part.replace_cv is None else f", cv {part.replace_cv:.2g}"
        mean = formatting.number(part.replace_time, 3)
        readable.append(f"From {counted(part.repairs, 'repair')}: mean time {mean} h{cv}.")
    return readable


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that nothing fills."""
    table = table.loc[:, (table.notna() & (table != "")).any()]
    floats = table.select_dtypes(float)
    return table.assign(**{n: v.map(lambda x: formatting.rounded(x, 3)) for n, v in floats.items()})


def _template(arguments: argparse.Namespace) -> None:
    from engine.tables import template_bytes, write_file

    path: Path = arguments.file
    if path.suffix.lower() != ".xlsx":
        raise InputError("The template is a workbook. End its name with .xlsx.")
    if path.exists():
        raise InputError(f"{path} is already there, perhaps filled in. Choose another name.")
    write_file(path, template_bytes())
    print(f"Wrote {path}", file=sys.stderr)
