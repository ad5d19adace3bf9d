"""A result's figures under the same names and with the same digits on every page."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from dashboard.widgets.section import Figure
from engine import formatting
from engine.model import Equipment
from engine.renewal import Solution
from engine.results import (
    MEASURES,
    RANGE_MEANING,
    SHARES,
    Estimate,
    Figures,
    Range,
    bare,
    measures_shown,
)
from engine.settings import Settings
from engine.simulation import Likely, Simulation, is_uncertain

HOURS, STOPS, COST = "downtime_per_year", "failures_per_year", "total_cost_per_year"
UP, CHANCE = "utilization", "chance_below_target"
# A year's hours of output. They exceed the hours down where the object can run at part load.
LOST = "lost_output_per_year"
_UNSEEN, _LOPSIDED = 1e-3, 3
# A range that is this share of its figure leaves it two digits.
_WIDE = 0.2
_IN_PERCENT = (*SHARES, CHANCE)
_LEADING = (HOURS, STOPS, COST, UP)
_RANGED = (*_LEADING, LOST, "mtbf")
ROUGH = "rough…"
TO_FOLLOW = "range to follow…"
_LOST_HELP = "Hours of full output lost a year: stops, and running at part load."


@dataclass(frozen=True)
class Unsure(Figures):
    """Figures that rest on uncertain lives. Their `ranges` are None until they are known."""

    ranges: Mapping[str, Range] | None


@dataclass(frozen=True)
class Rough(Unsure):
    """From the first few runs, until the final figures take their place."""

    settings: Settings


def unsure(result: Figures, ranges: Mapping[str, Range] | None) -> Figures:
    """Empty `ranges` leave the figures as they are."""
    return result if ranges == {} else Unsure(**vars(bare(result)), ranges=ranges)


def with_doubt(
    obj: Equipment, result: Solution | Simulation | Rough, likely: Likely | None
) -> Figures:
    if isinstance(result, Rough) or not is_uncertain(obj.tree, result.settings):
        return result
    return unsure(result, likely.ranges if likely else None)


def gives_partly(results: Iterable[Figures]) -> bool:
    """Whether the output lost differs from the hours down by more than a fleet's rounding."""
    pairs = ((r.lost_output_per_year.value or 0, r.downtime_per_year.value or 0) for r in results)
    return not all(math.isclose(*pair, rel_tol=1e-6) for pair in pairs)


def leading(results: Iterable[Figures]) -> list[str]:
    """Money is left out where nothing has a price."""
    results = list(results)
    priced = any(result.total_cost_per_year.value for result in results)
    return [name for name in _LEADING if priced or name != COST]


def following(results: Iterable[Figures]) -> list[str]:
    return [LOST, "mtbf"] if gives_partly(results) else ["mtbf", "mttr"]


def estimate_of(result: Figures, name: str) -> Estimate:
    return result.lost_output_per_year if name == LOST else getattr(result, name)


def label(name: str, settings: Settings) -> str:
    if name == LOST:
        return "Output lost a year, h"
    if name == CHANCE:
        return f"Chance of a year below {formatting.percent(settings.target, 7)}"
    currency = f", {settings.currency}" if name == COST and settings.currency else ""
    return MEASURES[name].label + currency


def value_text(estimate: Estimate, name: str, beside: Estimate | None = None) -> str:
    if name not in _IN_PERCENT and estimate.value and 0.9 < estimate.value < 1 and not beside:
        # Only a share's leading nines come on top of its digits.
        return f"{estimate.value:.2f}"
    # Two decimals of a per cent at least.
    digits = 5 if name == "mtbf" else 4 if name == UP and (estimate.value or 0) < 0.99 else 3
    text = formatting.figure(estimate, digits, beside=beside)
    return formatting.in_percent(text) if name in _IN_PERCENT else text


def text_of(result: Figures, name: str, beside: Estimate | None = None) -> str:
    """With no more digits than its likely range supports, or else its interval."""
    estimate = estimate_of(result, name)
    if not (isinstance(result, Unsure) and (value := estimate.value)):
        return value_text(estimate, name, beside)
    # Until it is known, the usual width stands in for it.
    lack = min(value, 1 - value) if name in SHARES else value
    ends = range_of(result, name) or Range(value - lack / 2, value + lack / 2)
    if result.ranges and name in result.ranges and not range_of(result, name):
        return value_text(estimate, name, beside)
    if name not in SHARES and ends.high - ends.low > _WIDE * value:
        ends = Range(0, 2 * value)
    return value_text(Estimate(value, ends.low, ends.high), name, beside)


def range_of(result: Figures, name: str) -> Range | None:
    """None also where the simulation's own noise is the greater doubt."""
    ends = (result.ranges or {}).get(name) if isinstance(result, Unsure) else None
    estimate = estimate_of(result, name)
    noise = (estimate.high or 0) - (estimate.low or 0)
    return ends if ends and estimate.value and ends.high - ends.low > noise else None


