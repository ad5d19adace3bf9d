"""The objects that the benchmarks run on."""

import numpy as np

from tests.support import written

MEAN_LIFE, HORIZON = 10_000.0, 87_600.0


def big_csv(rows, law="mixed"):
    """Exactly so many distinct rows on four levels: object, cabinets, boards and parts.

    Mean lives are spread evenly in the logarithm from 1e6 to 1e9 h. Many parts are swapped with
    their board and a few with their cabinet. `law` is a law's name, or "mixed".
    """
    random = np.random.default_rng(1)
    cabinets, boards = max(rows // 1000, 1), max(rows // 33, 1)
    parts = rows - 1 - cabinets - boards
    lines = ["id,parent,name,law,mean_life,cv,replace_time,replace_cost", "plant,,Plant,,,,,"]
    for i, time in enumerate(random.uniform(4, 12, cabinets)):
        lines.append(f"C{i},plant,Cabinet {i},,,,{time:.2f},20000")
    for i, time in enumerate(random.uniform(0.5, 6, boards)):
        lines.append(f"B{i},C{i % cabinets},Board {i},,,,{time:.2f},900")
    choices = ["exponential", "dn", "weibull", "lognormal", "gamma"] if law == "mixed" else [law]
    columns = (
        random.choice(choices, parts),
        10 ** random.uniform(6, 9, parts),
        random.uniform(0.5, 1, parts),
        random.uniform(0.5, 8, parts),
    )
    for i, (name, mean, cv, time) in enumerate(zip(*columns, strict=True)):
        scatter = "" if name == "exponential" else f"{cv:.3f}"
        lines.append(f"P{i},B{i % boards},Part {i},{name},{mean:.0f},{scatter},{time:.2f},30")
    return "\n".join(lines).encode()


def series(parts, *, shape="", cv="", service=""):
    """Weibull parts if a shape is given, else DN parts."""
    lines = ["id,mean_life,shape,cv,replace_time,service"]
    lines += [f"P{i},{MEAN_LIFE},{shape},{cv},1,{service}" for i in range(parts)]
    return written("\n".join(lines))


def pairs(count, *, shape, repair_time, repair_cv=""):
    lines = ["id,quantity,structure,mean_life,shape,replace_time,replace_cv"]
    row = f"2,parallel,{MEAN_LIFE},{shape},{repair_time},{repair_cv}"
    lines += [f"P{i},{row}" for i in range(count)]
    return written("\n".join(lines))
