"""The output of blocks with capacities, from the chances that their members are down."""

import numpy as np

from engine.arrays import Floats
from engine.model import Structure, Tree
from engine.structure import Scheme, fails, works
from engine.unavailability.scope import NotCalculable

_FULL = 1 - 1e-9
_MOST_LEVELS, _MOST_STEPS = 20_000, 20_000

# The outputs that a working row can give, and the chance of each by time.
Levels = tuple[Floats, Floats]


def partial_losses(tree: Tree, scheme: Scheme, hazard: Floats) -> dict[int, Floats]:
    """By graded row and time: the mean share of its output that it loses while it works."""
    levels: dict[int, Levels] = {}
    for row in reversed(np.flatnonzero(tree.is_graded).tolist()):
        in_series = tree.structure[row] == Structure.SERIES
        levels[row] = (_weakest if in_series else _summed)(tree, scheme, hazard, levels, row)
    return {row: (1 - outputs) @ chances for row, (outputs, chances) in levels.items()}


def members_of(tree: Tree, row: int) -> list[tuple[int, int, float]]:
    """Each member's row, its copies and its capacity. A group's one member has its own row."""
    if tree.is_group[row]:
        return [(row, int(tree.members[row]), float(tree.shares[row]))]
    usual = 1 / tree.required[row]
    return [
        (member, 1, usual)
        if tree.is_group[member]
        else (member, int(tree.quantity[member]), float(tree.shares[member]))
        for member in tree.children(row)
    ]


def node_of(scheme: Scheme, block: int, member: int) -> int:
    return scheme.top[member] if member != block else int(np.argmax(scheme.row == block))


def _weakest(
    tree: Tree, scheme: Scheme, hazard: Floats, levels: dict[int, Levels], row: int
) -> Levels:
    """Given that the series works, its members' outputs are still independent."""
    outputs, chances = np.ones(1), works(hazard[scheme.top[row]])[None]
    for member, copies, _ in members_of(tree, row):
        if member in levels:
            _check_size(copies, 1)
            own, given = levels[member][0], levels[member][1] / works(hazard[scheme.top[member]])
            for _ in range(copies):
                outputs = np.minimum.outer(outputs, own).ravel()
                outputs, _, chances = _merged(outputs, 0 * outputs, _joint(chances, given))
    return outputs, chances


def _summed(
    tree: Tree, scheme: Scheme, hazard: Floats, levels: dict[int, Levels], row: int
) -> Levels:
    members, required = members_of(tree, row), tree.required[row]
    _check_size(sum(copies for _, copies, _ in members), 1)
    outputs, working, chances = np.zeros(1), np.zeros(1), np.ones((1, hazard.shape[1]))
    for member, copies, capacity in members:
        own = hazard[node_of(scheme, row, member)]
        graded = member != row and member in levels
        gives, chance = levels[member] if graded else (np.ones(1), works(own)[None])
        adds, counts = np.append(capacity * gives, 0), np.append(np.ones(len(gives)), 0)
        for _ in range(copies):
            sums = np.add.outer(outputs, adds).ravel()
            outputs, working, chances = _merged(
                np.where(sums > _FULL, 1.0, sums),
                np.minimum(np.add.outer(working, counts).ravel(), required),
                _joint(chances, np.vstack((chance, fails(own)))),
            )
    return outputs[working == required], chances[working == required]


def _joint(first: Floats, second: Floats) -> Floats:
    _check_size(1, len(first) * len(second))
    return (first[:, None] * second).reshape(-1, first.shape[1])


def _merged(outputs: Floats, working: Floats, chances: Floats) -> tuple[Floats, Floats, Floats]:
    keys = np.floor(outputs * 1e6 + 0.5 * (outputs < 1 - 1e-6)) + 2e6 * working
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return outputs[order[first]], working[order[first]], np.add.reduceat(chances[order], first)


def _check_size(steps: int, levels: int) -> None:
    if steps > _MOST_STEPS or levels > _MOST_LEVELS:
        raise NotCalculable("a block has too many levels of output to calculate")
