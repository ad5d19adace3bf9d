"""The reduction, step by step, for a person to follow."""

from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.model import Tree
from engine.structure.assembly import assemble, copies_in_parent
from engine.structure.custom import CustomRule
from engine.structure.factoring import DecisionDiagram
from engine.structure.hazards import fails, life_hazard, works
from engine.structure.reduction import Reduction
from engine.structure.rules import TimeReserve
from engine.structure.scheme import Scheme, Step

_MOST_MEMBERS = 12


def with_standby_members(tree: Tree, reduction: Reduction) -> Scheme:
    """The object's scheme, and beside it each member of a standby block as if it ran alone."""
    inner = [member for row in reduction.solved.standby for member in tree.children(row)]
    return assemble(tree, reduction.solved, [0, *inner]) if inner else reduction.scheme


def row_hazards(tree: Tree, reduction: Reduction, at: float) -> tuple[Floats, Floats]:
    """By row: as its parent sees it, and of one bare copy if it is a part."""
    with np.errstate(divide="ignore"):
        single = life_hazard(tree.lives, np.array([at]))[:, 0] - np.log(tree.p0)
    scheme, whole = with_standby_members(tree, reduction), single.copy()
    whole[list(scheme.top)] = scheme.hazards(np.array([at]))[list(scheme.top.values()), 0]
    return whole, single


def trace(tree: Tree, reduction: Reduction, scheme: Scheme, hazard: Floats) -> pd.DataFrame:
    """`hazard` is by node of `scheme`, which comes from `with_standby_members`."""
    first, rows = len(scheme.lives), scheme.row.tolist()
    steps = {step.node: step for step in scheme.steps}

    shown = [node for node in range(first, len(scheme)) if node not in scheme.aids]
    numbers = {node: number for number, node in enumerate(shown, 1)}

    def named(node: int) -> str:
        row = rows[node]
        if node in scheme.constants:
            return "(never down)"
        is_inner = node in numbers and scheme.top[row] != node
        return f"step {numbers[node]}" if is_inner else tree.ids[row]

    def listed(names: list[str], counts: list[int]) -> str:
        pairs = zip(names, counts, strict=False)
        text = ", ".join(name if count == 1 else f"{count:,} × {name}" for name, count in pairs)
        rest = len(counts) - len(names)
        return f"{text} and {rest:,} more" if rest else text

    lines: list[dict[str, Any]] = []
    supplies = reduction.solved.supplies
    for node in shown:
        row, step = rows[node], steps.get(node)
        if step and row in supplies.ties and isinstance(step.rule, DecisionDiagram):
            inner = _rows_in(scheme, steps, step)
            members = listed([tree.ids[m] for m in inner[:_MOST_MEMBERS]], [1] * len(inner))
            is_rough = not supplies.rough.isdisjoint(r for m in inner for r in tree.path(m))
            structure, method = step.rule.name, "approximate" if is_rough else "exact"
        elif step:
            members = listed([named(m) for m in step.members[:_MOST_MEMBERS]], step.counts)
            structure, method = _described(step, row, reduction)
        else:
            inner = tree.children(row)
            counts = copies_in_parent(tree, inner) if inner else [int(tree.members[row])]
            members = listed([tree.ids[m] for m in inner[:_MOST_MEMBERS] or [row]], counts)
            structure, method = _standby_name(tree, row), reduction.solved.standby[row].method
        structure += ", if supplied" * bool(supplies.inlets(row))
        names = {"id": tree.ids[row], "name": tree.names[row]}
        lines.append({**names, "structure": structure, "members": members, "method": method})
    table = pd.DataFrame(lines, columns=["id", "name", "structure", "members", "method"])
    table.insert(0, "step", np.arange(1, len(table) + 1))
    table.insert(5, "reliability", works(hazard[shown]))
    table.insert(6, "unreliability", fails(hazard[shown]))
    return table


def _rows_in(scheme: Scheme, steps: dict[int, Step], factored: Step) -> list[int]:
    """Of the elements that a factoring rests on."""
    pending, seen, rows = list(factored.members), set(scheme.constants), set()
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if node in scheme.aids and node not in scheme.variants:
                pending += steps[node].members
            else:
                rows.add(scheme.row.item(node))
    return sorted(rows)


def _described(step: Step, row: int, reduction: Reduction) -> tuple[str, str]:
    rule = step.rule
    if isinstance(rule, TimeReserve):
        exact = row not in reduction.rough_reserves
        return f"{rule.name}, q = {rule.share:.4g}", "exact" if exact else "approximate"
    exact = not isinstance(rule, CustomRule) or rule.structure.exact
    return rule.name, "exact" if exact else "approximate"


def _standby_name(tree: Tree, row: int) -> str:
    running = f", {tree.required[row]:,} running" if tree.required[row] > 1 else ""
    switch = "ideal switch" if tree.switch[row] == 1 else f"switch {tree.switch[row]:.10g}"
    return f"standby{running}, {switch}"
