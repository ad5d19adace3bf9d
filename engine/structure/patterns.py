"""Finds the series and parallel patterns in a network's graph."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import networkx as nx

INPUT, OUTPUT = -1, -2


@dataclass(eq=False)
class Pattern:
    """Members in series or in parallel. A member is a row, or another pattern."""

    in_series: bool
    members: list["Pattern | int"]


def simplify(
    members: Sequence[int], fed_by: Mapping[int, Sequence[int]]
) -> tuple[nx.DiGraph, dict[int, Pattern | int]]:
    """The graph that is left, and what each of its nodes but INPUT and OUTPUT stands for."""
    graph = nx.DiGraph()
    graph.add_nodes_from([INPUT, OUTPUT, *members])
    graph.add_edges_from((source, m) for m in members for source in fed_by.get(m, (INPUT,)))
    graph.add_edges_from([(member, OUTPUT) for member in members if not graph.succ[member]])
    on_a_path = nx.descendants(graph, INPUT) & nx.ancestors(graph, OUTPUT)
    graph.remove_nodes_from(set(members) - on_a_path)

    content: dict[int, Pattern | int] = {m: m for m in members if m in on_a_path}
    by_neighbours: dict[tuple[frozenset[int], frozenset[int]], int] = {}
    pending = set(content)
    while pending:
        for node in sorted(pending):
            while node in content and (follower := _sole_follower(graph, node)) is not None:
                graph.add_edges_from([(node, n) for n in graph.succ[follower] if n != node])
                pending |= _absorb(graph, content, node, follower, in_series=True)
        changed, pending = pending, set()
        for node in sorted(changed & content.keys()):
            neighbours = _neighbours(graph, node)
            twin = by_neighbours.get(neighbours, node)
            if twin != node and twin in content and _neighbours(graph, twin) == neighbours:
                pending |= _absorb(graph, content, twin, node, in_series=False)
            else:
                by_neighbours[neighbours] = node
    return graph, content


def _sole_follower(graph: nx.DiGraph, node: int) -> int | None:
    if len(graph.succ[node]) != 1:
        return None
    (follower,) = graph.succ[node]
    return follower if follower != OUTPUT and len(graph.pred[follower]) == 1 else None


def _neighbours(graph: nx.DiGraph, node: int) -> tuple[frozenset[int], frozenset[int]]:
    return frozenset(graph.pred[node]), frozenset(graph.succ[node])


def _absorb(
    graph: nx.DiGraph, content: dict[int, Pattern | int], kept: int, gone: int, *, in_series: bool
) -> set[int]:
    """Merges two nodes, and gives the nodes at which a new pattern may have appeared."""

    def members_of(item: Pattern | int) -> list[Pattern | int]:
        return item.members if isinstance(item, Pattern) and item.in_series == in_series else [item]

    members = members_of(content[kept])
    members += members_of(content.pop(gone))
    content[kept] = Pattern(in_series, members)
    touched = {kept, *graph.pred[gone], *graph.succ[gone]}
    graph.remove_node(gone)
    return touched - {INPUT, OUTPUT}
