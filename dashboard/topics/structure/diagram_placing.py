"""Lays out a block diagram of one assembly, with as many inner blocks opened as there is room for.

A box takes one unit of width and one of height. Nesting is limited, and so is the recursion.
"""

from collections import deque
from dataclasses import dataclass, field, replace

from engine.arrays import Floats
from engine.model import Structure, Tree

COLUMNS = 6.4
_MOST_HEIGHT, _MOST_NESTING, _MOST_TRIES = 6.0, 3, 40
_MOST_IN_SERIES, _MOST_ABREAST, _MOST_IN_NETWORK, _MOST_LAYERS = 30, 8, 40, 8
_COPIES_DRAWN = 4
_BUS, _CAPTION = 0.1, 0.36
MORE = -1


@dataclass(frozen=True)
class Box:
    """`copies` of a row; `bare` for a copy inside its own group. The row MORE counts the rest."""

    row: int
    copies: int = 1
    bare: bool = False


@dataclass
class Drawing:
    """It is entered on the left and left on the right, both at the height `axis`."""

    width: float = 0.0
    height: float = 0.0
    axis: float = 0.5
    boxes: list[tuple[float, float, Box]] = field(default_factory=list)
    wires: list[tuple[float, float, float, float]] = field(default_factory=list)
    arrows: list[tuple[float, float, float, float]] = field(default_factory=list)
    frames: list[tuple[float, float, float, float, Box]] = field(default_factory=list)
    linked: bool = True

    def place(self, other: "Drawing", x: float, y: float) -> None:
        self.boxes += [(a + x, b + y, box) for a, b, box in other.boxes]
        self.wires += [(a + x, b + y, c + x, d + y) for a, b, c, d in other.wires]
        self.arrows += [(a + x, b + y, c + x, d + y) for a, b, c, d in other.arrows]
        self.frames += [(a + x, b + y, c + x, d + y, box) for a, b, c, d, box in other.frames]
        self.width = max(self.width, x + other.width)
        self.height = max(self.height, y + other.height)
        self.linked &= other.linked


def lay_out(tree: Tree, focus: int, hazard: Floats) -> Drawing:
    """Where a block has too many members, those with the highest `hazard` are drawn."""
    plan = _Plan(tree, focus, hazard)
    best = plan.inside(focus)
    waiting = deque(box.row for *_, box in best.boxes)
    tried = {MORE, focus}
    while waiting and len(tried) < _MOST_TRIES:
        row = waiting.popleft()
        if row in tried or (tree.is_part[row] and not tree.is_group[row]):
            continue
        tried.add(row)
        if tree.depth[row] - tree.depth[focus] > _MOST_NESTING:
            break
        plan.opened.add(row)
        trial = plan.inside(focus)
        fits = trial.width <= max(COLUMNS, best.width) and trial.height <= _MOST_HEIGHT
        if fits and trial.linked:
            best = trial
            waiting += (box.row for *_, box in best.boxes)
        else:
            plan.opened.remove(row)
    return best


class _Plan:
    def __init__(self, tree: Tree, focus: int, hazard: Floats) -> None:
        self._tree, self._focus, self._hazard = tree, focus, hazard
        self.opened: set[int] = set()
        self._members: dict[int, list[Box]] = {}

    def inside(self, row: int) -> Drawing:
        if row not in self._members:
            self._members[row] = self._members_of(row)
        members, tree = self._members[row], self._tree
        if tree.structure[row] == Structure.NETWORK:
            return _network(tree, members)
        drawings = [self._member(box) for box in members]
        if tree.is_redundant[row]:
            return _abreast(drawings)
        if row == tree.fleet:
            return _side_by_side(drawings)
        chain, apart = list[Drawing](), list[Drawing]()
        for box, drawing in zip(members, drawings, strict=True):
            is_apart = box.row != MORE and not box.bare and tree.plant.when_down[box.row]
            (apart if is_apart else chain).append(drawing)
        chain = chain or [Drawing(1, 0.4, 0.2, wires=[(0, 0.2, 1, 0.2)])]
        line = _wrapped(chain) if row == self._focus else _in_line(chain)
        end = line.width
        _put_beneath(line, apart)
        if row != self._focus and line.width > end:
            line.wires.append((end, line.axis, line.width, line.axis))
        return line

    def _members_of(self, row: int) -> list[Box]:
        tree = self._tree
        members = [
            Box(m, 1 if tree.is_group[m] else int(tree.quantity[m])) for m in tree.children(row)
        ]
        members = members or [Box(row, int(tree.members[row]), bare=True)]
        if tree.structure[row] == Structure.NETWORK:
            most = _MOST_IN_NETWORK if len(members) <= _MOST_IN_NETWORK else _MOST_IN_SERIES
        elif tree.is_redundant[row] or row == tree.fleet:
            most = _MOST_ABREAST
            if tree.members[row] <= _COPIES_DRAWN and row != tree.fleet:
                members = [Box(m.row, 1, m.bare) for m in members for _ in range(m.copies)]
        else:
            most = _MOST_IN_SERIES
        if len(members) <= most:
            return members
        worst = sorted(members, key=lambda box: -self._hazard[box.row] * box.copies)[: most - 1]
        return [*sorted(worst, key=lambda box: box.row), Box(MORE, len(members) - len(worst))]

    def _member(self, box: Box) -> Drawing:
        if box.row not in self.opened or box.bare:
            return _single(box)
        inner, framed = self.inside(box.row), Drawing()
        framed.place(inner, _BUS / 2, _CAPTION)
        framed.width, framed.height = framed.width + _BUS / 2, framed.height + 0.12
        framed.axis = y = inner.axis + _CAPTION
        framed.wires += [(0, y, _BUS / 2, y), (framed.width - _BUS / 2, y, framed.width, y)]
        framed.frames.insert(0, (0.025, 0.04, framed.width - 0.025, framed.height - 0.06, box))
        return framed


