"""A result's figures under the same names and with the same digits on every page."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from dashboard.widgets.section import Figure
from engine import formatting
from engine.results import MEASURES, SHARES, Estimate, Figures, measures_shown
from engine.settings import Settings

HOURS, STOPS, COST = "downtime_per_year", "failures_per_year", "total_cost_per_year"
UP, CHANCE = "utilization", "chance_below_target"
# A year's hours of output. They exceed the hours down where the object can run at part load.
LOST = "lost_output_per_year"
_UNSEEN, _LOPSIDED = 1e-3, 3
_IN_PERCENT = (*SHARES, CHANCE)
_LEADING = (HOURS, STOPS, COST, UP)
_LOST_HELP = "Hours of full output lost a year: stops, and running at part load."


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


def figure(result: Figures, name: str, settings: Settings) -> Figure:
    """The note says how far off it may be, where that could show in its digits."""
    estimate = estimate_of(result, name)
    value, low, high = estimate.value, estimate.low, estimate.high
    shown = Figure(label(name, settings), value_text(estimate, name), "", help_of(name))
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
    hours = f"{value_text(result.lost_output_per_year, LOST)} h" + " of output" * gives_partly(
        [result]
    )
    if not result.total_cost_per_year.value:
        return hours
    money = value_text(result.total_cost_per_year, COST)
    return f"{hours} and {money} {settings.currency or 'in costs'}"


def fleet_clause(result: Figures, settings: Settings) -> str:
    """Such as "each machine is down 290 h and all together cost 530,000 EUR"."""
    down = f"each machine is down {value_text(result.downtime_per_year, HOURS)} h"
    if not result.total_cost_per_year.value:
        return down
    money = f"{value_text(result.total_cost_per_year, COST)} {settings.currency}".strip()
    return f"{down} and all together cost {money}"


def cases_table(
    results: Mapping[str, Figures], name: str, beside: Estimate | None = None
) -> pd.DataFrame:
    """One result of several cases, for `cases_chart`."""
    estimates = [estimate_of(result, name) for result in results.values()]
    table = pd.DataFrame([estimate.to_dict() for estimate in estimates], dtype=float)
    return table.assign(case=list(results), text=[value_text(e, name, beside) for e in estimates])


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
    return table.astype({"Value": float, "Low": float, "High": float})


def supported_columns(estimates: pd.DataFrame, headers: list[str]) -> pd.DataFrame:
    """Columns of values, lows and highs, with the digits that each interval supports."""
    rows = [formatting.supported(Estimate(*row)) for row in estimates.itertuples(index=False)]
    return pd.DataFrame(rows, estimates.index, headers, dtype=float)
