"""A look into a sheet's XML for what the workbook reader does not tell.

The reader gives a blank for an error value and for a formula without a result. It knows nothing of
indents.
"""

import html
import re
import zipfile
from collections.abc import Iterator
from functools import reduce
from xml.etree import ElementTree

from engine import limits
from engine.tables.files.grid import Uncalculated

_CHUNK = 2**22
_TAG = rb"<(?:\w+:)?"
_ADDRESS = rb"""\br\s*=\s*["']([A-Za-z]+)(\d+)["']"""
_SPECIAL_CELL = re.compile(
    _TAG + rb"c(\s[^>]*)>\s*(?:" + _TAG + rb"f\b[^>]*?(?:/>|>([^<]*)</[^>]*>)|(?=" + _TAG
    + rb"v>#))\s*(?:" + _TAG + rb"v\b[^>]*(?<!/)>([^<]*))?"
)  # fmt: skip


def lost_cells(archive: zipfile.ZipFile, path: str, stale: bool) -> dict[tuple[int, int], str]:
    """The cells that the reader loses, by (row, column) from 0.

    `stale` says that the workbook asks to be calculated when it is opened.
    """
    lost: dict[tuple[int, int], str] = {}
    zeros: dict[tuple[int, int], str] = {}
    calculated = False
    for chunk in _chunks(archive, path):
        if not (b"#" in chunk or (b"f" in chunk and re.search(rb"f(?<=[<:]f)[\s/>]", chunk))):
            continue
        for attributes, formula, value in _SPECIAL_CELL.findall(chunk):
            address = re.search(_ADDRESS, attributes)
            if not address:
                continue
            place = _number(address[2]) - 1, _column_number(address[1]) - 1
            if re.search(rb"""\bt=["']e""", attributes):
                lost[place] = _text(value) or "#N/A"
            elif not value and not re.search(rb"""\bt=["']str""", attributes):
                lost[place] = Uncalculated(f"={_text(formula)}")
            elif value == b"0":
                zeros[place] = Uncalculated(f"={_text(formula)}")
            else:
                calculated = True
    # Programs that cannot calculate store 0 for every formula, and leave the work to Excel.
    return lost | zeros if stale and not calculated else lost


def indents_of_styles(styles: bytes) -> dict[int, int]:
    """The cell styles that have Excel's own indent, and by how many steps."""
    if not re.search(rb"""indent=["'][1-9]""", styles):
        return {}
    formats = ElementTree.fromstring(styles).iterfind("{*}cellXfs/{*}xf")
    steps = ([a.get("indent", "") for a in xf.iterfind("{*}alignment")] for xf in formats)
    return {n: int(s[0]) for n, s in enumerate(steps) if s and s[0].isdecimal() and int(s[0])}


def indented_cells(
    archive: zipfile.ZipFile, path: str, steps: dict[int, int]
) -> Iterator[tuple[int, int, int]]:
    """Each one's row and column from 0, and its steps."""
    styles = b"|".join(b"%d" % style for style in steps)
    cell = re.compile(_TAG + rb"""c(?=[^>]*\bs=["'](%b)["'])\s[^>]*?""" % styles + _ADDRESS)
    for chunk in _chunks(archive, path) if steps else ():
        for style, letters, digits in cell.findall(chunk):
            yield _number(digits) - 1, _column_number(letters) - 1, steps[int(style)]


def _chunks(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """Pieces that end with a whole row where there is one."""
    rest = b""
    with archive.open(path) as stream:
        while piece := stream.read(_CHUNK):
            data = rest + piece
            end = data.rfind(b"row>") + 4
            end = end if end > 4 else max(data.rfind(b"<"), 0) or len(data)
            yield data[:end]
            rest = data[end:]
    yield rest


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - 64, letters[:8].upper(), 0)


def _number(digits: bytes) -> int:
    return int(digits) if len(digits) < 12 else limits.CELLS


def _text(xml: bytes) -> str:
    return html.unescape(xml.decode(errors="replace")).strip()
