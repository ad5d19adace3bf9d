"""A chart as SVG. The renderer can abort its process, so only a child process may call this."""

import json
import logging
import re
import threading
from typing import Any

import vl_convert

from dashboard.widgets.theme import Chart, specification

_CHART_PIXELS = 920
_RENDERER = threading.Lock()
# The renderer aborts on what XML forbids, and cuts a long label between the halves of an emoji. So
# it is given a private character in place of each, and of each private one.
_NOT_XML = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_RISKY = re.compile(rf"[{_NOT_XML}\ue000-\uf8ff\U00010000-\U0010ffff]")
_FIRST_PRIVATE, _LAST_PRIVATE = 0xE000, 0xF8FF


def start_renderer() -> None:
    """Its first chart takes most of a second longer."""
    vl_convert.vegalite_to_svg({"mark": "point", "title": "Ready"}, allowed_base_urls=[])


def svg_of(chart: Chart) -> str | None:
    """None if the renderer refuses it."""
    spec, frames = specification(chart)
    spec["datasets"] = {
        name: json.loads(frame.to_json(orient="records", double_precision=15))
        for name, frame in frames.items()
    }
    if "mark" in spec or "layer" in spec:
        spec |= {"width": _CHART_PIXELS, "autosize": {"type": "fit", "contains": "padding"}}
    stand_ins: dict[str, str] = {}
    try:
        with _RENDERER:
            svg = vl_convert.vegalite_to_svg(_tamed(spec, stand_ins), allowed_base_urls=[])
    except ValueError as error:
        logging.getLogger(__name__).warning("A chart was not drawn: %s", error)
        return None
    shown = {
        ord(private): re.sub(f"[{_NOT_XML}]", " ", real) for real, private in stand_ins.items()
    }
    return svg.translate(shown)


def _tamed(part: Any, stand_ins: dict[str, str]) -> Any:
    def stand_in(found: re.Match[str]) -> str:
        free = chr(min(_FIRST_PRIVATE + len(stand_ins), _LAST_PRIVATE))
        return stand_ins.setdefault(found[0], free)

    if isinstance(part, str):
        return _RISKY.sub(stand_in, part)
    if isinstance(part, dict):
        return {_tamed(key, stand_ins): _tamed(value, stand_ins) for key, value in part.items()}
    return [_tamed(item, stand_ins) for item in part] if isinstance(part, list | tuple) else part
