"""Random objects with supplies, partial effects and fleets, and their states one copy at a time."""

from dataclasses import fields
from functools import cache

import numpy as np

from engine.model import Cells, make_table
from engine.model.shape import Shape
from engine.model.supply_rules import read_needs
from tests.structure.plain import Enumeration, Row, loaded, random_object

KINDS = ["series", "series", "parallel", "k_of_n", "network"]


def random_plant(random, parts, part_cells, kinds=KINDS):
    """Needs are drawn blindly, and kept where the object takes them."""
    root = random_object(random, parts, part_cells, kinds)
    if random.random() < 0.7:
        root.cells = {"structure": "series"}
    path = []
    if root.cells["structure"] == "series" and random.random() < 0.35:
        lone = [r for r in root.children if "structure" in r.cells]
        path = [root, *[r for r in lone if r.copies == 1 or not r.children][:1]]
        path[-1].cells |= {"structure": "fleet", "required": ""}
    rows = [row for row, _ in root.walk()]
    for row in rows:
        for member in row.children if row.cells.get("structure") == "series" else ():
            if not any(member is r for r in path) and random.random() < 0.35:
                member.cells["when_down"] = 1
    tree = loaded(root).tree
    shape = Shape(*(getattr(tree, field.name) for field in fields(Shape)))
    detached = (tree.plant.when_down > 0) | (tree.parent == tree.fleet)
    supplies = [row.id for row in rows[1:] if not any(row is r for r in path)]
    for _ in range(int(random.integers(2, 14))):
        load = rows[random.integers(1, len(rows))].cells
        before = load.get("needs", "")
        clause = " or ".join(random.choice(supplies, random.integers(1, 3)))
        load["needs"] = f"{before}, {clause}".strip(", ")
        columns = {"id": tree.ids, "needs": [row.cells.get("needs", "") for row in rows]}
        cells = Cells(make_table(columns, range(len(rows))))
        read_needs(cells, shape, detached)
        if cells.problems:
            load["needs"] = before
    return root


class Copy:
    def __init__(self, row, above, parts):
        self.row, self.above = row, above
        self.kind = row.cells.get("structure")
        if row.children:
            self.inner = [c for child in row.children for c in _copies(child, self, parts)]
        else:
            self.inner = []
            parts.append(self)

    def everything(self):
        return [self, *(copy for member in self.inner for copy in member.everything())]

    def find(self, name):
        """The copy of that row which is nearest in the tree."""
        found = [copy for copy in self.everything() if copy.row.id == name]
        return found[0] if found else self.above.find(name)


def _copies(row, above, parts):
    if not row.children and "structure" in row.cells:
        unit = Row(row.id, {"quantity": row.copies})
        return [Copy(Row(row.id, row.cells, [unit]), above, parts)]
    return [Copy(row, above, parts) for _ in range(row.copies)]


class PlantStates(Enumeration):
    """`works` is by state; with a fleet, the share of the machines that can run."""

    def __init__(self, root):
        self.parts = []
        top = Copy(root, None, self.parts)
        self.ids = [part.row.id for part in self.parts]
        self.states = np.arange(2 ** len(self.ids)) >> np.arange(len(self.ids))[:, None] & 1 == 1
        fleet = next((copy for copy in top.everything() if copy.kind == "fleet"), None)
        self.machines = fleet.inner if fleet else [None]
        self.by_machine = np.array([self._top(top, machine) for machine in self.machines])
        self.works = self.by_machine.mean(axis=0)

    def _top(self, top, machine):
        always = np.ones(self.states.shape[1], dtype=bool)

        def supplied(copy):
            clauses = filter(None, copy.row.cells.get("needs", "").split(", "))
            met = [np.any([gives(copy.find(n)) for n in c.split(" or ")], axis=0) for c in clauses]
            return np.all([always, *met], axis=0)

        def gives(copy):
            found = works(copy)
            while copy := copy.above:
                found = found & supplied(copy)
            return found

        @cache
        def works(copy):
            return supplied(copy) & body(copy)

        def body(copy):
            if not copy.inner:
                return self.states[self.parts.index(copy)]
            if copy.kind == "fleet":
                return works(machine)
            if copy.kind == "network":
                return _connected([(member.row, works(member)) for member in copy.inner])
            counted = [works(m) for m in copy.inner if not m.row.cells.get("when_down")]
            needed = len(counted) if copy.kind == "series" else copy.row.cells.get("required", 1)
            return np.sum([~always, *counted], axis=0) >= needed

        return works(top)

    def reliability(self, by_id):
        return self.chances(by_id).prod(axis=0) @ self.works

    def unreliability(self, by_id):
        return self.chances(by_id).prod(axis=0) @ (1 - self.works)

    def criticality(self, by_id, name):
        """Of one copy, in each machine that has one."""
        copy = self.ids.index(name)
        others = np.delete(self.chances(by_id), copy, axis=0).prod(axis=0)
        up = self.states[copy]
        slope = others[up] @ (self.works[up] - self.works[~up])
        own = [m for m in self.machines if m and name in [c.row.id for c in m.everything()]]
        return slope * max(len(own), 1)


def _connected(members):
    feeders = {row.id: set(row.cells.get("fed_by", "").split(";")) - {""} for row, _ in members}
    up = {name: np.any([w for row, w in members if row.id == name], axis=0) for name in feeders}
    reached = {name: np.zeros_like(works) for name, works in up.items()}
    for _ in feeders:
        for name, sources in feeders.items():
            fed = np.any([reached[source] for source in sources], axis=0) if sources else True
            reached[name] = up[name] & fed
    return np.any([reached[n] for n in feeders.keys() - set().union(*feeders.values())], axis=0)
