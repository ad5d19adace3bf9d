"""Charts as SVG, from a process of their own: the renderer can abort, and holds the interpreter."""

import json
import logging
import re
import threading
from concurrent.futures import BrokenExecutor
from functools import partial
from typing import Any

import vl_convert
from loky import ProcessPoolExecutor

from dashboard.widgets.theme import Chart, specification

_DRAW = partial(vl_convert.vegalite_to_svg, allowed_base_urls=[])
# It then ends by itself, even if whoever started it was killed.
_IDLE_SECONDS = 30
# The renderer aborts on what XML forbids, and cuts a long label between the halves of an emoji. So
# it is given a private character in place of each, and of each private one.
_NOT_XML = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_RISKY = re.compile(rf"[{_NOT_XML}\ue000-\uf8ff\U00010000-\U0010ffff]")
_FIRST_PRIVATE, _LAST_PRIVATE = 0xE000, 0xF8FF


class Renderer:
    """Use in a `with` block. Any thread may draw."""

    def __enter__(self) -> "Renderer":
        self._lock = threading.Lock()
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(kill_workers=True)

    def svg_of(self, chart: Chart, width: int) -> str | None:
        """None if the renderer refuses it, or dies of it."""
        stand_ins: dict[str, str] = {}
        spec = _tamed(_whole_specification(chart, width), stand_ins)
        with self._lock:
            try:
                svg = self._pool.submit(_DRAW, spec).result()
            except (ValueError, BrokenExecutor) as error:
                logging.getLogger(__name__).warning("A chart was not drawn: %s", error)
                if isinstance(error, BrokenExecutor):
                    self._start()
                return None
        shown = {ord(ours): re.sub(f"[{_NOT_XML}]", " ", real) for real, ours in stand_ins.items()}
        return svg.translate(shown)

    def _start(self) -> None:
        self._pool = ProcessPoolExecutor(1, timeout=_IDLE_SECONDS)
        # The first chart takes most of a second longer, which can pass while results are computed.
        self._pool.submit(_DRAW, {"mark": "point", "title": "Ready"})


def _whole_specification(chart: Chart, width: int) -> dict[str, Any]:
    spec, frames = specification(chart)
    spec["datasets"] = {
        name: json.loads(frame.to_json(orient="records", double_precision=15))
        for name, frame in frames.items()
    }
    if "mark" in spec or "layer" in spec:
        spec |= {"width": width, "autosize": {"type": "fit", "contains": "padding"}}
    return spec


def _tamed(part: Any, stand_ins: dict[str, str]) -> Any:
    def stand_in(found: re.Match[str]) -> str:
        free = chr(min(_FIRST_PRIVATE + len(stand_ins), _LAST_PRIVATE))
        return stand_ins.setdefault(found[0], free)

    if isinstance(part, str):
        return _RISKY.sub(stand_in, part)
    if isinstance(part, dict):
        return {_tamed(key, stand_ins): _tamed(value, stand_ins) for key, value in part.items()}
    return [_tamed(item, stand_ins) for item in part] if isinstance(part, list | tuple) else part
