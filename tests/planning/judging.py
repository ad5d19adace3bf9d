"""The cost that a plan minimises, by the plain simulator and without the planner's own trials."""

import math

import engine
from engine.planning.actions import with_actions
from tests.simulation.samples import standard_error


def long_run(obj, settings, years=100, runs=200):
    table = obj.table.drop(columns="age", errors="ignore")
    span = {"horizon": years * 8760, "start_age": years * 8760 / 4}
    return engine.simulate(engine.load(table), settings, **span, runs=runs, seed=77)


def with_packages(obj, plan, places):
    return with_actions(obj, plan.today, [a for a in plan.actions if a.package in places])


def is_no_dearer(run, other, share=0.01):
    cost, rival = run.total_cost_per_year, other.total_cost_per_year
    noise = 4 * math.hypot(standard_error(cost), standard_error(rival))
    return cost.value <= rival.value * (1 + share) + noise
