"""The object as pieces that are joined two at a time, wherever the structure allows."""

from dataclasses import dataclass
from typing import Literal

from engine.periodic.elements import Elements
from engine.periodic.optimiser.modules import module_steps
from engine.structure import Parallel, Rule, Series


@dataclass(frozen=True)
class Piece:
    """An element; or earlier pieces in series or in parallel (one with its `counts` of copies, or
    two); or all the members of another `rule`, which cannot be taken apart.

    Such a rule also takes the `variants`: pairs of a place in `inner` and a row of the hazards.
    """

    kind: Literal["element", "series", "parallel", "block"]
    inner: tuple[int, ...] = ()
    counts: tuple[int, ...] = ()
    element: int = -1
    rule: Rule | None = None
    variants: tuple[tuple[int, int], ...] = ()


def pieces_of(elements: Elements, *, balanced: bool) -> list[Piece]:
    """Inner pieces come first and the whole object last.

    Exact fronts are cheapest to grow by one small piece at a time; thinned ones lose least when
    `balanced`, as each programme then passes through few thinnings.
    """
    scheme, element_nodes = elements.reduction.scheme, elements.nodes
    hazard_rows = {node: row for row, node in enumerate(elements.variants, len(elements))}
    pieces = [Piece("element", element=element) for element in range(len(element_nodes))]
    sizes = [1] * len(pieces)
    # By node: pieces that are still to be joined, and how. Series within series is one list.
    loose: dict[int, tuple[str, list[int]]] = {
        node: ("", [element]) for element, node in enumerate(element_nodes.tolist())
    }

    def add(piece: Piece) -> int:
        pieces.append(piece)
        sizes.append(sum(sizes[inner] for inner in piece.inner))
        return len(pieces) - 1

    def joined(node: int) -> int:
        how, waiting = loose.pop(node)
        kind: Literal["series", "parallel"] = "series" if how == "series" else "parallel"
        waiting.sort(key=sizes.__getitem__, reverse=not balanced)
        if balanced:
            for first in range(0, 2 * len(waiting) - 2, 2):
                waiting.append(add(Piece(kind, (waiting[first], waiting[first + 1]), (1, 1))))
            return waiting[-1]
        total = waiting[0]
        for piece in waiting[1:]:
            total = add(Piece(kind, (total, piece), (1, 1)))
        return total

    for step in module_steps(elements):
        if not isinstance(step.rule, Series | Parallel):
            inner = tuple(joined(member) for member in step.members if member not in hazard_rows)
            variants = tuple(
                (inner.index(elements.variants[node]), hazard_rows[node])
                for node in step.members[len(inner) :]
            )
            block = Piece("block", inner, tuple(step.counts), rule=step.rule, variants=variants)
            loose[step.node] = "", [add(block)]
            continue
        kind: Literal["series", "parallel"]
        kind, lists = "series" if isinstance(step.rule, Series) else "parallel", []
        for member, count in zip(step.members, step.counts, strict=True):
            alike = loose[member][0] == kind
            members = loose.pop(member)[1] if alike else [joined(member)]
            lists.append(
                [add(Piece(kind, (m,), (count,))) for m in members] if count > 1 else members
            )
        waiting, *others = sorted(lists, key=len, reverse=True)
        waiting += (piece for other in others for piece in other)
        loose[step.node] = kind, waiting
    # Beside the object, only elements that it does without are left. They add cost and no hazard.
    loose[scheme.top[0]] = "series", [joined(node) for node in list(loose)]
    joined(scheme.top[0])
    return pieces
