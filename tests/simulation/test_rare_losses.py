"""Frequent cheap failures beside rare costly ones: every interval must still cover the truth."""

import math

import numpy as np
import pytest

import engine
from engine.model import HOURS_PER_YEAR
from tests.support import stored, written

SEEDS, LEAST = 300, 0.92
HORIZON = 8760.0
HEADER = "id,parent,quantity,structure,law,mean_life,cv,replace_time,replace_cost,time_reserve\n"
FILTER = "filter,,,,,400,,0.1,20,\n"


def figures(failures, downtime, cost, planned=0.0):
    """From the means of one run."""
    years = (HORIZON + downtime + planned) / 8760
    return {
        "mtbf": HORIZON / failures,
        "mttr": downtime / failures,
        "availability": HORIZON / (HORIZON + downtime),
        "utilization": HORIZON / (HORIZON + downtime + planned),
        "utilization_linear": 1 - (downtime + planned) / HORIZON,
        "cost_rate": cost / HORIZON,
        "failures_per_year": failures / years,
        "downtime_per_year": (downtime + planned) / years,
        "output": HORIZON / (HORIZON + downtime + planned),
        "total_cost_per_year": cost / years,
    }


def beside_the_filter(stops, paid=None):
    cheap = HORIZON / 400
    return figures(cheap + stops, 0.1 * cheap + 2000 * stops, 20 * cheap + 1e6 * (paid or stops))


def lone(life=2e6):
    obj = written(HEADER + FILTER + f"transformer,,,,,{life},,2000,1e6,")
    return obj, beside_the_filter(HORIZON / life)


def pair(life=2e5):
    """It stops at its second failure, and at each one after that."""
    obj = written(HEADER + FILTER + f"transformer,,2,parallel,,{life},,2000,1e6,")
    x = HORIZON / life
    return obj, beside_the_filter(x + math.expm1(-2 * x) / 2)


def buffered(life=1e6):
    obj = written(HEADER + FILTER + f"transformer,,,,,{life},,2000,1e6,2000")
    return obj, beside_the_filter(HORIZON / life / math.e, HORIZON / life)


def solved(rows):
    obj = written(HEADER + FILTER + rows)
    solution = engine.solve(obj, horizon=HORIZON)
    assert solution.method == "exact"
    return obj, {name: getattr(solution, name).value for name in figures(1, 1, 1)}


def ageing(life=6e4):
    """The gearbox is renewed by each swap of its drive."""
    return solved(
        f"drive,,,,,,,500,9e4,\nbelt,drive,,,gamma,2e4,0.7,600,1,\n"
        f"gearbox,drive,,,weibull,{life},0.4,400,1e6,\nshaft,,,,dn,4e4,0.6,3000,2e5,\n"
        "rotor,,,,weibull,9e7,2,900,3e6,"
    )


def crowd(life=3e7):
    """More rare parts than can be foreseen."""
    return solved("".join(f"p{n},,,,,{life},,{500 + n},{1e5 + 2e3 * n},\n" for n in range(90)))


def coverage(estimates, truth):
    return np.mean([estimate.low <= truth <= estimate.high for estimate in estimates])


@pytest.mark.parametrize(
    ("case", "effort"),
    [
        *((case, {"runs": 100}) for case in (lone, pair, buffered, ageing, crowd)),
        (pair, {"runs": 2000}),
        (pair, {"precision": 0.5}),
        (ageing, {"precision": 0.1, "max_runs": 1000}),
    ],
)
def test_simulate_covers_every_figure(case, effort):
    obj, truth = case()
    options = {"horizon": HORIZON, "workers": 1, **effort}
    results = [engine.simulate(obj, seed=seed, **options) for seed in range(SEEDS)]
    for name, value in truth.items():
        assert coverage([getattr(result, name) for result in results], value) >= LEAST, name


@pytest.mark.parametrize(("case", "life"), [(lone, 2e9), (pair, 1e5), (ageing, 3e4)])
def test_compare_covers_every_difference(case, life):
    (first, before), (second, after) = case(), case(life)
    options = {"exact": False, "horizon": HORIZON, "runs": 100, "workers": 1}
    found = [engine.compare([first, second], seed=seed, **options) for seed in range(200)]
    for name, value in before.items():
        differences = [comparison.scenarios[1].difference[name] for comparison in found]
        assert coverage(differences, after[name] - value) >= LEAST, name