def range_text(ends: Range, name: str) -> str:
    text = formatting.likely_range(ends, is_share=name in SHARES)
    return formatting.in_percent(text).replace("%", "", 1) if name in SHARES else text


def figure(result: Figures, name: str, settings: Settings, lead: str = "") -> Figure:
    """The note says how far off it may be. `lead` goes before a range, where there is room."""
    shown = Figure(label(name, settings), text_of(result, name), "", help_of(name))
    if isinstance(result, Rough):
        return replace(shown, note=ROUGH)
    typed = _with_interval(shown, estimate_of(result, name), name)
    if not isinstance(result, Unsure):
        return typed
    exactly = f"{value_text(estimate_of(result, name), name)} {typed.note}".strip()
    shown = replace(shown, help=f"{shown.help} With the lives exactly as typed: {exactly}.")
    if ends := range_of(result, name):
        meaning = f"Given how well they are known, {RANGE_MEANING}."
        return replace(shown, note=lead + range_text(ends, name), help=f"{shown.help} {meaning}")
    if result.ranges is None:
        return replace(shown, note=TO_FOLLOW * (name in _RANGED))
    return typed if name in result.ranges else shown


def _with_interval(shown: Figure, estimate: Estimate, name: str) -> Figure:
    """Where that could show in its digits."""
    value, low, high = estimate.value, estimate.low, estimate.high
    # The hours down carry the bounds of availability, in digits that can be read.
    if not value or low is None or high is None or name == UP:
        return shown
    below, above = value - low, high - value
    if max(below, above) < _UNSEEN * value:
        return shown
    write = formatting.percent if name in _IN_PERCENT else formatting.number
    note = f"± {write(max(below, above), 2)}"
    if max(below, above) > _LOPSIDED * min(below, above):
        note = f"+{write(above, 2)} −{write(below, 2)}"
    return replace(shown, note=note, help=f"{shown.help} The ± bounds it with 95% confidence.")


def help_of(name: str) -> str:
    return _LOST_HELP if name == LOST else MEASURES[name].help


def loss_clause(result: Figures, settings: Settings) -> str:
    """Such as "121 h and 530,000 EUR"."""
    hours = (
        "roughly " * isinstance(result, Rough)
        + f"{text_of(result, LOST)} h"
        + " of output" * gives_partly([result])
    )
    if not result.total_cost_per_year.value:
        return hours
    money = text_of(result, COST)
    return f"{hours} and {money} {settings.currency or 'in costs'}"


def fleet_clause(result: Figures, settings: Settings) -> str:
    """Such as "each machine is down 290 h and all together cost 530,000 EUR"."""
    about = "roughly " * isinstance(result, Rough)
    down = f"each machine is down {about}{text_of(result, HOURS)} h"
    if not result.total_cost_per_year.value:
        return down
    money = f"{text_of(result, COST)} {settings.currency}".strip()
    return f"{down} and all together cost {money}"


def cases_table(
    results: Mapping[str, Figures], name: str, beside: Estimate | None = None
) -> pd.DataFrame:
    """One result of several cases, for `cases_chart`."""
    estimates = [estimate_of(result, name) for result in results.values()]
    table = pd.DataFrame([estimate.to_dict() for estimate in estimates], dtype=float)
    texts = [text_of(result, name, beside) for result in results.values()]
    return table.assign(case=list(results), text=texts)


def names_in_tables(results: Iterable[Figures]) -> list[str]:
    results = list(results)
    names = [m.name for m in measures_shown(results) if m.name != "output" or gives_partly(results)]
    return [*_LEADING, *(name for name in names if name not in _LEADING)]


def table_label(name: str, settings: Settings) -> str:
    return label(name, settings) + ", %" * (name in _IN_PERCENT)


def in_table(estimate: Estimate, name: str, beside: Estimate | None = None) -> list[float | None]:
    """The value and its bounds, with the digits that these support, under `table_label`."""
    numbers = formatting.supported(estimate, beside)
    return [n and float(f"{100 * n:.14g}") if name in _IN_PERCENT else n for n in numbers]


def figures_table(
    results: Mapping[str, Figures], first_column: str, settings: Settings
) -> pd.DataFrame:
    """A row for each result of each case."""
    rows = [
        (case, table_label(name, settings), *in_table(getattr(result, name), name))
        for name in names_in_tables(results.values())
        for case, result in results.items()
    ]
    table = pd.DataFrame(rows, columns=[first_column, "Result", "Value", "Low", "High"])
    table = table.astype({"Value": float, "Low": float, "High": float})
    likely = [
        range_text(ends, name).rstrip("%") if (ends := range_of(result, name)) else ""
        for name in names_in_tables(results.values())
        for result in results.values()
    ]
    return table.assign(**{"Likely range": likely}) if any(likely) else table


def supported_columns(estimates: pd.DataFrame, headers: list[str]) -> pd.DataFrame:
    """Columns of values, lows and highs, with the digits that each interval supports."""
    rows = [formatting.supported(Estimate(*row)) for row in estimates.itertuples(index=False)]
    return pd.DataFrame(rows, estimates.index, headers, dtype=float)
