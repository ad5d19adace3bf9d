"""What every command shares: the object file and its options, and the three forms of output."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from engine import formatting
from engine.cli.messages import tell, warn
from engine.control import Control
from engine.errors import InputError, Problem, quoted
from engine.model import Equipment
from engine.results import MEASURES, SHARES, Figures, Ranged, Result, measures_shown

if TYPE_CHECKING:
    from engine.tables import Choices

    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = argparse._SubParsersAction

_MOST_ROWS_PRINTED = 200


def add_command(
    commands: Commands,
    name: str,
    summary: str,
    run: Callable[[argparse.Namespace], None],
    *,
    files: str | None = None,
) -> argparse.ArgumentParser:
    """A command on one object file, or on several if `files` describes them."""
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=run, questions=())
    if files:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=files)
    else:
        parser.add_argument("file", type=Path, help="the object: CSV, a workbook or JSON")
    reading = parser.add_argument_group("reading the file")
    reading.add_argument(
        "--column", action="append", default=[], metavar="HEADER=COLUMN",
        help='what a header means, as in "Rate=failure_rate [1/year]"; repeatable',
    )  # fmt: skip
    reading.add_argument(
        "--default", action="append", default=[], metavar="COLUMN=VALUE",
        help="fill the parts' blanks, as in mean_life=never; repeatable",
    )  # fmt: skip
    reading.add_argument(
        "--tree", choices=("parents", "level", "outline", "indent", "path", "children", "flat"),
        help="how the tree is given",
    )  # fmt: skip
    reading.add_argument(
        "--quantities", choices=("per_parent", "total"),
        help="total if the quantities are already multiplied down the tree",
    )  # fmt: skip
    add_shared_options(parser, reading)
    return parser


def add_shared_options(parser: argparse.ArgumentParser, reading: argparse._ArgumentGroup) -> None:
    """The options of every command that reads a table, whatever the table holds."""
    reading.add_argument("--sheet", help="the sheet of a workbook")
    reading.add_argument("--decimal", choices=("point", "comma"), help="how to read 1,500")
    reading.add_argument(
        "--row", action="append", default=[], metavar="ROWS=skip|keep",
        help="leave out rows of the file, or keep them, as in 7,12=skip; repeatable",
    )  # fmt: skip
    reading.add_argument(
        "--answers", type=Path, metavar="FILE", help="answers that were downloaded in the dashboard"
    )
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print one JSON object")
    output.add_argument("--verbose", action="store_true", help="print every note and problem")
    output.add_argument("--out", type=Path, metavar="FILE", help="write tables to .csv or .xlsx")


def pairs(texts: list[str], option: str, example: str) -> dict[str, str]:
    """Repeated NAME=VALUE options as a dict."""
    found: dict[str, str] = {}
    problems = []
    for text in texts:
        name, equals, value = (piece.strip() for piece in text.rpartition("="))
        if not (equals and name):
            problems.append(Problem(f"{quoted(text)} needs the form {example}.", option))
        elif found.setdefault(name, value) != value:
            problems.append(Problem(f"{quoted(name)} is given twice. Keep one.", option))
    if problems:
        raise InputError(problems)
    return found


def given_choices(arguments: argparse.Namespace, kind: str, *plain: str, **more: Any) -> "Choices":
    """From the shared options, the `plain` ones with these names, and `more`."""
    from engine.tables import with_answers

    more |= {name: getattr(arguments, name) for name in ("sheet", "decimal", *plain)}
    columns, rows = pairs(arguments.column, "--column", "HEADER=COLUMN"), _rows(arguments.row)
    return with_answers(arguments.answers, kind, columns=columns, rows=rows, **more)


def _rows(texts: list[str]) -> dict[int, str]:
    rows = {}
    for numbers, word in pairs(texts, "--row", "ROWS=skip").items():
        for number in map(str.strip, numbers.split(",")):
            if not (number.isdecimal() and len(number) < 10):
                message = f"{quoted(number)} is not a row's number. Write it as in 7,12=skip."
                raise InputError(Problem(message, "--row"))
            rows[int(number)] = word
    return rows


def load_object(
    arguments: argparse.Namespace, path: Path | None = None, says_outcome: bool = True
) -> Equipment:
    from engine.tables import OBJECT, outcome_of, read_file

    defaults = pairs(arguments.default, "--default", "COLUMN=VALUE")
    choices = given_choices(arguments, OBJECT, "tree", "quantities", defaults=defaults)
    path = path or arguments.file
    reading = read_file(path, choices)
    obj = reading.required()
    if says_outcome and reading.notes:
        print(f"{path.name}: {outcome_of(obj)}.", file=sys.stderr)
    tell(reading.questions, obj.warnings[len(reading.questions) :], arguments.verbose)
    arguments.questions += obj.questions
    return obj


def emit(
    arguments: argparse.Namespace,
    result: Result,
    *readable: str | pd.DataFrame,
    more: Mapping[str, pd.DataFrame] | None = None,
) -> None:
    """Writes `--out`, with `more` tables, then prints JSON or else what is `readable`."""
    document = result.to_dict() if arguments.json else {}
    # Those of a result that has questions were told as its file was read.
    if not hasattr(result, "questions"):
        warn(result.warnings)
        document |= {"questions": list(arguments.questions)} if arguments.questions else {}
    if arguments.out:
        from engine.tables import write_tables

        for path in write_tables(result.tables() | dict(more or {}), arguments.out):
            print(f"Wrote {path}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(document, allow_nan=False))
    else:
        print("\n\n".join(item if isinstance(item, str) else _text(item) for item in readable))


def figures_table(figures: Figures, bounds: str = "95% interval") -> pd.DataFrame:
    shown = {m.label: getattr(figures, m.name) for m in measures_shown([figures])}
    estimates = shown.values()
    table = {
        "Result": list(shown),
        "Value": [formatting.figure(estimate) for estimate in estimates],
        bounds: [formatting.interval(estimate) for estimate in estimates],
    }
    if isinstance(figures, Ranged) and figures.ranges:
        texts = {
            MEASURES[name].label: formatting.likely_range(ends, is_share=name in SHARES)
            for name, ends in figures.ranges.items()
        }
        table["Likely range"] = [texts.get(label, "") for label in shown]
    return pd.DataFrame(table)


@contextmanager
def progress() -> Iterator[Control]:
    """Shows progress on standard error where that is a terminal."""

    def show(fraction: float, activity: str) -> None:
        print(f"\r{fraction:4.0%} {activity:<70.70}", end="", file=sys.stderr, flush=True)

    visible = sys.stderr.isatty()
    control = Control(show if visible else None)
    try:
        yield control
    finally:
        # After Ctrl-C this is what stops the worker threads.
        control.cancel()
        if visible:
            print("\r" + " " * 76 + "\r", end="", file=sys.stderr)


def _text(table: pd.DataFrame) -> str:
    """Text to the left and numbers to the right, which pandas cannot do."""
    columns = []
    for header, values in table.head(_MOST_ROWS_PRINTED).items():
        floats = pd.api.types.is_float_dtype(values)
        cells = [str(header), *(formatting.number(v, 6) if floats else str(v) for v in values)]
        align = str.rjust if pd.api.types.is_numeric_dtype(values) else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if len(table) > _MOST_ROWS_PRINTED:
        lines.append(f"... and {len(table) - _MOST_ROWS_PRINTED:,} more rows; --out writes all.")
    return "\n".join(lines)
