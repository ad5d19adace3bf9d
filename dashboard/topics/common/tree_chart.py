"""The object as an indented tree, with the swapped units and the way from each part to its unit."""

from dataclasses import dataclass

import altair as alt
import numpy as np
import pandas as pd

from dashboard.widgets.theme import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, WIDE, Chart
from engine import formatting
from engine.arrays import Ints
from engine.errors import shorten
from engine.model import NO_UNIT, Structure, Tree, needs_text

PICK = "picked"
_MOST_LINES = 19
_ANCESTORS = 3
_LINE_PIXELS = 21
# Across, in hundredths of the width.
_INDENT, _DEEPEST = 2.4, 17
_COLUMNS = {"facts": 47, "time": 69, "swap": 71}
# Below this width in pixels, only the names and what is swapped are drawn.
_NARROW, _NARROW_SWAP = "width < 720", 56
_UNIT, _ASSEMBLY, _PART = "Swapped unit (E_B)", "Assembly", "Part"


@dataclass(frozen=True)
class View:
    """The rows drawn, in order. `above` of them lead down to the focus."""

    rows: list[int]
    above: int
    pages: int


def ties_of(tree: Tree, row: int, room: float = np.inf) -> str:
    """What the row needs, and what is left while it is down. Short of `room`, it goes by ids."""
    clauses, left = tree.plant.needs.get(row, ()), float(tree.plant.when_down[row])
    names = needs_text([tree.names[s] or tree.ids[s] for s in clause] for clause in clauses)
    if len(f"needs {names}") > room:
        names = min(names, needs_text([tree.ids[s] for s in c] for c in clauses), key=len)
    found = [f"needs {names}"] if names else []
    if left == 1:
        found.append("supply only" if tree.feeds[row] else "stops nothing")
    elif left:
        found.append(f"{formatting.percent(left, 3)} left if down")
    return "; ".join(found)


