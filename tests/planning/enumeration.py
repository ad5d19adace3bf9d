"""Small random objects, and their cheapest design by simulating every one."""

from itertools import product

import engine
from tests.support import written

_HEADER = (
    "id,parent,quantity,structure,law,mean_life,cv,replace_time,replace_cost,lead_time,"
    "service_time,service_cost"
)


def small_object(random):
    """One or two blocks, each with a part that wears and one that may."""
    u, life = random.uniform, random.uniform(4000, 15_000)
    copies, structure = random.choice([(1, ""), (2, ""), (2, "parallel"), (2, "standby")])
    law = random.choice(["exponential,{},", "dn,{},0.6"]).format(u(8000, 40_000))
    rows = [
        f"top,,,{structure},,,,,,,,",
        f"block,top,{copies},,,,,{u(0.5, 4)},{u(800, 4000)},{u(100, 1200)},,",
        f"seal,block,,,weibull,{life},{u(0.25, 0.5)},{u(2, 12)},{u(100, 900)},{u(50, 800)},"
        f"{u(0.5, 3)},{u(50, 600)}",
        f"card,block,{random.randint(1, 3)},,{law},{u(1, 8)},{u(100, 900)},{u(50, 800)},,",
    ]
    settings = engine.Settings(
        model="plant",
        downtime_cost=10 ** u(1.5, 3),
        call_out=random.choice([0, 4]),
        crews=random.choice([None, 1]),
    )
    return written("\n".join([_HEADER, *rows])), settings, life


def cost(obj, settings, runs):
    """In the long run, by as many years as so many runs of ten."""
    run = engine.simulate(obj, settings, horizon="100 y", start_age="5 y", runs=runs // 10, seed=77)
    return run.total_cost_per_year.value


def designs(obj, life):
    ages = ["", *(round(life * share) for share in (0.15, 0.25, 0.35, 0.47, 0.6, 0.8))]
    for units in product(("seal", "block"), ("card", "block")):
        shelves = sorted(set(units))
        for age, *stocks in product(ages, *[range(3)] * len(shelves)):
            stock = dict(zip(shelves, stocks, strict=True))
            yield obj.table.assign(
                swap=["", "", *units],
                stock=[str(stock.get(row, "")) for row in obj.table["id"]],
                renew_every=["", "", str(age), ""],
            )


def least_cost(obj, settings, life, runs):
    """All designs briefly, and the best few at length."""
    found = [engine.load(table) for table in designs(obj, life)]
    for length, kept in ((runs // 200, 30), (runs // 10, 4)):
        found = sorted(found, key=lambda design: cost(design, settings, length))[:kept]
    return min(cost(design, settings, runs) for design in found)
