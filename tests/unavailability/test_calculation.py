"""The plant model by calculation, against closed forms and against the kernel."""

import math
from random import Random

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import engine
from engine.model import Law, Lives
from engine.unavailability import functions_of, protection
from tests.simulation.samples import standard_error
from tests.support import stored, written

LAWS = ("exponential", "dn", "weibull", "lognormal", "gamma")
SENSORS = stored("plant/voting_sensors").table


def solved(obj, **options):
    solution = engine.solve(obj, model="plant", **options)
    assert solution.method == "calculation", solution.reason
    return solution


def unavailability(result):
    return result.downtime_per_year.value / 8760


@pytest.mark.parametrize(
    ("changes", "pfd"),
    [
        ({}, 1.472635e-3),
        ({"quantity": "2", "required": "1"}, 1.221590e-3),
        ({"quantity": "2", "required": "1", "common_cause": ""}, 1.572708e-4),
    ],
)
def test_voting_sensors(changes, pfd):
    obj = engine.load(SENSORS.assign(**changes))
    assert unavailability(solved(obj)) == pytest.approx(pfd, rel=2e-6)
    run = engine.simulate(obj, model="plant", runs=5000).downtime_per_year
    assert abs(run.value - 8760 * pfd) < 4 * standard_error(run)


@pytest.mark.parametrize("copies", [3, 5])
def test_parts_in_parallel_down_to_1e_15(copies):
    obj = written(f"id,quantity,structure,mean_life,replace_time\np,{copies},parallel,10000,10")
    solution = solved(obj)
    assert unavailability(solution) == pytest.approx((10 / 10_010) ** copies, rel=1e-3)
    assert solution.mttr.value == pytest.approx(10 / copies, rel=1e-3)
    assert "Calculated" in solution.warnings[0] and "nothing ages" in solution.warnings[0]


@pytest.mark.parametrize(
    ("name", "options", "output"),
    [("half_pumps", {"ageing_while_down": True}, 0.987979), ("rts79", {}, 0.994844)],
)
def test_output(name, options, output):
    obj, long_run = stored(f"plant/{name}"), {"start_age": 2000, "horizon": 20_000} | options
    solution = solved(obj, **long_run)
    assert solution.output.value == pytest.approx(output, abs=1e-6)
    lost = solution.by_row["lost_output_per_year"].sum()
    assert lost == pytest.approx(8760 * (1 - solution.output.value))
    run = engine.simulate(obj, model="plant", runs=300, **long_run).output
    assert abs(run.value - output) < 4 * standard_error(run)


@pytest.mark.parametrize("law", [Law.EXPONENTIAL, Law.DN, Law.WEIBULL, Law.LOGNORMAL, Law.GAMMA])
def test_the_time_for_which_a_life_has_been_over(law):
    life = Lives(np.array([law]), np.array([50.0]), np.array([0.5227232]), np.array([2.0]))
    for time in (8, 50, 400):
        expected = integrate.quad(lambda t: life.probabilities([t])[1].item(), 0, time, epsabs=0)[0]
        assert life.time_failed([time]).item() == pytest.approx(expected, rel=1e-7)


def independent_parts(random):
    """Blocks of every kind that can be calculated, with tests, common causes and capacities."""
    rows = [{"id": "top"}]
    for number in range(random.randint(1, 3)):
        kind = random.choice(["series", "parallel", "parallel", "k_of_n", "network"])
        block = {"id": f"b{number}", "parent": "top", "structure": kind}
        block["required"] = 2 if kind == "k_of_n" else ""
        shocked = kind != "series" and random.random() < 0.4
        block["common_cause"] = 0.1 if shocked else ""
        rows.append(block)
        period = random.choice(["", "", 500, 730])
        for place in range(5 if kind == "network" else random.randint(2, 3)):
            scale = 30 if shocked else 7 if period else 1
            part = {
                "id": f"b{number}p{place}", "parent": block["id"], "test_every": period,
                "law": "exponential" if shocked else random.choice(LAWS),
                "mean_life": scale * random.uniform(800, 3000),
                "cv": random.uniform(0.4, 1.3), "replace_time": random.uniform(5, 30),
                "replace_cv": random.choice([0, 0.5, 1]), "replace_cost": random.uniform(1, 50),
                "lead_time": random.choice([0, 0, 20]),
            }  # fmt: skip
            if kind == "network":
                feeders = [(), (), (0, 1), (0, 2), (1, 2)][place]
                part["fed_by"] = ",".join(f"b{number}p{feeder}" for feeder in feeders)
            elif kind != "series" and random.random() < 0.5:
                part |= {"capacity": random.uniform(0.2, 0.7), "quantity": random.randint(1, 2)}
            rows.append(part)
    return engine.load(pd.DataFrame(rows).to_csv(index=False).encode())


