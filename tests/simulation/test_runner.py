"""Stopping, refusals, warnings and the tables' bookkeeping."""

import json
import math
import pickle
import threading
import tracemalloc
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.settings import GROUP_REPAIRS, STRATEGIES
from engine.simulation import BEST_CASE, LEFT_BROKEN
from engine.simulation.event_log import MOST_EVENTS, timeline
from tests.simulation.samples import on_general_kernel, random_object, random_settings
from tests.support import stored, written

# One run of each takes several seconds: 900 million failures.
LONG_RUNS = [
    "id,mean_life,cv,replace_time\np,1e-4,0.5,1",
    "id,quantity,structure,mean_life,cv,replace_time\np,2,parallel,2e-4,0.5,1",
    "id,parent,mean_life,cv,replace_time\nA,,,,1\np,A,1e-4,0.5,2",
]


def test_stops_on_precision_soon_after_reaching_it():
    result = engine.simulate(stored("station"), precision=0.002)
    assert result.stopped_by == "precision" and result.converged
    assert 0.0017 < result.precision <= 0.002


def test_never_stops_before_100_runs_and_100_failures():
    assert engine.simulate(stored("station"), precision=1).runs == 100
    rare = engine.simulate(written("id,mean_life,replace_time\np,1e7,1"), precision=1)
    assert 100 <= rare.failures < 150


def test_run_limits():
    exact = engine.simulate(stored("station"), runs=1234, precision=0.5, max_runs=5)
    assert (exact.runs, exact.stopped_by, exact.warnings) == (1234, "runs", (LEFT_BROKEN,))
    short = engine.simulate(stored("station"), max_runs=123, precision=1e-4)
    assert (short.runs, short.stopped_by, short.converged) == (123, "max_runs", False)
    assert "run limit" in short.warnings[0]


def test_one_run_has_no_intervals():
    result = engine.simulate(stored("station"), runs=1)
    assert result.mtbf.value > 0 and result.mtbf.low is None and result.precision is None


def test_the_time_limit_reports_the_precision_reached():
    result = engine.simulate(stored("station"), precision=1e-7, max_runs=1e12, time_limit=0.2)
    assert result.stopped_by == "time_limit" and not result.converged
    assert "time limit of 0.2 s" in result.warnings[0] and "precision of" in result.warnings[0]
    assert engine.simulate(stored("station"), runs=result.runs).mtbf == result.mtbf


def test_a_run_longer_than_the_time_limit_is_an_error():
    with pytest.raises(engine.InputError, match="No run finished within 1 s"):
        engine.simulate(written(LONG_RUNS[1]), time_limit=0.01, workers=1)


@pytest.mark.parametrize("table", LONG_RUNS)
def test_cancelling_stops_the_kernel_inside_a_run(table):
    seen, before = [], set(threading.enumerate())

    def cancel_once_running(_fraction, activity):
        seen.append(activity)
        if activity == "First runs":
            control.cancel()

    control = engine.Control(cancel_once_running)
    with pytest.raises(engine.Cancelled):
        engine.simulate(written(table), control=control)
    assert seen.count("First runs") == 1
    for thread in set(threading.enumerate()) - before:
        thread.join(3)
        assert not thread.is_alive()


def test_no_failure_gives_a_lower_bound():
    obj = written("id,mean_life,replace_time,replace_cost\np,1e12,4,9")
    result = engine.simulate(obj, horizon="1y")
    assert (result.failures, result.stopped_by, result.converged) == (0, "max_runs", False)
    assert result.mtbf == engine.Estimate(None, pytest.approx(8760e6 / 3, rel=0.01))
    assert result.mttr == engine.Estimate(None) and "lower bound" in result.warnings[0]
    assert result.availability.low < result.availability.value == 1
    assert result.cost_rate.high > result.cost_rate.value == 0
    json.dumps(result.to_dict(), allow_nan=False)
    assert len(pickle.dumps(result)) < 200_000


