"""Sections as one HTML file with no scripts and nothing to fetch. All text is escaped."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path

import pandas as pd

from dashboard.report.pictures import Renderer
from dashboard.widgets.section import Section

_STYLE = Path(__file__).with_name("report.css")
_MOST_ROWS, _FIRST_ROWS = 45, 15
_MOST_INPUT_ROWS = 300
_WIDE_TABLE = 10


def document(title: str, byline: str, parts: Sequence[str]) -> str:
    """`parts` come from `section_html`."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return "\n".join(
        [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title)}</title><style>{_STYLE.read_text('utf-8')}</style></head>",
            f'<body><h1>{escape(title)}</h1><p class="note">{escape(byline)}</p>',
            *parts,
            "</body></html>",
        ]
    )


def section_html(section: Section, renderer: Renderer) -> str:
    figures = "".join(
        f"<div>{escape(f.label)}<b>{escape(f.value)}</b><small>{escape(f.note)}</small></div>"
        for f in section.figures
    )
    return "\n".join(
        [
            f'<section><div class="lead"><h2>{escape(section.title)}</h2>',
            f'<p class="answer">{escape(section.sentence)}</p>',
            f'<div class="figures">{figures}</div></div>',
            *(f'<p class="note">{escape(note)}</p>' for note in section.notes),
            *(_image(renderer.svg_of(chart), section.title) for chart in section.charts),
            *(_table(title, table) for title, table in section.tables.items() if len(table)),
            "</section>",
        ]
    )


def _image(svg: str | None, alt: str) -> str:
    if svg is None:
        return '<p class="note">A chart could not be drawn here. The tables hold its figures.</p>'
    source = base64.b64encode(svg.encode()).decode()
    return f'<img alt="Chart: {escape(alt)}" src="data:image/svg+xml;base64,{source}">'


def _table(title: str, table: pd.DataFrame) -> str:
    whole = len(table) <= (_MOST_INPUT_ROWS if title == "Object" else _MOST_ROWS)
    shown = table if whole else table.head(_FIRST_ROWS)
    kinds = [' class="n"' if pd.api.types.is_numeric_dtype(t) else "" for t in shown.dtypes]

    def line(tag: str, cells: Sequence[object]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{k}>{escape(_text(c))}</{tag}>" for k, c in pairs) + "</tr>"

    rows = "\n".join(line("td", cells) for cells in shown.itertuples(index=False, name=None))
    size = ' class="wide"' if shown.shape[1] > _WIDE_TABLE else ""
    rest = f"The first {len(shown):,} of {len(table):,} rows. The workbook holds all."
    return (
        f"<h3>{escape(title)}</h3><table{size}><thead>{line('th', list(shown.columns))}</thead>"
        f"<tbody>{rows}</tbody></table>"
        + (f'<p class="note">{rest}</p>' if len(shown) < len(table) else "")
    )


def _text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    return f"{cell:,.12g}" if isinstance(cell, float) else str(cell)
