"""The sidebar's simulation settings. Every page shows the same values."""

from collections.abc import Callable

import streamlit as st

from dashboard import inputs, state
from dashboard.settings import DEFAULTS, period_key, settings_of, starting_period
from dashboard.summaries.wording import GROUP_REPAIRS, MODES, RULES, STRATEGIES
from engine.model.equipment import Equipment
from engine.simulation.checks import USUAL
from engine.simulation.settings import Settings

_LONGEST_SECONDS = 3600


def current(obj: Equipment, strategy: str | None = None) -> Settings:
    return settings_of(obj, state.workspace().inputs, strategy)


def horizon() -> None:
    help = "The operating time that one run covers, starting with everything new."
    inputs.duration("horizon", "Horizon T", DEFAULTS.horizon, help)


def mode(before: Callable[[], None] | None = None) -> None:
    help = "Mode a swaps the unit W that holds the failed part. Mode b swaps the part alone."
    inputs.choice("mode", "When a part fails, swap", MODES, DEFAULTS.mode, help, before=before)


def rule() -> str:
    help = "Which row on the way from the failed part to the top is swapped in mode a."
    return inputs.choice("rule", "The unit W is the", RULES, DEFAULTS.rule, help)


def group_repair(obj: Equipment) -> None:
    if obj.tree.is_redundant.any():
        help = "\n\n".join(f"**{title}**: {meaning}" for title, meaning in GROUP_REPAIRS.values())
        titles = {name: title for name, (title, _) in GROUP_REPAIRS.items()}
        label = "Repair of redundant parts"
        inputs.choice("group_repair", label, titles, DEFAULTS.group_repair, help, dropdown=True)


def strategy(obj: Equipment, before: Callable[[], None] | None = None) -> None:
    if obj.tree.service:
        help = "Its periods and thresholds are set on the Maintenance page."
        inputs.choice(
            "strategy", "Maintenance", STRATEGIES, "none", help, dropdown=True, before=before
        )


def maintenance(obj: Equipment) -> None:
    period = starting_period(obj, state.workspace().inputs)
    for kind in obj.tree.service_kinds:
        help = "On a schedule: the operating time between services of this kind."
        inputs.duration(period_key(kind), f"Period of {kind}", period, help)
    help = "On condition: the time between inspections. Adaptive: the first such interval."
    inputs.duration("inspect_every", "Inspect every", period, help)
    help = "A row is serviced once this share of its life is used up."
    inputs.number("threshold", "Wear threshold", USUAL["threshold"], help, high=1)
    left, right = st.columns(2, gap="small")
    with left:
        help = "The downtime of every stop, even if nothing is serviced."
        inputs.duration("inspection_time", "Stop time", 0.0, help, zero=True)
        help = "Adaptive: inspect again after this share of the least predicted remaining life."
        inputs.number("lead", "Lead", USUAL["lead"], help, high=1, above_low=True)
    with right:
        help = "The cost of every stop, even if nothing is serviced."
        inputs.number("inspection_cost", "Stop cost", 0.0, help)
        help = "Adaptive: the weight of the latest reading in a part's estimated wear rate."
        inputs.number("smoothing", "Smoothing", USUAL["smoothing"], help, high=1)


def accuracy() -> None:
    with st.expander("Accuracy"):
        help = "Stop when the 95% interval of the failure count is this narrow: 0.01 or 1%."
        inputs.number("precision", "Precision", DEFAULTS.precision, help, high=1, above_low=True)
        inputs.number(
            "time_limit", "Time limit, s", DEFAULTS.time_limit,
            "A simulation stops then, and reports the precision that it reached.",
            high=_LONGEST_SECONDS, above_low=True,
        )  # fmt: skip
        help = "A simulation also stops after this many runs."
        inputs.number("max_runs", "Most runs", DEFAULTS.max_runs, help, low=1, whole=True)
        help = "The same seed gives everyone the same figures."
        inputs.number("seed", "Seed", DEFAULTS.seed, help, whole=True)
