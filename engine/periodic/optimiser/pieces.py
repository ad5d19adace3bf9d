"""The object as pieces that are joined two at a time, wherever the structure allows."""

from dataclasses import dataclass
from typing import Literal

from engine.arrays import Ints
from engine.structure import Parallel, Scheme, Series, Step


@dataclass(frozen=True)
class Piece:
    """An element; or earlier pieces in series or in parallel (one with its `counts` of copies, or
    two); or all the members of another `step`, which cannot be taken apart."""

    kind: Literal["element", "series", "parallel", "block"]
    inner: tuple[int, ...] = ()
    counts: tuple[int, ...] = ()
    element: int = -1
    step: Step | None = None


def pieces_of(scheme: Scheme, element_nodes: Ints, *, balanced: bool) -> list[Piece]:
    """Inner pieces come first and the whole object last.

    Exact fronts are cheapest to grow by one small piece at a time; thinned ones lose least when
    `balanced`, as each programme then passes through few thinnings.
    """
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

    for step in scheme.steps:
        if step.node in loose or step.members[0] not in loose:
            continue  # inside an element
        if not isinstance(step.rule, Series | Parallel):
            inner = tuple(joined(member) for member in step.members)
            loose[step.node] = "", [add(Piece("block", inner, tuple(step.counts), step=step))]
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
    # Beside the object, only members that no network needs are left. They add cost and no hazard.
    loose[scheme.top[0]] = "series", [joined(node) for node in list(loose)]
    joined(scheme.top[0])
    return pieces
