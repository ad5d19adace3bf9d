"""Random objects, and their reliability by listing every state. Shares no code with the engine."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np

import engine


@dataclass
class Row:
    id: str
    cells: dict
    children: list = field(default_factory=list)

    @property
    def copies(self):
        return self.cells.get("quantity", 1)

    def walk(self, parent=""):
        yield self, parent
        for child in self.children:
            yield from child.walk(self.id)

    def part_copies(self):
        """A part's row, once for each of its copies."""
        inner = [part for child in self.children for part in child.part_copies()]
        return (inner or [self]) * self.copies


def loaded(root):
    return from_records({"id": row.id, "parent": up, **row.cells} for row, up in root.walk())


def from_records(records):
    records, text = list(records), io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for each in records for key in each)))
    writer.writeheader()
    writer.writerows(records)
    return engine.load(text.getvalue().encode())


def random_object(random, parts, part_cells, structures, name="x"):
    """With at most `parts` copies of parts. `part_cells(random)` describes one of them."""
    members = int(random.integers(2, min(parts, 7) + 1))
    sizes = 1 + random.multinomial(parts - members, random.dirichlet(np.full(members, 0.5)))
    children = [
        _random_member(random, int(size), part_cells, structures, f"{name}{index}")
        for index, size in enumerate(sizes)
    ]
    count = sum(1 if _is_group(child) else child.copies for child in children)
    cells = _random_structure(random, structures, count)
    if cells["structure"] == "network":
        _link(random, children)
    return Row(name, cells, children)


def _random_member(random, size, part_cells, structures, name):
    if size > 1 and random.random() < 0.7:
        copies = 2 if size >= 4 and random.random() < 0.3 else 1
        row = random_object(random, size // copies, part_cells, structures, name)
        row.cells["quantity"] = copies
        return row
    cells = part_cells(random) | {"quantity": size}
    if size > 1 and random.random() < 0.6:
        cells |= _random_structure(random, [s for s in structures if s != "network"], size)
    return Row(name, cells)


def _random_structure(random, structures, members):
    structure = str(random.choice(structures))
    required = {"required": int(random.integers(1, members + 1))} if structure == "k_of_n" else {}
    return {"structure": structure, **required}


def _link(random, members):
    """Any links, cycles too, with a sure path from the first member to the last."""
    for member in members[1:]:
        others = [m.id for m in members[:-1] if m is not member and random.random() < 0.35]
        member.cells["fed_by"] = ";".join(others)
    last = members[-1].cells
    if last["fed_by"]:
        feeder = next(m for m in members if m.id == last["fed_by"].split(";")[0])
        if feeder.cells.get("fed_by"):
            feeder.cells["fed_by"] += f";{members[0].id}"


def _is_group(row):
    return not row.children and "structure" in row.cells


def _members(row, states):
    """Whether each member that this row gives its parent works."""
    if not row.children:
        copies = [next(states) for _ in range(row.copies)]
        return [_counts(row, copies)] if _is_group(row) else copies
    return [_works(row, states) for _ in range(row.copies)]


def _counts(row, members):
    needed = {"series": len(members), "parallel": 1, "k_of_n": row.cells.get("required")}
    return np.sum(members, axis=0) >= needed[row.cells["structure"]]


def _works(row, states):
    members = {child.id: _members(child, states) for child in row.children}
    if row.cells["structure"] != "network":
        return _counts(row, [copy for copies in members.values() for copy in copies])
    feeders = {c.id: [f for f in c.cells.get("fed_by", "").split(";") if f] for c in row.children}
    reached = {name: np.zeros_like(copies[0]) for name, copies in members.items()}
    for _ in members:
        for name, copies in members.items():
            fed = np.any([reached[f] for f in feeders[name]], axis=0) if feeders[name] else True
            reached[name] = fed & np.any(copies, axis=0)
    last = [name for name in members if not any(name in found for found in feeders.values())]
    return np.any([reached[name] for name in last], axis=0)


class Enumeration:
    def __init__(self, root):
        self.ids = [part.id for part in root.part_copies()]
        self.states = np.arange(2 ** len(self.ids)) >> np.arange(len(self.ids))[:, None] & 1 == 1
        self.works = _works(root, iter(self.states))

    def chances(self, by_id):
        r = np.array([by_id[name] for name in self.ids])[:, None]
        return np.where(self.states, r, 1 - r)

    def reliability(self, by_id):
        return self.chances(by_id).prod(axis=0)[self.works].sum()

    def unreliability(self, by_id):
        return self.chances(by_id).prod(axis=0)[~self.works].sum()

    def criticality(self, by_id, name):
        copy = self.ids.index(name)
        others = np.delete(self.chances(by_id), copy, axis=0).prod(axis=0)
        up = self.states[copy]
        return others[up][self.works[up] & ~self.works[~up]].sum()
