"""What the object loses in modes a and b."""

from collections.abc import Mapping, Sized
from typing import TypeVar

import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common import words as common
from dashboard.topics.simulation.charts import bars_chart, flow_chart
from dashboard.widgets.grids import as_shown
from dashboard.widgets.section import Figure, Section
from engine import formatting, site_words
from engine.model import Equipment, label_of, replaced_units
from engine.renewal import Solution
from engine.results import Figures
from engine.settings import Settings
from engine.simulation import Likely, Simulation

FLOW, SPARES = "Failure flow", "Spares"
SAME_MODES = "Modes a and b are the same here: both swap the same rows"
MOST_BARS = 6
_SPARES = {"mode": "Mode", "id": "Unit", "name": "Name", "mean": "Mean used", "spares": "Spares"}
_FLOW = {
    "mode": "Mode", "start": "From, h", "end": "To, h", "rate": "Failures per 1,000 h",
    "low": "Low", "high": "High",
}  # fmt: skip
# Four standard errors, in half-widths of a 95% interval.
_AGREEMENT = 4 / 1.96

T = TypeVar("T")
Answers = Mapping[str, Solution | Simulation]
# The same, with what is known of their ranges.
Told = Mapping[str, Figures]
Simulations = Mapping[str, Simulation]


def distinct(obj: Equipment, answers: Mapping[str, T], rule: str) -> dict[str, T]:
    """Mode a alone, where mode b swaps the very same rows."""
    a, b = (replaced_units(obj.tree, mode, rule)[0][obj.tree.can_fail] for mode in "ab")
    return {mode: each for mode, each in answers.items() if mode == "a" or (a != b).any()}


def in_mode(mode: str, modes: Sized) -> str:
    """To follow a figure. Blank where the modes are one."""
    return f" in mode {mode}" * (len(modes) > 1)


def with_doubt(obj: Equipment, answers: Answers, likely: Mapping[str, Likely] | None) -> Told:
    found = likely or {}
    return {m: shown.with_doubt(obj, answer, found.get(m)) for m, answer in answers.items()}


def sentence(answers: Told, settings: Settings, machines: int = 1) -> str:
    clause = shown.fleet_clause if machines > 1 else shown.loss_clause
    a, b = (clause(answers.get(mode, answers["a"]), settings) for mode in "ab")
    if machines > 1:
        return f"{'In either mode' if a == b else 'With units swapped'}, {a} a year."
    if a == b:
        return f"In either mode, it loses {a} a year."
    return f"With units swapped, it loses {a} a year; with parts alone, {b}."


def figures(answers: Told, mode: str, settings: Settings) -> list[Figure]:
    answer = answers[mode]
    return [shown.figure(answer, name, settings) for name in shown.leading(answers.values())]


def further(answers: Told, mode: str, settings: Settings, machines: int = 1) -> str:
    answer = answers[mode]

    def value(name: str) -> str:
        return shown.text_of(answer, name)

    terms = [f"{site_words.ready(answer, machines)} ready"] * (machines > 1)
    terms += [f"{value(shown.LOST)} h of output lost"] * shown.gives_partly(answers.values())
    terms += [f"MTBF {value('mtbf')} h"] + [f"MTTR {value('mttr')} h"] * bool(answer.mttr.value)
    if answer.chance_below_target.value is not None:
        target = formatting.percent(settings.target, 7)
        terms.append(f"{value(shown.CHANCE)} of years below {target}")
    return common.in_a_line(terms)


def basis(obj: Equipment, answers: Answers) -> str:
    method = common.method_of(answers.values())
    return common.in_a_line(common.assumptions(obj, answers["a"].settings, method, mode=False))


def cautions(answers: Answers) -> list[str]:
    return list(
        dict.fromkeys(line for answer in answers.values() for line in common.doubts(answer))
    )


def methods(answers: Answers) -> str:
    a, b = (common.method_note(answers.get(mode, answers["a"])) for mode in "ab")
    return a if a == b else f"Mode a: {a} Mode b: {b}"


def simulated(answers: Answers) -> Simulations | None:
    """Only simulations have causes, years and shelves to show."""
    found = {mode: run for mode, run in answers.items() if isinstance(run, Simulation)}
    return found if "a" in found else None


