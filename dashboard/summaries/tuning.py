"""The search for a strategy's best settings."""

import pandas as pd
from engine.simulation.tuning import Tuning

from dashboard.charts.estimates import sweep_chart
from dashboard.charts.theme import Chart
from dashboard.report.section import Section
from dashboard.summaries.wording import method_note, result_figure, supported_columns
from engine import formatting
from engine.results import MEASURES

_VARIED = {
    "period": "Period, h",
    "inspect_every": "Inspect every, h",
    "threshold": "Wear threshold",
    "lead": "Lead",
}
_RESULTS = ("cost_rate", "utilization", "mtbf")


def section(tuning: Tuning) -> Section:
    confirmed = tuning.confirmation
    notes = ["Bars are 95% intervals. The dashed line is running to failure."]
    figures = []
    if confirmed:
        figures = [result_figure(confirmed, name) for name in _RESULTS]
        notes.append(f"The large figures are from fresh random numbers: {method_note(confirmed)}")
    charts = [_chart(tuning, name) for name in _RESULTS[:2]] if len(tuning.points) else []
    tables = {"Settings tried": _table(tuning)}
    return Section("Best settings", tuning.recommendation, figures, charts, tables, notes)


def _chart(tuning: Tuning, name: str) -> Chart:
    points = tuning.points
    across = "inspect_every" if "inspect_every" in tuning.varied else tuning.varied[0]
    table = pd.DataFrame(
        {
            "input": points[across],
            "value": points[name],
            "low": points[f"{name}_low"],
            "high": points[f"{name}_high"],
        }
    )
    if others := [column for column in tuning.varied if column != across]:
        table["series"] = [f"{others[0]} {value:.3g}" for value in points[others[0]]]
    level = getattr(tuning.run_to_failure, name).value
    return sweep_chart(table, _VARIED[across], MEASURES[name].label, level=level)


def _table(tuning: Tuning) -> pd.DataFrame:
    points = tuning.points
    table = points[list(tuning.varied)].map(formatting.rounded, digits=4).rename(columns=_VARIED)
    for name in _RESULTS:
        symbol = MEASURES[name].symbol
        headers = [MEASURES[name].label, f"{symbol} low", f"{symbol} high"]
        table = table.join(
            supported_columns(points[[name, f"{name}_low", f"{name}_high"]], headers)
        )
    return table.assign(**{"Meets the target": points["meets_target"]})
