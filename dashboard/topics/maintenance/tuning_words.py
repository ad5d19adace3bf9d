"""The search for a strategy's best settings."""

import pandas as pd

from dashboard.topics.common.figures import COST, HOURS, figure, label, supported_columns
from dashboard.topics.common.words import method_note
from dashboard.widgets.estimate_charts import sweep_chart
from dashboard.widgets.section import Section
from dashboard.widgets.theme import Chart
from engine import formatting
from engine.decisions import Tuning
from engine.results import MEASURES
from engine.settings import SETTINGS

_RESULTS = (COST, HOURS, "mtbf")
_VARIED = {"period": "Period, h"} | {
    name: SETTINGS[name].heading for name in ("inspect_every", "threshold", "lead")
}


def section(tuning: Tuning) -> Section:
    confirmed = tuning.confirmation
    notes = ["Bars are 95% intervals. The dashed line is running to failure; orange is the choice."]
    figures = []
    if confirmed:
        figures = [figure(confirmed, name, confirmed.settings) for name in _RESULTS]
        notes.append(f"The large figures are from fresh random numbers: {method_note(confirmed)}")
    charts = [_chart(tuning, name) for name in _RESULTS[:2]] if len(tuning.points) else []
    tried = {"Settings tried": _table(tuning)}
    return Section("Best settings", tuning.recommendation, figures, charts, {}, notes, points=tried)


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
        table["series"] = [f"{value:.3g}" for value in points[others[0]]]
        # The last refinements are lone points, and are left to the table.
        table = table[table.groupby("series")["input"].transform("size") > 1]
    level = getattr(tuning.run_to_failure, name).value
    return sweep_chart(
        table, _VARIED[across], label(name, tuning.run_to_failure.settings),
        marked=_best_value(tuning, across), level=level,
        series_title=_VARIED[others[0]] if others else "",
    )  # fmt: skip


def _best_value(tuning: Tuning, name: str) -> float | None:
    if tuning.best is None:
        return None
    if name == "period":
        return min((period for _, period in tuning.best.schedule), default=None)
    return getattr(tuning.best, name)


def _table(tuning: Tuning) -> pd.DataFrame:
    points = tuning.points
    table = points[list(tuning.varied)].map(formatting.rounded, digits=4).rename(columns=_VARIED)
    for name in _RESULTS:
        words = MEASURES[name].words
        headers = [MEASURES[name].label, f"{words}, low", f"{words}, high"]
        table = table.join(
            supported_columns(points[[name, f"{name}_low", f"{name}_high"]], headers)
        )
    meets = points["meets_target"].map({True: "yes", False: "no"})
    return table if points["meets_target"].all() else table.assign(**{"Meets the target": meets})
