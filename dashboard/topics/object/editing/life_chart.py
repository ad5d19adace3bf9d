"""A picture of one part's life law."""

import altair as alt
import pandas as pd

from dashboard.widgets.theme import BLUE, ORANGE, Chart
from dashboard.widgets.time_charts import time_unit
from engine import formatting
from engine.editing import LifeCurve


def life_chart(life: LifeCurve) -> Chart:
    hours, unit = time_unit(life.ages[-1])
    points = pd.DataFrame({"age": life.ages / hours, "density": life.density})
    x = alt.X(
        "age:Q",
        title=f"Age at failure, {unit}",
        scale=alt.Scale(nice=False),
        axis=alt.Axis(tickCount=4, format=",~r"),
    )
    area = alt.Chart(points).mark_area(color=BLUE, opacity=0.35, line={"color": BLUE})
    mean = alt.Chart(pd.DataFrame({"age": [life.mean / hours]})).mark_rule(
        color=ORANGE, strokeWidth=2
    )
    return (area.encode(x, alt.Y("density:Q", axis=None)) + mean.encode(x)).properties(height=150)


def life_note(life: LifeCurve) -> str:
    tenth, half = map(formatting.rough_duration, (life.tenth, life.half))
    return f"One in ten fails within {tenth}, and half within {half}. The line is the mean."
