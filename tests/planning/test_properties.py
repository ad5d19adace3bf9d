"""What must hold of any plan, on random objects."""

from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.money import stock_values
from engine.planning import MAY_VARY
from tests.planning.judging import is_no_dearer, long_run, with_packages
from tests.support import written

_HEADER = (
    "id,parent,quantity,structure,law,mean_life,cv,replace_time,replace_cost,stock,lead_time,"
    "service_time,service_cost,when_down,needs"
)


def random_works(seed):
    """Two to four machines, some with twins, a partial effect or a supply; and how they are run."""
    random = Random(seed)
    u, pick = random.uniform, random.choice
    rows = [
        f"supply,,,,,{u(2e4, 9e4)},,{u(2, 20)},{u(500, 9000):.0f},{pick('01')},{u(99, 999)},,,1,"
    ]
    for n in range(random.randint(2, 4)):
        copies, structure = pick([(1, ""), (1, ""), (2, ""), (2, "parallel"), (2, "standby")])
        rows.append(f"g{n},,,{structure},,,,,,,,,,{pick(['', '', '50%'])},{pick(['', 'supply'])}")
        terms = f"{u(0.5, 4)},{u(800, 6000):.0f},{pick('012')},{u(100, 1500)}"
        rows.append(f"m{n},g{n},{copies},,,,,{terms},,,,")
        for part in range(random.randint(1, 3)):
            law = pick(["exponential,{},", "weibull,{},0.3", "dn,{},0.5"]).format(u(4e3, 4e4))
            price = round(u(50, 900))
            service = pick([",", f"{u(0.5, 3)},{price}"])
            terms = f"{u(1, 14)},{price},{pick('012')},{u(50, 800)},{service}"
            rows.append(f"p{n}{part},m{n},{pick('112')},,{law},{terms},,")
    chosen = engine.Settings(
        model="plant", downtime_cost=10 ** u(1.5, 3.3), call_out=pick([0, 3]), precision=0.05,
        crews=pick([None, 1, 2]), rule=pick(["time", "soonest"]),
        running_hours=pick(["", "", "Mon-Fri 06-22"]), crew_hours=pick(["", "", "daily 07-19"]),
    )  # fmt: skip
    return written("\n".join([_HEADER, *rows])), chosen


@pytest.mark.slow
@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans(), st.randoms(use_true_random=False))
def test_any_choice_of_packages_is_safe(seed, is_limited, random):
    obj, chosen = random_works(seed)
    budget = stock_values(obj.tree).sum() if is_limited else None
    plan = engine.plan(obj, chosen, vary=MAY_VARY, stock_budget=budget)
    places, today = range(len(plan.packages)), long_run(obj, chosen)
    some = [{place for place in places if random.random() < 0.6} for _ in range(3)]
    for choice in (*({place} for place in places), *some):
        assert is_no_dearer(long_run(*with_packages(obj, plan, choice)), today, 0), choice


@pytest.mark.slow
@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.lists(st.integers(0, 15_000), min_size=3, max_size=3))
def test_the_cost_never_rises_with_the_budget(seed, budgets):
    obj, chosen = random_works(seed)
    runs = []
    for budget in sorted(set(budgets)):
        plan = engine.plan(obj, chosen, stock_budget=budget)
        assert stock_values(plan.obj.tree).sum() <= budget
        runs.append(long_run(plan.obj, plan.settings))
    assert all(is_no_dearer(more, less) for less, more in pairwise(runs))