def view_of(tree: Tree, focus: int = 0, page: int = 1) -> View:
    """The focus with as many whole levels beneath it as fit. Its own children go by pages."""
    children = tree.children(focus)
    pages = max(-(-len(children) // _MOST_LINES), 1)
    first = (min(page, pages) - 1) * _MOST_LINES
    shown = children[first : first + _MOST_LINES]
    for row in shown:
        if len(shown) < _MOST_LINES and not tree.is_part[row]:
            within = tree.children(row)
            shown += within if len(shown) + len(within) <= _MOST_LINES else []
    ancestors = tree.path(focus)[-_ANCESTORS - 1 : -1]
    return View([*ancestors, focus, *sorted(shown)], len(ancestors), pages)


def tree_chart(tree: Tree, unit: Ints | None, view: View, was: Ints | None = None) -> Chart:
    """`unit` is the row swapped for each row, or None where the table does not tell yet. The units
    that it `was` take the place of the lives and times."""
    unit = np.full(len(tree), NO_UNIT) if unit is None else unit
    nodes, links = _nodes(tree, unit, view), _links(tree, unit, view)
    lines = len(view.rows)
    across = alt.Scale(domain=[-1, 100], nice=False)
    down = alt.Scale(domain=[lines - 0.5, -1.6], nice=False)
    x, y = alt.X("x:Q", axis=None, scale=across), alt.Y("y:Q", axis=None, scale=down)
    joints = (
        alt.Chart(links)
        .mark_rule(strokeCap="round")
        .encode(
            x, y, alt.X2("x2"), alt.Y2("y2"),
            color=alt.Color("colour:N", scale=None),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
        )
    )  # fmt: skip
    kinds = [_UNIT, _ASSEMBLY, _PART]
    points = (
        alt.Chart(nodes)
        .mark_point(size=150, opacity=1, stroke="white", strokeWidth=1)
        .encode(
            x, y,
            fill=alt.Fill("kind:N", title=None, scale=alt.Scale(
                domain=kinds, range=[ORANGE, BLUE, GREY])),
            shape=alt.Shape("kind:N", title=None, scale=alt.Scale(
                domain=kinds, range=["square", "diamond", "circle"])),
        )
    )  # fmt: skip
    texts = _texts(nodes) if was is None else _old_and_new(nodes, _nodes(tree, was, view))
    is_swap = f"datum.x == {_COLUMNS['swap']}"
    words = [
        alt.Chart(texts[texts["style"] == style])
        .transform_filter(f"!({_NARROW}) || datum.x < {_DEEPEST + 1} || {is_swap}")
        .transform_calculate(
            across=f"{_NARROW} && {is_swap} ? {_NARROW_SWAP} : datum.x",
            room=f"{_NARROW} ? ({is_swap} ? 100 : {_NARROW_SWAP - 3}) - datum.across : 100",
        )
        .mark_text(
            dx=alt.expr(f"datum.x < {_DEEPEST + 1} ? 11 : 0"),
            limit=alt.expr("datum.room * width / 100"),
            **look,
        )
        .encode(
            alt.X("across:Q", axis=None, scale=across),
            y,
            text="text:N",
            color=alt.Color("colour:N", scale=None),
        )
        for style, look in (
            ("plain", {"align": "left"}),
            ("bold", {"align": "left", "fontWeight": 700}),
            ("number", {"align": "right"}),
        )
    ]
    bands = (
        alt.Chart(nodes.assign(x=-1, x2=100, shade=np.where(nodes["y"] % 2, 0.055, 0.001)))
        .mark_rule(strokeWidth=_LINE_PIXELS, color=BLUE, cursor="pointer")
        .encode(x, y, alt.X2("x2"), opacity=alt.Opacity("shade:Q", scale=None))
        .encode(tooltip=alt.Tooltip("full:N", title="Row"))
        .add_params(alt.selection_point(name=PICK, fields=["id"]))
    )
    chart = alt.layer(joints, points, *words, bands)
    return chart.properties(height=_LINE_PIXELS * (lines + 1) + 45, usermeta=WIDE)


def _x(tree: Tree, view: View, row: int) -> float:
    levels = int(tree.depth[view.rows].max() - tree.depth[view.rows[0]])
    return float(tree.depth[row] - tree.depth[view.rows[0]]) * min(
        _INDENT, _DEEPEST / (levels or 1)
    )


def _nodes(tree: Tree, unit: Ints, view: View) -> pd.DataFrame:
    swapped = set(np.unique(unit[tree.is_part]).tolist())
    opened = set(tree.parent[view.rows].tolist())
    records = []
    for line, row in enumerate(view.rows):
        kind = _UNIT if row in swapped else _PART if tree.is_part[row] else _ASSEMBLY
        if line < view.above:
            swap = "▴ back up to here"
        elif not tree.is_part[row]:
            inside = formatting.counted(int(tree.end[row]) - row - 1, "row")
            swap = "" if row in opened else f"▸ {inside} inside"
        elif unit[row] == NO_UNIT:
            swap = ""
        else:
            swap = "itself" if unit[row] == row else f"→ {shorten(tree.labels[unit[row]], 36)}"
        time = tree.replace_time[row]
        x = _x(tree, view, row)
        ties = ties_of(tree, row)
        # A name and its ties share one column, and each may take what the other leaves.
        room = int((_COLUMNS["facts"] - x) * 1.25)
        left = max(room - len(tree.labels[row]) - 6, room // 2)
        note = shorten(ties_of(tree, row, left), left)
        records.append(
            {
                "id": tree.ids[row], "x": x, "y": line, "kind": kind, "note": note,
                "full": tree.labels[row] + (ties and f": {ties}"),
                "label": shorten(tree.labels[row], room - (len(note) + 6 if note else 0)),
                "facts": _facts(tree, row), "swap": swap, "linked": swap.startswith("→"),
                "time": "" if np.isnan(time) else formatting.number(time, 3),
            }
        )  # fmt: skip
    return pd.DataFrame(records)


def _facts(tree: Tree, row: int) -> str:
    structure, quantity = Structure(tree.structure[row]), tree.quantity[row]
    facts = [f"×{quantity:,}"] if quantity > 1 and not tree.is_group[row] else []
    if structure == Structure.NETWORK:
        facts.append("network")
    elif structure == Structure.FLEET:
        facts.append(f"fleet of {tree.members[row]:,}")
    elif structure != Structure.SERIES:
        cold = " standby" if structure == Structure.STANDBY else ""
        facts.append(f"{tree.required[row]:,} of {tree.members[row]:,}{cold}")
    elif tree.is_group[row]:
        facts.append(f"×{quantity:,}")
    if tree.can_fail[row]:
        facts.append(formatting.duration(formatting.rounded(float(tree.lives.mean[row]), 4)))
    return ", ".join(facts)


def _links(tree: Tree, unit: Ints, view: View) -> pd.DataFrame:
    """Elbows from parent to child; orange where a failure below is passed up to a unit."""
    line_of = {row: line for line, row in enumerate(view.rows)}
    records = []
    for row in view.rows[1:]:
        parent, beneath = int(tree.parent[row]), slice(row, tree.end[row])
        passed_up = NO_UNIT != unit[row] != row and bool(
            (tree.is_part[beneath] & (unit[beneath] == unit[row])).any()
        )
        look = (ORANGE, 3) if passed_up else ("#b4c0ca", 1.2)
        trunk, line = _x(tree, view, parent), line_of[row]
        records.append((trunk, line_of[parent], trunk, line, *look))
        records.append((trunk, line, _x(tree, view, row), line, *look))
    links = pd.DataFrame(records, columns=["x", "y", "x2", "y2", "colour", "width"])
    return links.sort_values("width", kind="stable")


def _texts(nodes: pd.DataFrame) -> pd.DataFrame:
    records: list[tuple[float, int, str, str, str]] = [
        (_COLUMNS["facts"], -1, "Copies, mean life", "plain", GREY),
        (_COLUMNS["time"], -1, "Swap, h", "number", GREY),
        (_COLUMNS["swap"], -1, "Swapped for it (W)", "plain", GREY),
    ]
    for node in nodes.to_dict("records"):
        line, style = node["y"], "bold" if node["kind"] == _UNIT else "plain"
        records += [
            (node["x"], line, node["label"], style, INK),
            (_COLUMNS["facts"] - 1.5, line, node["note"], "number", PURPLE),
            (_COLUMNS["facts"], line, node["facts"], "plain", INK),
            (_COLUMNS["time"], line, node["time"], "number", INK),
            (_COLUMNS["swap"], line, node["swap"], "plain", "#a85400" if node["linked"] else INK),
        ]
    return pd.DataFrame(records, columns=["x", "y", "text", "style", "colour"])


def _old_and_new(nodes: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    was, now = _COLUMNS["facts"] - 3, _COLUMNS["swap"]
    records = [(was, -1, "Swapped today", "plain", GREY), (now, -1, "In the plan", "plain", GREY)]
    for node, before in zip(nodes.to_dict("records"), old["swap"], strict=True):
        line, is_unit, is_new = node["y"], node["kind"] == _UNIT, node["swap"] != before
        records += [
            (node["x"], line, node["label"], "bold" if is_unit else "plain", INK),
            (was, line, before * (not before.startswith(("▸", "▴"))), "plain", GREY),
            (now, line, node["swap"], "bold" if is_new else "plain", GREEN if is_new else GREY),
        ]
    return pd.DataFrame(records, columns=["x", "y", "text", "style", "colour"])
