"""Networks of known shapes, as the records of a table."""

from itertools import product


def network(links, **cells):
    """`links` maps each member to its feeders. Members named in and out are connectors."""
    rows = [{"id": "net", "structure": "network"}]
    for name, feeders in links.items():
        own = {"law": "none"} if name.startswith(("in", "out")) else cells
        rows.append({"id": name, "parent": "net", "fed_by": ";".join(feeders), **own})
    return rows


def bridges(count):
    links = {}
    for i in range(count):
        before = [f"C{i - 1}", f"D{i - 1}"] if i else []
        links |= {f"A{i}": before, f"B{i}": before, f"E{i}": [f"A{i}", f"B{i}"]}
        links |= {f"C{i}": [f"A{i}", f"E{i}"], f"D{i}": [f"B{i}", f"E{i}"]}
    return links


def grid_of_nodes(size):
    """Neighbours feed each other both ways, from one corner to the opposite one."""
    cells = list(product(range(size), repeat=2))
    links = {"in": []}
    for x, y in cells:
        links[f"n{x}_{y}"] = [f"n{a}_{b}" for a, b in cells if abs(a - x) + abs(b - y) == 1]
    links["n0_0"].append("in")
    return links | {"out": [f"n{size - 1}_{size - 1}"]}


def grid_of_lines(width, height, *, corners=True):
    """The lines between sound junctions are the members. Corner to corner, or left to right."""
    points = list(product(range(width), range(height)))
    lines = [{a, b} for a in points for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in points]
    first = {points[0]} if corners else set(points[:height])
    last = {points[-1]} if corners else set(points[-height:])
    links = {"in": []}
    for i, line in enumerate(lines):
        touching = [f"e{j}" for j, other in enumerate(lines) if j != i and line & other]
        links[f"e{i}"] = touching + ["in"] * bool(line & first)
    return links | {"out": [f"e{i}" for i, line in enumerate(lines) if line & last]}
