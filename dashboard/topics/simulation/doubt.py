"""Whose lives to find out first."""

from collections.abc import Mapping

import pandas as pd

from dashboard.topics.common.figures import COST, label
from dashboard.topics.simulation.charts import bars_chart
from dashboard.topics.simulation.words import leaders, to_three_digits
from dashboard.widgets.section import Section
from engine.settings import Settings
from engine.simulation import Likely, find_out_sentence

FIND_OUT = "Find out first"
_COLUMNS = {
    "mode": "Mode", "id": "Part", "name": "Name", "life_factor": "Life factor",
    "share": "Share of the doubt, %",
}  # fmt: skip
_HOW = (
    "To narrow the ranges, fit your own records on the Equipment page, or give a life that you "
    "know better a smaller life factor."
)


def find_out(likely: Mapping[str, Likely], settings: Settings) -> Section:
    if (first := likely["a"]).find_out_first.empty:
        return Section(FIND_OUT, " ".join(first.warnings) or "No figure hangs on a doubtful life.")
    table = pd.concat([each.find_out_first.assign(mode=mode) for mode, each in likely.items()])
    table["share"] *= 100
    title = f"Share of the doubt in “{label(first.doubt_in, settings)}”, %"
    chart = bars_chart(leaders(table, "share"), title)
    table["share"] = table["share"].round()
    shown = to_three_digits(table[table["share"] > 0], _COLUMNS)
    sentence = find_out_sentence(first.find_out_first, first.doubt_in == COST)
    return Section(FIND_OUT, sentence, (), [chart], {FIND_OUT: shown}, [_HOW])
