"""The command `compare`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from engine import formatting, limits
from engine.cli.common import Commands, add_command, emit, load_object, progress
from engine.cli.setting_flags import add_settings, add_workers, given_settings, given_workers
from engine.cli.simulation import site_lines
from engine.errors import InputError
from engine.results import HOW, measures_shown

if TYPE_CHECKING:
    from engine.decisions import Comparison, Scenario


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "compare", "Set objects or studies against the first.", _compare,
        files="two or more objects or studies, or one study with its scenarios",
    )  # fmt: skip
    add_settings(parser)
    add_workers(parser)
    parser.add_argument(
        "--simulate", action="store_true", help="simulate even where the exact solver applies"
    )


def _compare(arguments: argparse.Namespace) -> None:
    from engine.decisions import chance_sentence, compare, payback_sentence, paying_verdict

    scenarios = [s for path in arguments.files for s in _scenarios(arguments, path)]
    given = given_settings(arguments)
    # Whoever asks for a number of runs wants a simulation.
    exact = not (arguments.simulate or "runs" in given)
    with progress() as control:
        result = compare(
            scenarios, exact=exact, control=control, **given_workers(arguments), **given
        )
    method = HOW[result.method] + ", with 95% intervals" * (result.method == "simulation")
    first = result.scenarios[0]
    headline = f"Against {first.name}; {method}."
    headline += site_lines(first.settings, first.results, first.machines)
    changes = (table for table in (result.input_changes, result.unit_changes) if len(table))
    paybacks = (
        " ".join(filter(None, (paying_verdict(s), chance_sentence(s), payback_sentence(s))))
        for s in result.scenarios[1:]
    )
    names = (f"{s.name}: " * (len(result.scenarios) > 2) for s in result.scenarios[1:])
    verdicts = (name + text for name, text in zip(names, paybacks, strict=True) if text)
    emit(arguments, result, headline, _readable(result), *verdicts, *changes)


def _scenarios(arguments: argparse.Namespace, path: Path) -> "list[Scenario]":
    from engine.decisions import Scenario, is_study, read_study, with_present
    from engine.tables import Refusal

    try:
        obj = load_object(arguments, path)
        data = path.read_bytes() if path.stat().st_size <= limits.FILE_BYTES else b""
        study = read_study(data) if is_study(data) else None
    except InputError as error:
        named = (replace(p, message=f"In {path}: {p.message}") for p in error.problems)
        raise Refusal(named, getattr(error, "questions", ())) from None
    if study is None:
        return [Scenario(path.stem, obj)]
    if len(arguments.files) == 1:
        return with_present(study.scenarios, obj, study.settings)
    return [Scenario(study.title, obj, study.settings)]


def _readable(result: "Comparison") -> pd.DataFrame:
    first, rows = result.scenarios[0], []
    for measure in measures_shown(scenario.results for scenario in result.scenarios):
        name = measure.name
        for scenario in result.scenarios:
            value, gap = getattr(scenario.results, name), scenario.difference[name]
            against = (formatting.figure(gap), formatting.interval(gap), scenario.verdict[name])
            label, against = (measure.label, ("",) * 3) if scenario is first else ("", against)
            beside = result.scenarios[-1].difference[name] if scenario is first else gap
            rows.append((label, scenario.name, formatting.figure(value, beside=beside), *against))
    columns = ["Result", "Scenario", "Value", "Difference", "Its bounds", "Verdict"]
    table = pd.DataFrame(rows, columns=columns)
    return table.loc[:, (table != "").any()]
