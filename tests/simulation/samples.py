"""Random objects and settings, and comparisons within standard errors."""

import math
from dataclasses import replace

import pandas as pd

import engine
from engine.model import Structure, nearest
from engine.simulation.execution.workers import Workers
from engine.simulation.preparation.blueprint import blueprint_of
from engine.simulation.runner import run_blueprint

STRUCTURES = ("series", "parallel", "k_of_n", "standby", "network")
_LAWS = ("exponential", "dn", "weibull", "lognormal", "gamma")

# With the share of rows that have each, and its range.
_RESERVE_COLUMNS = (
    ("test_every", 0.3, 200, 2000),
    ("warning_time", 0.3, 0, 900),
    ("common_cause", 0.5, 0.05, 0.4),
    ("capacity", 0.4, 0.2, 0.9),
    ("efficiency", 0.3, 0, 1),
)


def random_object(random, *, plain_series=False, lives=(300, 3000), fixed=True):
    """Up to three levels, with every structure, law and column unless `plain_series`."""
    rows = []

    def chance(share):
        return random.random() < share

    def add(parent, depth):
        row = {"id": f"r{len(rows)}", "parent": parent, "quantity": random.choice([1, 1, 2])}
        rows.append(row)
        is_part = depth == 3 or (depth > 0 and chance(0.55))
        if is_part or chance(0.6):
            row |= {"replace_time": random.uniform(1, 120), "replace_cost": random.uniform(1, 90)}
            if not plain_series and chance(0.15):
                row["time_reserve"] = random.uniform(5, 60)
        if chance(0.45) or (is_part and not any("service" in other for other in rows)):
            row["service"] = random.choice(["minor", "major", "minor, major"])
            row |= {"service_time": random.uniform(0, 9), "service_cost": random.uniform(0, 9)}
            row["replace_probability"] = random.random() if "replace_time" in row else 0
        if is_part:
            row["law"] = random.choice([*_LAWS, *_LAWS, "none", *["fixed"] * fixed])
            row["mean_life"] = math.exp(random.uniform(*map(math.log, lives)))
            row |= {"cv": random.uniform(0.2, 1.4), "diagnose_time": random.uniform(0, 5)}
            row["diagnose_cost"] = random.uniform(0, 5)
            if chance(0.3):
                row["quantity"] = random.randint(2, 4)
                shape(row, STRUCTURES[:-1], row["quantity"], [])
        else:
            row["quantity"] = row["quantity"] if depth else 1
            members = [add(row["id"], depth + 1) for _ in range(random.randint(2, 4 - (depth > 0)))]
            counts = [1 if "law" in m and "structure" in m else m["quantity"] for m in members]
            shape(row, STRUCTURES, sum(counts), members)
        return row

    def shape(row, structures, count, members):
        row["structure"] = "series" if plain_series else random.choice(structures)
        if row["structure"] in ("k_of_n", "standby"):
            row["required"] = random.randint(1, count)
            row["switch"] = random.choice([1, 0.6])
        if row["structure"] == "network":
            for place, member in enumerate(members[1:], 1):
                # Forward links, and now and then one back, which may close a cycle.
                feeders = [m for m in members[:place] if chance(0.5)]
                feeders += [m for m in members[place + 1 : -1] if feeders and chance(0.6)]
                member["fed_by"] = ", ".join(feeder["id"] for feeder in feeders)

    add("", 0)
    return engine.load(pd.DataFrame(rows).to_csv(index=False).encode())


def random_settings(random, obj, strategy, **more):
    chosen = {"mode": random.choice("ab"), "rule": random.choice(["time", "cost"])}
    chosen |= {"horizon": 2200, "seed": random.randint(0, 10**6), "strategy": strategy}
    if strategy != "none":
        chosen |= {"inspection_time": random.uniform(0, 20), "inspection_cost": 3}
    if strategy == "scheduled":
        periods = {"minor": random.choice([250, 333.3]), "major": 1000}
        chosen["schedule"] = {kind: periods[kind] for kind in obj.tree.service_kinds}
    if strategy in ("condition", "adaptive"):
        chosen["inspect_every"] = random.uniform(200, 700)
        chosen["threshold"] = random.choice([0, 1, *[random.uniform(0.3, 0.9)] * 6])
    if strategy == "adaptive":
        chosen |= {"lead": random.uniform(0.3, 0.95), "smoothing": random.random()}
    return engine.Settings(**chosen | more)