@pytest.mark.parametrize("seed", range(24))
def test_the_kernel_agrees_on_random_objects(seed):
    random = Random(seed)
    obj = independent_parts(random)
    options = {
        "model": "plant", "horizon": 9000, "start_age": random.choice([0, 2500]),
        "call_out": random.choice([0, 3]), "ageing_while_down": True, "downtime_cost": 3,
    }  # fmt: skip
    solution = engine.solve(obj, runs=2, **options)
    if solution.method != "calculation":
        assert "shocks" in solution.reason
        return
    run = engine.simulate(obj, runs=10_000, **options)
    for name in ("failures_per_year", "downtime_per_year", "output", "cost_rate"):
        calculated, simulated = getattr(solution, name), getattr(run, name)
        allowed = 4 * standard_error(simulated) + (calculated.high - calculated.low) / 2
        assert abs(calculated.value - simulated.value) <= allowed, name


def test_a_block_that_never_matters_does_not_move_the_figure():
    """Its repairs of many lengths must not hide the end of one that does matter."""
    table = independent_parts(Random(5)).table
    options = {"model": "plant", "horizon": 9000, "ageing_while_down": True, "call_out": 3}
    whole, without = (
        engine.solve(engine.load(rows), **options).downtime_per_year.value
        for rows in (table, table[~table["id"].str.startswith("b1")])
    )
    assert whole == pytest.approx(without, rel=2e-3)


def test_its_bounds_cover_what_it_neglects():
    obj = written("""
        id,quantity,structure,required,mean_life,replace_time
        seal,,,,1000,3
        fan,4,k_of_n,3,2000,10
    """)
    stopping = engine.simulate(obj, model="plant", runs=20_000).downtime_per_year
    calculated = solved(obj).downtime_per_year
    assert calculated.low < stopping.low < stopping.high < calculated.value


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("random_series", {}, "neglect that nothing ages"),
        ("repairmen", {"crews": 1}, "waiting for a crew"),
        ("one_shelf", {}, "a stock that can run out"),
        ("card_or_block", {}, "swap of a whole assembly"),
        ("reserves", {"mode": "b"}, "standby"),
        ("card_or_block", {"mode": "b", "target": 0.999}, "chance of a year below target"),
    ],
)
def test_it_hands_over_to_the_simulator_and_says_why(name, options, reason):
    solution = engine.solve(stored(f"plant/{name}"), model="plant", runs=20, **options)
    assert solution.method == "simulation" and reason in solution.warnings[0]


def test_twins_that_wear_out_in_step_are_not_smoothed_over():
    obj = written("id,quantity,structure,mean_life,cv,replace_time\np,2,parallel,300,0.02,1")
    options = {"model": "plant", "ageing_while_down": True, "horizon": 20_000, "runs": 20_000}
    solution, run = engine.solve(obj, **options), engine.simulate(obj, **options)
    assert unavailability(solution) == pytest.approx(unavailability(run), rel=0.04)


def test_rare_objects_are_compared_by_calculation_and_others_by_simulation():
    def pumps(copies):
        return written(f"id,quantity,structure,mean_life,replace_time\np,{copies},parallel,1e4,10")

    rare = engine.compare([pumps(2), pumps(3)], model="plant")
    assert rare.method == "calculation"
    assert rare.scenarios[1].verdict["downtime_per_year"] == "better by 100%"
    assert engine.compare([pumps(1), pumps(1)], model="plant").method == "simulation"


def test_a_protective_function_and_its_longest_test_period():
    obj = written("id,mean_life,replace_time,test_every\nvalve,1e6,0,1 y\npump,900,5,")
    (row,) = functions_of(obj.tree)
    found = protection(obj, engine.Settings(), row, 1e-3)
    assert found.pfd_avg == pytest.approx(1 + math.expm1(-0.00876) / 0.00876)
    # PFDavg is close to half the period over the mean life.
    assert found.longest_period == pytest.approx(2000, rel=0.01)
    peaks = found.curve["unavailability"].to_numpy()
    assert (np.diff(peaks) < -0.008).sum() == 9 and peaks.max() == pytest.approx(0.00876, rel=0.01)
    assert protection(obj, engine.Settings(), row, 1e-9).longest_period is None
