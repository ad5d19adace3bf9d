"""Rewrites the tables of docs/validation.md: python -m tests.validation"""

import re

import engine
from engine import formatting
from tests.support import ROOT, stored
from tests.unavailability.voting import ARCHITECTURES, channels, exact_pfd

PAGE = ROOT / "docs" / "validation.md"
_HORIZON = 200_000
# Object, its law, mode; and the published T0, TB and error.
_HIERARCHY = [
    ("hierarchy_exponential", "exponential", "a", "1,000", "1.54", "0.14"),
    ("hierarchy_cv1", "DN, cv 1", "a", "1,260", "1.84", "0.12"),
    ("hierarchy", "DN, cv 0.8", "a", "1,459", "2.04", "0.11"),
    ("hierarchy_exponential", "exponential", "b", "996", "5.45", "0.14"),
    ("hierarchy_cv1", "DN, cv 1", "b", "989", "5.45", "0.13"),
    ("hierarchy", "DN, cv 0.8", "b", "1,002", "5.45", "0.11"),
]
_LAYOUTS = ("series", "parallel", "mixed")
_PROGRAMMES = ("0 0 0", "0 1 1", "1 0 1", "1 1 0", "1 1 1", "0.5 0.5 0.5")
_CRITICALITIES = ("0.941, 0.95, 0.97", "0.222, 0.180, 0.111", "0.975, 0.242, 0.097")
_LONG_RUN = {"start_age": 2000, "horizon": 20_000, "runs": 200}
_AGEING = _LONG_RUN | {"ageing_while_down": True}
_SENSORS, _TWO = {"runs": 5000}, {"quantity": "2", "required": "1"}
# The case, its object with changes, its settings, and a result with its published value.
_PLANT = [
    (
        "Two fixed lives in series (ReliaWiki)",
        "fixed_series",
        {},
        {"horizon": 300, "runs": 2},
        "availability",
        "0.86667",
    ),
    ("Two random lives in series", "random_series", {}, _LONG_RUN, "availability", "0.845070"),
    ("The same, ageing while down", "random_series", {}, _AGEING, "availability", "0.839161"),
    *(
        (
            f"4 of 5 machines, {formatting.counted(crews, 'crew')}",
            "repairmen",
            {},
            _AGEING | {"crews": crews},
            "availability",
            value,
        )
        for crews, value in ((1, "0.845928"), (2, "0.927888"), (5, "0.931382"))
    ),
    ("2 of 3 sensors, β 10%", "voting_sensors", {}, _SENSORS, "PFDavg", "0.001472635"),
    ("1 of 2 sensors, β 10%", "voting_sensors", _TWO, _SENSORS, "PFDavg", "0.001221590"),
    (
        "1 of 2 sensors, no common cause",
        "voting_sensors",
        _TWO | {"common_cause": ""},
        _SENSORS,
        "PFDavg",
        "0.0001572708",
    ),
    *(
        (
            f"{required}oo{count} with 90% diagnostics, β 10%",
            channels(required, count),
            {},
            {"runs": 20_000},
            "PFDavg",
            f"{exact_pfd(required, count):.4g}",
        )
        for required, count in ARCHITECTURES
    ),
    ("Three 50% pumps", "half_pumps", {}, _AGEING, "output", "0.987979"),
    ("IEEE RTS-79 generators at 2,850 MW", "rts79", {}, _LONG_RUN, "output", "0.994844"),
]


def solved():
    yield "Law", "Mode", "T0, h", "published", "TB, h", "published"
    for name, law, mode, mtbf, mttr, _ in _HIERARCHY:
        result = engine.solve(stored(name), mode=mode, horizon=_HORIZON)
        yield law, mode, f"{result.mtbf.value:,.1f}", mtbf, f"{result.mttr.value:.3f}", mttr


def simulated():
    yield "Law", "Mode", "T0, h (95%)", "TB, h (95%)", "`spread`", "published error"
    for name, law, mode, *_, error in _HIERARCHY:
        result = engine.simulate(stored(name), mode=mode, horizon=_HORIZON, runs=20_000)
        bounds = formatting.interval(result.mtbf), formatting.interval(result.mttr)
        yield law, mode, *bounds, f"{result.spread:.3f}", error


def periodic():
    def lowest(layout, programme):
        obj = stored(f"periodic_{layout}")
        parts = [i for i, is_part in zip(obj.tree.ids, obj.tree.is_part, strict=True) if is_part]
        efficiency = dict(zip(parts, programme.split(), strict=True))
        result = engine.curves(obj, life="12y", period="3y", required=0.9, efficiency=efficiency)
        return f"{result.minimum:.5f} {'passes' if result.meets_requirement else 'fails'}"

    def criticalities(layout):
        found = engine.reliability(stored(f"periodic_{layout}"), at=0).criticality
        return ", ".join(f"{found[part]:.3f}" for part in sorted(found))

    yield "d1 d2 d3", *_LAYOUTS
    for programme in _PROGRAMMES:
        yield programme, *(lowest(layout, programme) for layout in _LAYOUTS)
    yield "Criticalities at the start", *map(criticalities, _LAYOUTS)
    yield "published", *_CRITICALITIES


def plant():
    yield "Case", "Result", "Reference", "Simulated (95%)", "Calculated"
    for case, name, changes, options, result, published in _PLANT:
        obj = stored(f"plant/{name}") if isinstance(name, str) else name
        obj = engine.load(obj.table.assign(**changes))
        options = {"model": "plant"} | options
        solution = engine.solve(obj, **options | {"runs": 2})
        answers = [engine.simulate(obj, **options)] + [solution] * (
            solution.method == "calculation"
        )
        if result == "PFDavg":
            hours = (answer.downtime_per_year.to_dict().values() for answer in answers)
            run, *calculated = (engine.Estimate(*(h / 8760 for h in each)) for each in hours)
        else:
            run, *calculated = (getattr(answer, result) for answer in answers)
        simulated = formatting.interval(run) or formatting.figure(run)
        exact = [formatting.number(estimate.value, 5) for estimate in calculated]
        yield case, result, published, simulated, *(exact or [""])


def markdown(table):
    header, *rows = table()
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def rewrite():
    text = PAGE.read_text("utf-8")
    for table in (solved, simulated, periodic, plant):
        mark = f"<!-- {table.__name__} -->\n\n"
        text = re.sub(rf"{mark}(\|.*\n)*", mark + markdown(table), text)
    PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    rewrite()