def _single(box: Box) -> Drawing:
    return Drawing(1, 1, boxes=[(0.5, 0.5, box)], wires=[(0, 0.5, 1, 0.5)])


def _in_line(members: list[Drawing]) -> Drawing:
    line = Drawing(axis=max(member.axis for member in members))
    for member in members:
        line.place(member, line.width, line.axis - member.axis)
    return line


def _wrapped(members: list[Drawing]) -> Drawing:
    """A long series goes on in the next line, as text does."""
    groups: list[list[Drawing]] = [[]]
    for member in members:
        if groups[-1] and sum(each.width for each in groups[-1]) + member.width > COLUMNS:
            groups.append([])
        groups[-1].append(member)
    whole, end = Drawing(), None
    for line in map(_in_line, groups):
        top = whole.height + (0.1 if end else 0)
        if end:
            x, y, turn, start = *end, top - 0.05, top + line.axis
            whole.wires += [(x, y, x, turn), (x, turn, 0, turn), (0, turn, 0, start)]
        whole.place(line, 0, top)
        end = line.width, top + line.axis
    return whole


def _put_beneath(chain: Drawing, apart: list[Drawing]) -> None:
    """Rows that cannot break the chain stand under it, with no wire to them."""
    x, y = 0.0, chain.height
    for member in apart:
        if x and x + member.width > COLUMNS:
            x, y = 0.0, chain.height
        ends = (0, member.width)
        own = [wire for wire in member.wires if wire[0] not in ends and wire[2] not in ends]
        chain.place(replace(member, wires=own), x, y)
        x += member.width


def _side_by_side(machines: list[Drawing]) -> Drawing:
    """Nothing joins them, since none stands in for another."""
    fleet = Drawing()
    for machine in machines:
        fleet.place(machine, 0, fleet.height)
    fleet.axis = fleet.height / 2 if machines[1:] else machines[0].axis
    return fleet


def _abreast(members: list[Drawing]) -> Drawing:
    block, right = Drawing(), max(member.width for member in members) + 1.5 * _BUS
    levels = []
    for member in members:
        x, y = (right + _BUS / 2 - member.width) / 2, block.height + member.axis
        block.place(member, x, block.height)
        block.wires += [(_BUS / 2, y, x, y), (x + member.width, y, right, y)]
        levels.append(y)
    block.width, block.axis = right + _BUS / 2, (levels[0] + levels[-1]) / 2
    block.wires += [(x, levels[0], x, levels[-1]) for x in (_BUS / 2, right)]
    block.wires += [(x, block.axis, x + _BUS / 2, block.axis) for x in (0, right)]
    return block


def _network(tree: Tree, members: list[Box]) -> Drawing:
    layers = None if members[-1].row == MORE else _layers(tree, [box.row for box in members])
    if layers is None:
        loose = _wrapped([_single(box) for box in members])
        return Drawing(loose.width, loose.height, boxes=loose.boxes, linked=False)
    height, pitch = max(map(len, layers)) + 0.4 * (len(layers) > 2), 1.25
    block = Drawing(len(layers) * pitch + 0.2, height, height / 2)
    # Lone members of inner layers sit mid-way, and the others leave room for links to pass them.
    place = {
        row: (
            0.1 + (column + 0.5) * pitch,
            0.5 + (height - 1) * (line / (len(layer) - 1) if layer[1:] else 0.5),
        )
        for column, layer in enumerate(layers)
        for line, row in enumerate(layer)
    }
    feeding = {feeder for row in place for feeder in tree.fed_by.get(row, ())}
    for box in members:
        x, y = place[box.row]
        block.boxes.append((x, y, box))
        block.arrows += [(*place[feeder], x, y) for feeder in tree.fed_by.get(box.row, ())]
        for end, joined in ((0, box.row not in tree.fed_by), (block.width, box.row not in feeding)):
            if joined:
                bus = abs(end - 0.1)
                block.wires += [(x, y, bus, y), (bus, y, bus, block.axis)]
                block.wires.append((bus, block.axis, end, block.axis))
    return block


def _layers(tree: Tree, rows: list[int]) -> list[list[int]] | None:
    """Each member after its feeders, as far as cycles allow. None if that is too large to draw."""
    layers: list[list[int]] = []
    placed: set[int] = set()
    while left := [row for row in rows if row not in placed]:
        feeders = {row: set(tree.fed_by.get(row, ())) for row in left}
        ready = [row for row in left if feeders[row] <= placed]
        layers.append(ready or [row for row in left if feeders[row] & placed] or left)
        placed.update(layers[-1])
    return layers if len(layers) <= _MOST_LAYERS else None
