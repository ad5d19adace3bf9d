"""The block diagram."""

import math
import textwrap
from typing import Any

import altair as alt
import pandas as pd

from dashboard.topics.common.tree_chart import ties_of
from dashboard.topics.structure.diagram_placing import COLUMNS, MORE, Box, Drawing
from dashboard.widgets.theme import BLUE, GREY, INK, PALE, PURPLE, WIDE
from engine.arrays import Floats
from engine.formatting import duration, in_percent, number
from engine.model import Structure, Tree
from engine.structure import fails, works

PICK = "block"
_HALF_WIDTH, _HALF_HEIGHT = 0.44, 0.38
_PAGE_PIXELS, _LINE_PIXELS, _WITH_TIES_PIXELS = 900, 60, 76
_TAG_LETTERS, _TITLE_LETTERS, _TITLE_PIXELS = 23, 18, 14
_SHADES = ["#ffffff", "#f6b877"]


def structure_text(tree: Tree, row: int) -> str:
    required, members = int(tree.required[row]), int(tree.members[row])
    text = Structure(tree.structure[row]).name.lower()
    if tree.structure[row] == Structure.K_OF_N:
        text = f"{required:,} of {members:,}"
    elif row == tree.fleet:
        text = f"fleet of {members:,}"
    elif tree.structure[row] == Structure.STANDBY and required > 1:
        text += f", {required:,} running"
    reserve = tree.time_reserve[row]
    return f"{text}, reserve {duration(reserve)}" if reserve else text


def diagram_chart(tree: Tree, drawing: Drawing, whole: Floats, single: Floats) -> alt.LayerChart:
    """`whole` and `single` are hazards by row: as the parent sees it, and of one bare copy."""
    span = max(drawing.width, COLUMNS) + 0.04
    unit, left = _PAGE_PIXELS / span, (drawing.width - span) / 2
    has_ties = any(_ties(tree, box) for *_, box in drawing.boxes)
    boxes = pd.DataFrame(
        [{"x": a, "y": b} | _content(tree, box, whole, single) for a, b, box in drawing.boxes]
    )
    boxes["title"] = [
        textwrap.fill(title, _TITLE_LETTERS, max_lines=2, placeholder="…")
        for title in boxes["title"]
    ]
    boxes["rise"] = _TITLE_PIXELS * boxes["title"].str.count("\n")
    rise = int(boxes["rise"].max())
    line = (_WITH_TIES_PIXELS if has_ties else _LINE_PIXELS) + 1.3 * rise
    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[left, left + span], nice=False))
    y = alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[drawing.height, 0], nice=False))

    def layer(rows: list[dict[str, object]] | pd.DataFrame) -> alt.Chart:
        return alt.Chart(pd.DataFrame(rows)).encode(x, y)

    def spanning(rows: pd.DataFrame) -> alt.Chart:
        return layer(rows).encode(x2="x2:Q", y2="y2:Q")

    corners, layers = ["x", "y", "x2", "y2"], []
    if drawing.frames:
        frames = pd.DataFrame([frame[:4] for frame in drawing.frames], columns=corners)
        layers.append(
            spanning(frames).mark_rect(color=PALE, opacity=0.4, stroke=GREY, cornerRadius=6)
        )
        frames = frames.assign(
            text=[_caption(tree, frame[4]) for frame in drawing.frames],
            room=(frames["x2"] - frames["x"]) * unit - 12,
        )
        caption = layer(frames).mark_text(
            align="left", dx=6, dy=11, fontSize=13, color=BLUE, limit=alt.expr("datum.room")
        )
        layers.append(caption.encode(text="text:N", tooltip=alt.Tooltip("text:N", title="Block")))
    links = [_between_boxes(*arrow) for arrow in drawing.arrows]
    if drawing.wires:
        wires = pd.DataFrame(drawing.wires + links, columns=corners, dtype=float)
        layers.append(spanning(wires).mark_rule(color=INK, strokeWidth=1.5, strokeCap="square"))
    if links:
        heads = layer([_head(*link, unit, line) for link in links])
        heads = heads.mark_point(shape="triangle", filled=True, color=INK, opacity=1, size=80)
        layers.append(heads.encode(alt.Angle("angle:Q", scale=None)))

    outlines = boxes.assign(
        x=boxes["x"] - _HALF_WIDTH, x2=boxes["x"] + _HALF_WIDTH,
        y=boxes["y"] - _HALF_HEIGHT, y2=boxes["y"] + _HALF_HEIGHT,
    )  # fmt: skip
    told = ["element", "kind", "r", "q", *["ties"] * has_ties]
    hints = [alt.Tooltip(f"{name}:N", title=name.capitalize()) for name in told]
    shade = alt.Scale(domain=[0, boxes["shade"].max() or 1], range=_SHADES, interpolate="rgb")
    rectangles = spanning(outlines).mark_rect(stroke=INK, cornerRadius=4)
    rectangles = rectangles.encode(
        alt.Fill("shade:Q", scale=shade, legend=None), alt.StrokeWidth("border:Q", scale=None),
        tooltip=hints,
    )  # fmt: skip
    layers.append(rectangles.add_params(alt.selection_point(PICK, fields=["id"])))
    lines: list[tuple[str, int, dict[str, Any]]] = [
        ("title", -9, {"fontSize": 13, "fontWeight": 600, "color": alt.expr("datum.ink")}),
        ("value", 10, {"fontSize": 13}),
        ("tag", 25, {"fontSize": 11, "color": PURPLE}),
    ]
    for field, dy, look in lines[: 2 + has_ties]:
        down = f"{dy - 8 * has_ties + rise / 2}" + " - datum.rise" * (field == "title")
        text = layer(boxes).mark_text(
            dy=alt.expr(down),
            lineBreak="\n",
            lineHeight=_TITLE_PIXELS,
            limit=2 * _HALF_WIDTH * unit - 6,
            **look,
        )
        layers.append(text.encode(text=f"{field}:N", tooltip=hints))
    return alt.LayerChart(layer=layers, height=round(line * drawing.height) + 10, usermeta=WIDE)