@pytest.mark.slow
def test_tune_covers_every_figure_of_what_it_recommends():
    obj = written("""
        id,quantity,structure,law,mean_life,cv,replace_time,replace_cost,service,service_cost
        seal,,,gamma,2000,0.7071067811865476,2,1000,pm,100
        transformer,,,,2e6,,2000,1e6,,
        breaker,2,parallel,,2e5,,500,1e5,,
    """)

    def truth(settings):
        period = dict(settings.schedule).get("pm", HORIZON)
        stretches = np.diff([*np.arange(0, HORIZON * (1 - 1e-9), period), HORIZON])
        seals = (stretches / 2000 + np.expm1(-stretches / 500) / 4).sum()
        x, services = HORIZON / 2e5, len(stretches) - 1
        counts = np.array([seals, HORIZON / 2e6, x + math.expm1(-2 * x) / 2])
        cost = counts @ [1000, 1e6, 1e5] + 100 * services
        return figures(counts.sum(), counts @ [2, 2000, 500], cost, 0.5 * services)

    options = {"horizon": HORIZON, "runs": 25, "inspection_time": 0.5, "workers": 1}
    # The confirmation takes the next seed.
    found = [engine.tune(obj, seed=2 * seed, **options).confirmation for seed in range(200)]
    for name in figures(1, 1, 1):
        covered = [coverage([getattr(run, name)], truth(run.settings)[name]) for run in found]
        assert np.mean(covered) >= LEAST, name


@pytest.mark.parametrize("policy", ["last", "online"])
def test_a_failure_once_in_a_thousand_years_takes_its_place(policy):
    result = engine.simulate(stored("rare_costly_red"), group_repair=policy)
    assert result.converged and result.runs < 5000
    assert result.cost_rate.value == pytest.approx(0.1 + 2e6 / (1000 * HOURS_PER_YEAR), rel=0.01)
    assert 1 - result.availability.value == pytest.approx(1.0e-3, rel=0.03)
    assert result.by_row.nlargest(1, "cost")["id"].item() == "transformer"
    assert result.by_row["cost"].sum() == pytest.approx(result.cost_rate.value * 87_600)


def test_it_is_the_largest_lever_and_its_change_is_detected():
    obj = stored("rare_costly_red")
    effects = engine.sensitivity(obj, group_repair="online", top=3).effects
    savings = effects.query("result == 'cost_rate' and direction == 'improved'")
    assert savings.nsmallest(1, "change")[["id", "lever"]].values.tolist() == [
        ["transformer", "life"]
    ]
    lasting = engine.load(obj.table.replace("1000 y", "1000000 y"))
    verdict = engine.compare([obj, lasting], group_repair="online").scenarios[1].verdict
    assert verdict["cost_rate"] == "better by 69%"


def test_a_small_change_is_not_drowned_by_an_unseen_part_that_both_share():
    obj = pair()[0]
    dearer = engine.load(obj.table.replace("20", "20.2"))
    found = engine.compare([obj, dearer], horizon=HORIZON, runs=100).scenarios[1]
    assert found.difference["cost_rate"].low > 0.9 * 0.2 / 400
    assert found.results.cost_rate.high > 2 * found.results.cost_rate.low


def test_every_headline_figure_reaches_the_precision():
    result = engine.simulate(pair(3e4)[0], horizon=HORIZON, precision=0.05)
    assert result.converged and result.precision < 0.01
    for name, base in (("mttr", 0), ("cost_rate", 0), ("availability", 1), ("utilization", 1)):
        estimate = getattr(result, name)
        assert estimate.high - estimate.low <= 2 * 0.05 * abs(estimate.value - base)


def test_parts_that_hardly_fail_are_ranked_by_their_expected_losses():
    rows = (f"p{n},{1e8 / (1 + n / 500)},2,{1 + n % 7}\n" for n in range(20_000))
    obj = written("id,mean_life,replace_time,replace_cost\n" + "".join(rows))
    result = engine.simulate(obj, runs=100)
    expected = (87_600 / obj.tree.lives.mean * obj.tree.replace_cost)[1:]
    assert result.by_row["cost"].to_numpy() == pytest.approx(expected, rel=0.03)
    assert result.by_row["cost"].sum() == pytest.approx(result.cost_rate.value * 87_600)
