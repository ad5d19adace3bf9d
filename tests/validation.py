"""Rewrites the tables of docs/validation.md: python -m tests.validation"""

import re

import engine
from engine import formatting
from tests.support import ROOT, stored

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


def markdown(table):
    header, *rows = table()
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def rewrite():
    text = PAGE.read_text("utf-8")
    for table in (solved, simulated, periodic):
        mark = f"<!-- {table.__name__} -->\n\n"
        text = re.sub(rf"{mark}(\|.*\n)*", mark + markdown(table), text)
    PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    rewrite()