def _name(tree: Tree, box: Box) -> str:
    name = tree.names[box.row] or tree.ids[box.row]
    return f"{box.copies:,} × {name}" if box.copies > 1 else name


def _caption(tree: Tree, box: Box) -> str:
    structure = structure_text(tree, box.row)
    caption = _name(tree, box) if structure == "series" else f"{structure}: {_name(tree, box)}"
    return " · ".join(filter(None, (caption, _ties(tree, box))))


def _ties(tree: Tree, box: Box, room: float = math.inf) -> str:
    return "" if box.row == MORE or box.bare else ties_of(tree, box.row, room)


def _content(tree: Tree, box: Box, whole: Floats, single: Floats) -> dict[str, object]:
    if box.row == MORE:
        blank = dict.fromkeys(("id", "kind", "r", "q", "value", "ties", "tag"), "")
        title = f"and {box.copies:,} more"
        return blank | {"title": title, "element": title, "shade": 0.0, "border": 0.5, "ink": INK}
    hazard = (single if box.bare else whole)[box.row : box.row + 1]
    r, q = float(works(hazard)[0]), float(fails(hazard)[0])
    closed = not box.bare and (tree.is_group[box.row] or not tree.is_part[box.row])
    return {
        "id": tree.ids[box.row],
        "title": _name(tree, box),
        "value": f"Q {number(q, 3)}" if 0 < q < 1e-6 else f"R {in_percent(number(r))}",
        "element": tree.labels[box.row],
        "kind": structure_text(tree, box.row) if closed else "part",
        "r": in_percent(number(r, 6)),
        "q": in_percent(number(q, 6)),
        "ties": _ties(tree, box),
        "tag": _ties(tree, box, _TAG_LETTERS),
        "ink": PURPLE if tree.is_needed[box.row] else INK,
        "shade": q,
        "border": 3.0 if closed else 1.0,
    }


def _between_boxes(x: float, y: float, x2: float, y2: float) -> tuple[float, float, float, float]:
    """The part of the line between two centres that lies outside both boxes."""
    inset = 1 / max(abs(x2 - x) / _HALF_WIDTH, abs(y2 - y) / _HALF_HEIGHT)
    dx, dy = (x2 - x) * inset, (y2 - y) * inset
    return x + dx, y + dy, x2 - dx, y2 - dy


def _head(x: float, y: float, x2: float, y2: float, unit: float, line: float) -> dict[str, object]:
    dx, dy = (x2 - x) * unit, (y2 - y) * line
    back = 5 / math.hypot(dx, dy)
    angle = math.degrees(math.atan2(dx, -dy))
    return {"x": x2 - (x2 - x) * back, "y": y2 - (y2 - y) * back, "angle": angle}