@settings(max_examples=40)
@given(
    st.integers(0, 10**6), st.sampled_from(list(STRATEGIES)), st.sampled_from(list(GROUP_REPAIRS))
)
def test_the_rows_add_up_to_the_totals(seed, strategy, policy):
    random = Random(seed)
    obj = random_object(random, plain_series=seed % 3 == 0)
    result = engine.simulate(
        obj, random_settings(random, obj, strategy, group_repair=policy, runs=50)
    )
    rows, horizon = result.by_row, result.settings.horizon
    totals = {
        ("failures", "failure_share"): horizon / (result.mtbf.value or math.inf),
        ("downtime", "downtime_share"): (1 - result.utilization_linear.value) * horizon,
        ("cost", "cost_share"): result.cost_rate.value * horizon,
    }
    for (column, share), total in totals.items():
        assert rows[column].sum() == pytest.approx(total)
        assert rows[share].sum() == pytest.approx(1 if total else 0)
    assert sum(result.cost_split.values()) == pytest.approx(result.cost_rate.value)
    assert result.flow["rate"].mean() * horizon == pytest.approx(result.failures / result.runs)
    assert result.spares["mean"].sum() == pytest.approx(rows["replacements"].sum())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strategy": "scheduled"}, "schedule: Give a period"),
        ({"strategy": "scheduled", "schedule": {"anual": 10}}, 'Did you mean "annual"'),
        ({"schedule": {"weekly": 168}}, 'No row has the kind of service "weekly"'),
        ({"strategy": "condition"}, "inspect_every: The strategy condition needs it"),
        ({"strategy": "scheduled", "schedule": {"annual": 1e-5}}, "stops in each run"),
        ({"strategy": "adaptive", "inspect_every": 1e-20}, "stops in each run"),
        ({"strategy": "condition", "inspect_every": 1, "runs": 1e6}, "runs: .* stops in all"),
        ({"horizon": 1e15}, r"\(fan\), column mean_life: One run would take"),
        ({"workers": 0}, "workers: .* out of range"),
        ({"scheduler": " "}, "scheduler: The address is blank"),
        ({"horizont": 1}, 'Did you mean "horizon"'),
    ],
)
def test_refusals(options, message):
    with pytest.raises(engine.InputError, match=message) as refusal:
        engine.simulate(stored("station"), **options)
    assert len(str(refusal.value)) < 300


def test_too_many_copies_are_refused_before_memory_is_spent():
    obj = written("id,quantity,structure,mean_life,replace_time\np,1e9,parallel,1e12,1")
    tracemalloc.start()
    with pytest.raises(engine.InputError, match=r"Row 2 \(p\), column quantity"):
        engine.simulate(obj)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"threshold": 0.8}, "threshold is ignored: the strategy none"),
        ({"inspection_cost": 5}, "inspection_cost is ignored"),
        ({"schedule": {"annual": 100}}, "schedule is ignored"),
        ({"strategy": "condition", "inspect_every": "1y", "lead": 0.5}, "lead is ignored"),
        ({"strategy": "scheduled", "schedule": {"annual": "1y"}}, 'never happen: "half-year"'),
        ({"strategy": "condition", "inspect_every": "10y"}, "No stop falls within"),
    ],
)
def test_settings_given_in_vain_are_named(options, warning):
    warnings = engine.simulate(stored("station"), runs=100, **options).warnings
    (given,) = set(warnings) - {BEST_CASE, LEFT_BROKEN}
    assert warning in given


def test_p0_is_ignored_with_a_warning():
    plain = engine.simulate(written("id,mean_life,replace_time\np,100,1"))
    result = engine.simulate(written("id,mean_life,replace_time,p0\np,100,1,0.5"))
    assert result.mtbf == plain.mtbf and "p0" in result.warnings[0]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_timeline_adds_up_to_its_run(strategy):
    obj = stored("station")
    options = {"inspect_every": 5000, "schedule": {"annual": "1y"}, "inspection_cost": 25}
    chosen = engine.Settings(strategy=strategy, group_repair="online", runs=1, **options)
    line, result = timeline(obj, chosen), on_general_kernel(obj, chosen)
    events, kinds = line.events, line.events["kind"].value_counts()
    assert line.until == 87_600 and events["time"].is_monotonic_increasing
    assert kinds.get("failure", 0) == result.failures
    assert kinds.filter(like="failure").sum() == result.by_row["part_failures"].sum()
    assert kinds.get("inspection", 0) == result.stops_per_run
    for column in ("downtime", "cost"):
        assert events[column].sum() == pytest.approx(result.by_row[column].sum())
    assert not events[events["kind"] == "service"].duplicated(["time", "id"]).any()
    assert not timeline(obj, chosen, run=1).events.equals(events)


def test_a_long_timeline_is_cut_short():
    line = timeline(written(LONG_RUNS[0]))
    assert len(line.events) == MOST_EVENTS and line.events["time"].max() < line.until < 1


def test_an_empty_timeline():
    events = timeline(written("id,mean_life,replace_time\np,1e15,1")).events
    assert events.empty
    assert list(events) == ["time", "kind", "id", "name", "hours", "downtime", "cost"]