def random_plant(random, strategy, *, lives=(800, 8000), plain_series=False, ages=True, **more):
    """An object with stocks, lead times and ages, and settings with crews and waits."""
    bare = random_object(random, lives=lives, plain_series=plain_series, fixed=False)
    table, tree = bare.table, bare.tree
    in_network = nearest(tree.structure == Structure.NETWORK, tree.parent) >= 0
    shelves = {
        name: {"shelf": name, "stock": random.randint(0, 2), "lead_time": random.uniform(20, 600)}
        for name in "xy"
    }
    cells = []
    for row_id in table["id"]:
        own = {"stock": random.randint(0, 2), "lead_time": random.uniform(20, 600)}
        row = {"replace_cv": random.choice([0, 0.5, 1, 1.5])}
        row["age"] = random.uniform(0, 6000) if ages and random.random() < 0.1 else ""
        for name, share, low, high in _RESERVE_COLUMNS * (not plain_series):
            if random.random() < share and not (
                name == "capacity" and in_network[tree.index[row_id]]
            ):
                row[name] = random.uniform(low, high)
        place = tree.index[row_id]
        if random.random() < 0.15 * (not plain_series) and sum(
            terms[place] for terms in tree.renewal_terms
        ):
            row["renew_every"] = random.uniform(0.3, 3) * lives[0]
        units = [tree.ids[above] for above in tree.path(place) if tree.replaceable[above]]
        if random.random() < 0.3 and tree.is_part[place] and units:
            row["swap"] = random.choice(units)
        cells.append(row | random.choice([{}, own, *shelves.values()]))
    table = table.join(pd.DataFrame(cells, index=table.index))
    obj = engine.load(table.to_csv(index=False).encode())
    chosen = {
        "model": "plant",
        "horizon": 9500,
        "crews": random.choice([None, 1, 1, 2]),
        "call_out": random.choice([0, random.uniform(1, 40)]),
        "start_age": random.choice([0, random.uniform(500, 3000)]),
        "ageing_while_down": random.random() < 0.5,
        "partial_service": random.random() < 0.7,
        "holding_rate": 0,
    }
    return obj, random_settings(random, obj, strategy, **chosen | more)


_RUNNING = ("", "", "Mon-Fri 06-22", "daily 22-06", "Mon-Sat 00-24", "Mon-Fri 08-12, 13-17:30")
_CREWS = ("", "", "Mon-Fri 07-16", "daily 05-19", "Sun-Thu 20-04:30")


def random_real_plant(random, strategy, **more):
    """A random plant with supplies, partial effects, perhaps a fleet, and working hours."""
    obj, settings = random_plant(random, strategy, **more)
    rows = obj.table.to_dict("records")
    if random.random() < 0.45:
        rows[0] |= {"structure": "fleet", "replace_time": "", "time_reserve": "", "parent": "site"}
        rows[0]["required"] = random.choice(["", "1"])
        for row in rows:
            row |= {"swap": ""} if row.get("swap") == rows[0]["id"] else {}
            row |= {"fed_by": ""} if row["parent"] == rows[0]["id"] else {}
        rows[0] |= {"renew_time": 30} if rows[0].get("renew_every") else {}
    else:
        rows[0]["parent"] = "site"
    rows.append({"id": "site", "parent": ""})
    for name in ("s1", "s2")[: random.randint(0, 2)]:
        rows.append({"id": name, "parent": "site", "mean_life": 3000, "replace_time": 60})
        rows[-1] |= {
            "when_down": random.choice([1, 1, 0.5, ""]),
            "renew_time": random.uniform(1, 30),
        }
        rows[-1]["renew_every"] = random.choice(["", random.uniform(500, 900)])

    def loaded():
        return engine.load(pd.DataFrame(rows).to_csv(index=False).encode())

    def try_cell(row, name, text):
        row[name] = text
        if loaded().tree.plant.problems:
            row[name] = ""

    ids = [row["id"] for row in rows] + [row["id"] for row in rows if row["parent"] == "site"] * 5
    for row in rows:
        row["switch_back"] = random.choice(["", "yes", "yes", "no"])
        if random.random() < 0.25:
            try_cell(row, "when_down", random.choice([1, random.random()]))
    for row in random.choices(rows, k=6):
        clauses = (
            random.sample(ids, random.randint(1, 2)) for _ in range(random.choice([1, 1, 2]))
        )
        try_cell(row, "needs", ", ".join(" or ".join(clause) for clause in clauses))
    hours = {"running_hours": random.choice(_RUNNING), "crew_hours": random.choice(_CREWS)}
    hours |= {"on_call": random.random() < 0.5, "shutdown_every": random.choice([None, None, 700])}
    return loaded(), replace(settings, **hours)


def on_general_kernel(obj, settings):
    return run_blueprint(
        obj.tree, blueprint_of(obj.tree, settings, general=True), settings, Workers(1)
    )


def standard_error(estimate):
    return (estimate.high - estimate.low) / 2 / 1.96


def assert_near(estimate, expected, its_error=0.0):
    allowed = 4 * math.hypot(standard_error(estimate), its_error) + 1e-9 * abs(expected)
    assert abs(estimate.value - expected) <= allowed, (estimate, expected)
