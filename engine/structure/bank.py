"""The bank of typical structures: which one each block of an object is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.control import Control
from engine.errors import InputError, Problem, quoted
from engine.model import Equipment, Structure, Tree
from engine.structure.custom import MOST_COPIES, CustomRule, TypicalStructure
from engine.structure.factoring import DecisionDiagram, factor
from engine.structure.patterns import Pattern, simplify
from engine.structure.rules import PARALLEL, SERIES, SINGLE, Rule
from engine.structure.standby import Standby
from engine.structure.supplies import Lost, Supplies
from engine.structure.voting import KOutOfN


@dataclass(frozen=True)
class Network:
    """What is left of a network after its patterns: one member, or several under a `rule`."""

    members: list[Pattern | int]
    rule: DecisionDiagram | None
    idle: list[int]  # rows that never decide whether it works


@dataclass(frozen=True)
class Solved:
    """By row, the blocks that take more than counting."""

    custom: Mapping[int, Rule]
    supplies: Supplies
    networks: dict[int, Network] = field(default_factory=dict)
    standby: dict[int, Standby] = field(default_factory=dict)
    # Standby blocks that lack some supplies; None where too few members are left.
    weakened: dict[tuple[int, Lost], Standby | None] = field(default_factory=dict)


def counting_rule(required: int, copies: Sequence[int]) -> Rule:
    """The simplest rule for a block that needs `required` of these copies."""
    total = sum(copies)
    if required == total:
        return SINGLE if total == 1 else SERIES
    return PARALLEL if required == 1 else KOutOfN(required, tuple(copies))


def solve_network(tree: Tree, row: int, control: Control | None) -> Network:
    children = tree.children(row)
    graph, content = simplify(children, tree.fed_by)
    rule, order = factor(graph, control) if len(content) > 1 else (None, list(content))
    members = [content[node] for node in order]
    pending, used = list(members), set()
    while pending:
        item = pending.pop()
        if isinstance(item, Pattern):
            pending += item.members
        else:
            used.add(item)
    idle = [child for child in children if child not in used]
    return Network(members, rule if len(members) > 1 else None, idle)


def custom_rules(obj: Equipment, structures: Sequence[TypicalStructure]) -> dict[int, CustomRule]:
    """By row. The user's structures come before the built-in ones, and the first match wins."""
    if not isinstance(structures, Sequence) or not all(
        isinstance(structure, TypicalStructure) for structure in structures
    ):
        raise InputError(Problem("Give a list of engine.TypicalStructure.", "structures"))
    tree, rules = obj.tree, {}
    if not structures:
        return {}
    blocks = np.flatnonzero((~tree.is_part | tree.is_group) & (tree.position >= 0))
    cells = obj.table.iloc[tree.position[blocks]].to_dict("records")
    for row, texts in zip(blocks.tolist(), cells, strict=True):
        if found := next((each for each in structures if each.matches(texts)), None):
            if tree.members[row] > MOST_COPIES:
                message = (
                    f"{quoted(found.name)} can take {MOST_COPIES:,} members at most. Split it."
                )
                raise InputError(tree.problems([row], "structure", message))
            rules[row] = CustomRule(found, texts, int(tree.row_number[row]))
    return rules


def standby_rows(tree: Tree, custom: dict[int, CustomRule]) -> list[int]:
    """Standby with no spare is plain series."""
    waiting = (tree.structure == Structure.STANDBY) & (tree.required < tree.members)
    return [row for row in np.flatnonzero(waiting).tolist() if row not in custom]
