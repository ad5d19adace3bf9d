"""Solves a network exactly, as a decision diagram built by factoring on one member after another.

Once some members are decided, all that matters is who feeds whom among the rest, through the
working ones. Outcomes that leave the same links share one state. Links may form cycles.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import networkx as nx
import numpy as np

from engine.arrays import Floats, Ints
from engine.control import Control, check
from engine.structure.hazards import fails, hazard_of, works
from engine.structure.patterns import INPUT, OUTPUT
from engine.structure.rules import TooHard

DOWN, UP = 0, 1
_MOST_STATES = 20_000
_MOST_WORK = 6_000_000
_MOST_CELLS = 4 * 10**6

# Bit masks of whom the input feeds, then of whom each member on the boundary feeds.
_State = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class DecisionDiagram:
    """Nodes 0 and 1 are down and up. Layer i holds the nodes that ask about member i, as a slice,
    with where each leads if the member fails and if it works. Layers lead only to later ones.

    A member with a count of 0 is a further copy of another, and gets no slope.
    """

    layers: list[tuple[slice, Ints, Ints]] = field(repr=False)
    size: int
    name: str = "network, by factoring"

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        found = [
            hazard_of(*(side[-1] for side in self._outcomes(works(h), fails(h), control)))
            for h in self._slices(members)
        ]
        return np.concatenate(found).reshape(members.shape[1:])

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        found = [self._slopes(works(h), fails(h), control) for h in self._slices(members)]
        return np.concatenate(found, axis=1).reshape(members.shape) * counts

    def _slopes(self, r: Floats, q: Floats, control: Control | None) -> Floats:
        up, down = self._outcomes(r, q, control)
        visits, slopes = np.zeros(up.shape), np.empty(r.shape)
        visits[-1] = 1
        for member, (nodes, failed, working) in enumerate(self.layers):
            check(control)
            gain = np.where(
                up[working] < 0.5, up[working] - up[failed], down[failed] - down[working]
            )
            slopes[member] = np.maximum((visits[nodes] * gain).sum(axis=0), 0)
            np.add.at(visits, failed, visits[nodes] * q[member])
            np.add.at(visits, working, visits[nodes] * r[member])
        return slopes

    def _outcomes(self, r: Floats, q: Floats, control: Control | None) -> tuple[Floats, Floats]:
        """The chance of ending up, and of ending down, from each node."""
        up, down = np.zeros((2, self.size, r.shape[1]))
        up[UP] = down[DOWN] = 1
        for member, (nodes, failed, working) in reversed(list(enumerate(self.layers))):
            check(control)
            for side in (up, down):
                side[nodes] = q[member] * side[failed] + r[member] * side[working]
        return up, down

    def _slices(self, members: Floats) -> Iterator[Floats]:
        flat, width = members.reshape(len(members), -1), max(_MOST_CELLS // self.size, 1)
        return (flat[:, start : start + width] for start in range(0, flat.shape[1], width))


def factor(graph: nx.DiGraph, control: Control | None) -> tuple[DecisionDiagram, list[int]]:
    """The diagram and its members in order. Members that never decide anything are left out."""
    order = _narrow_order(graph)
    branches = _branches(graph, order, control)
    layers, members, size = [], [], 2
    node_of = [DOWN, UP]
    for member, pairs in zip(reversed(order), reversed(branches), strict=True):
        distinct: dict[tuple[int, int], int] = {}
        targets = [(node_of[failed], node_of[working]) for failed, working in pairs]
        node_of = [DOWN, UP]
        for pair in targets:
            idle = pair[0] == pair[1]
            node_of.append(pair[0] if idle else distinct.setdefault(pair, size + len(distinct)))
        if distinct:
            layers.append((slice(size, size + len(distinct)), *np.array(list(distinct)).T))
            members.append(member)
            size += len(distinct)
    return DecisionDiagram(layers[::-1], size), members[::-1]


def _branches(
    graph: nx.DiGraph, order: list[int], control: Control | None
) -> list[list[tuple[int, int]]]:
    """By member and state: the next state if it fails and if it works, numbered from 2."""
    bit = {node: 1 << place for place, node in enumerate([OUTPUT, *order])}
    feeds = {node: sum(bit[n] for n in graph.succ[node]) for node in [INPUT, *order]}
    boundary: list[int] = []
    states: dict[_State, int] = {(feeds[INPUT],): 2}
    branches, work = [], 0
    for member in order:
        check(control)
        own = bit[member]
        joining = [n for n in graph.pred[member] if bit.get(n, 0) > own and n not in boundary]
        joining += [] if member in boundary else [member]
        boundary += joining
        work += len(states) * (len(boundary) + 4)
        if len(states) > _MOST_STATES or work > _MOST_WORK:
            raise TooHard(
                f"This network is too hard to solve exactly: {len(order):,} members are left "
                "after its series and parallel patterns, and they are too closely meshed. "
                "Split it into smaller networks, or use the simulation."
            )
        place = boundary.index(member)
        del boundary[place]
        more, selves = [feeds[n] for n in joining], [bit[n] for n in boundary]
        following: dict[_State, int] = {}
        pairs = []
        for fed, *links in states:
            links += more
            onward = links.pop(place)
            failed, working = (
                _follow(following, fed, links, selves, own, gained) for gained in (0, onward)
            )
            pairs.append((failed, working))
        branches.append(pairs)
        states = following
    return branches


def _follow(
    states: dict[_State, int], fed: int, links: list[int], selves: list[int], own: int, gained: int
) -> int:
    """Takes the member `own` out; whoever fed it now feeds `gained`. Bit 0 is the output."""
    if fed & own:
        fed = fed ^ own | gained
    if fed & 1 or not fed:
        return UP if fed else DOWN
    # Links that cannot matter are dropped, so that more outcomes share a state.
    useful = ~(fed | own)
    links = [link | gained if link & own else link for link in links]
    kept = (1 if link & 1 else link & useful & ~me for link, me in zip(links, selves, strict=True))
    return states.setdefault((fed, *kept), len(states) + 2)


def _narrow_order(graph: nx.DiGraph) -> list[int]:
    """Of a few orders, the one that keeps the fewest members on the boundary."""
    inner = graph.subgraph(n for n in graph if n not in (INPUT, OUTPUT)).to_undirected()
    ahead = nx.single_source_shortest_path_length(graph, INPUT)
    place = {node: index for index, node in enumerate(ahead)}
    orders = [
        sorted(inner, key=lambda node: place.get(node, 0)),
        sorted(inner),
        list(nx.utils.cuthill_mckee_ordering(inner)),
    ]

    def effort(order: list[int]) -> int:
        seen: set[int] = set()
        total = 0
        for decided, node in enumerate(order, 1):
            seen.update((node,), inner[node])
            total += 1 << min(len(seen) - decided, 200)
        return total

    return min(orders, key=effort)
