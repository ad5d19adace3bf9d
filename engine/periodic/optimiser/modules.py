"""The scheme as a tree of independent parts, which is what a merge of fronts rests on.

Where supplies are shared, an element reaches the top by several ways. All the steps up to the one
at which those ways meet again then become one.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.control import Control
from engine.periodic.elements import Elements
from engine.structure import LOST, Scheme, Step, fails

_NUDGE = 1e-3
_CELLS = 2**21


@dataclass(frozen=True, eq=False)
class _Steps:
    """A rule made of several steps. The members are the first nodes, and the outcome the last."""

    scheme: Scheme
    name: str = "shared supplies"

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        flat, width, found = members.reshape(len(members), -1), _CELLS // len(self.scheme) + 1, []
        for start in range(0, flat.shape[1], width):
            some = flat[:, start : start + width]
            hazard = np.empty((len(self.scheme), some.shape[1]))
            hazard[: len(some)] = some
            found.append(self.scheme.reduced(hazard, control)[-1].copy())
        return np.concatenate(found).reshape(members.shape[1:])

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        """Roughly, and for all the copies of a member at once."""
        worse = np.minimum(members * (1 + _NUDGE) + 1e-12, LOST)
        is_nudged = np.eye(len(members), len(members) + 1, dtype=bool)[:, :, None, None]
        q = fails(
            self.hazard(np.where(is_nudged, worse[:, None], members[:, None]), counts, control)
        )
        return (q[:-1] - q[-1]) / np.maximum(fails(worse) - fails(members), 1e-300)


def module_steps(elements: Elements) -> list[Step]:
    """Above the elements, members first. A step's variants come after its other members."""
    scheme = elements.reduction.scheme
    sources = {*elements.nodes.tolist(), *elements.variants}
    pending, steps = {scheme.top[0]}, {}
    for step in reversed(scheme.steps):
        if step.node in pending and step.node not in sources:
            steps[step.node] = step
            pending.update(step.members)
    if scheme.is_tree:
        return list(steps.values())[::-1]
    sound = {node: elements.nodes.item(element) for node, element in elements.variants.items()}
    inputs = {node: step.members for node, step in steps.items()}
    inputs |= {variant: [node] for variant, node in sound.items()}
    alone = _independent(scheme, inputs) - sound.keys()
    return [
        step
        if alone.issuperset(step.members) and len(set(step.members)) == len(step.members)
        else _as_one(scheme, step.node, steps, inputs, alone)
        for step in reversed(steps.values())
        if step.node in alone
    ]


def _independent(scheme: Scheme, inputs: dict[int, list[int]]) -> set[int]:
    """The nodes beneath which a walk from the top meets something, and nothing that it also meets
    before or after (Dutuit and Rauzy's test)."""
    entered: dict[int, int] = {}
    left: dict[int, int] = {}
    last: dict[int, int] = {}
    pending, date = [(scheme.top[0], False)], 0
    while pending:
        node, is_done = pending.pop()
        last[node] = date = date + 1
        if is_done:
            left[node] = date
        elif node not in entered:
            entered[node] = date
            pending += [(node, True), *((member, False) for member in inputs.get(node, ()))]
    found, spans = set(), dict[int, tuple[int, int]]()
    for node in left:
        beneath = [spans[member] for member in inputs.get(node, ()) if member in spans]
        if beneath or not (node in inputs or node in scheme.constants):
            early = min((span[0] for span in beneath), default=entered[node])
            late = max((span[1] for span in beneath), default=left[node])
            found.update([node] * (entered[node] <= early and late <= left[node]))
            spans[node] = min(early, entered[node]), max(late, last[node])
    return found


def _as_one(
    scheme: Scheme, top: int, steps: dict[int, Step], inputs: dict[int, list[int]], alone: set[int]
) -> Step:
    nodes, pending = {top}, list(inputs[top])
    while pending:
        if (node := pending.pop()) not in nodes:
            nodes.add(node)
            pending += [] if node in alone else inputs.get(node, [])
    members = sorted(nodes & alone - {top}) + sorted(nodes & inputs.keys() - steps.keys())
    number = {node: n for n, node in enumerate([*members, *sorted(nodes.difference(members))])}
    inner = [
        Step(number[node], step.rule, [number[m] for m in step.members], step.counts)
        for node in sorted(nodes.difference(members))
        if (step := steps.get(node))
    ]
    constants = {number[node]: h for node, h in scheme.constants.items() if node in number}
    own = replace(scheme, row=scheme.row[list(number)], steps=inner, constants=constants)
    return Step(top, _Steps(own), members, [1] * len(members))