def results_table(answers: Answers, told: Told, checks: Simulations | None = None) -> pd.DataFrame:
    cases: dict[str, Figures] = {}
    for mode, answer in answers.items():
        cases[f"Mode {mode}"] = told[mode]
        if checks and isinstance(answer, Solution):
            cases[f"Mode {mode}, simulated as a check"] = checks[mode]
    return shown.figures_table(cases, "Case", answers["a"].settings)


def check_notes(answers: Answers, checks: Simulations | None) -> list[str]:
    return [
        f"Mode {mode}: {_check_note(answer, checks[mode])}"
        for mode, answer in answers.items()
        if checks and isinstance(answer, Solution)
    ]


def flow(runs: Simulations) -> Section:
    table, is_plant = stacked(runs, "flow"), runs["a"].settings.model == "plant"
    table[["rate", "low", "high"]] *= 1000
    rates = table.loc[table["mode"] == "a", "rate"]
    first, last = (formatting.number(part.mean(), 2) for part in (rates.head(5), rates.tail(5)))
    text = f"Failures per 1,000 h go from {first} at the start to {last} at the end"
    text += f"{in_mode('a', runs)}."
    chart = flow_chart(with_mode_titles(table), "Time" if is_plant else "Operating time")
    return Section(FLOW, text, (), [chart], points={FLOW: as_shown(table, _FLOW, 3)})


def spares(runs: Simulations) -> Section:
    table = stacked(runs, "spares").sort_values(
        ["mode", "mean"], ascending=[True, False], kind="stable"
    )
    horizon, top = formatting.duration(runs["a"].settings.horizon), leaders(table, "spares")
    total = int(table.loc[table["mode"] == "a", "spares"].sum())
    text = f"{horizon} of running takes {formatting.counted(total, 'spare')}{in_mode('a', runs)}."
    note = "Each unit's spares are enough in at least 95% of cases."
    charts = [bars_chart(top, "Spares")] if len(top) else []
    return Section(SPARES, text, (), charts, {SPARES: as_shown(table, _SPARES, 3)}, [note])


def stacked(answers: Mapping[str, Figures], table: str) -> pd.DataFrame:
    frames = [getattr(answer, table).assign(mode=mode) for mode, answer in answers.items()]
    return pd.concat(frames, ignore_index=True)


def with_mode_titles(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(mode=table["mode"].map(common.MODE_TITLES))


def leaders(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """The largest in mode a, and the largest of mode b if it is not among them."""
    values, ids, names, modes = (rows[name].to_numpy() for name in (by, "id", "name", "mode"))
    order = [place for place in (-values).argsort(kind="stable").tolist() if values[place] > 0]
    first, second = ([ids[p] for p in order if modes[p] == mode] for mode in common.MODE_TITLES)
    kept = dict.fromkeys(
        [*first[: MOST_BARS - 1], *second[:1], *first[:MOST_BARS], *second[:MOST_BARS]]
    )
    rank = {row_id: place for place, row_id in enumerate(list(kept)[:MOST_BARS])}
    places = sorted((p for p in order if ids[p] in rank), key=lambda p: rank[ids[p]])
    bars = [(common.MODE_TITLES[modes[p]], row_label(ids[p], names[p]), values[p]) for p in places]
    return pd.DataFrame(bars, columns=["mode", "label", "value"])


def row_label(row_id: str, name: str) -> str:
    """The lines that belong to no row have ids made from their names."""
    return name if row_id.strip("()") == name.lower() else label_of(row_id, name)


def to_three_digits(table: pd.DataFrame, labels: dict[str, str], exact: str = "") -> pd.DataFrame:
    """The other digits of a simulated mean are noise. The column `exact` is an input."""
    columns = {}
    for name, header in labels.items():
        is_mean = table[name].dtype == float and name != exact
        columns[header] = (
            [float(f"{v:.3g}") for v in table[name].tolist()] if is_mean else table[name].to_numpy()
        )
    return pd.DataFrame(columns)


def _check_note(solution: Solution, simulation: Simulation) -> str:
    exact, run = solution.mtbf.value, simulation.mtbf
    if exact is None or run.value is None or run.low is None or run.high is None:
        return "too few simulated failures or runs to check it."
    close = abs(run.value - exact) <= _AGREEMENT * (run.high - run.low) / 2 + 1e-3 * exact
    bounds = f" ({bounds})" if (bounds := formatting.interval(run)) else ""
    agrees = "agrees" if close else "does NOT agree"
    return f"simulation gives an MTBF of {formatting.figure(run)} h{bounds}, which {agrees}."
