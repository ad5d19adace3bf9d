"""Sections as one HTML file with no scripts and nothing to fetch. All text is escaped."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from dashboard.report.pictures import Renderer
from dashboard.report.summary import SHARE, Summary
from dashboard.widgets.plain_words import in_plain_words
from dashboard.widgets.section import Figure, Section

_STYLE = Path(__file__).with_name("report.css")
_MOST_ROWS, _FIRST_ROWS = 24, 12
_MOST_INPUT_ROWS = 300
_WIDE_TABLE, _MOST_ABREAST = 9, 6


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


def summary_html(summary: Summary) -> str:
    lines = ['<section class="summary">', f'<p class="answer">{escape(summary.answer)}</p>']
    lines.append(_figures(summary.figures))
    for part in summary.parts:
        lines += [
            f"<h2>{escape(part.title)}</h2>",
            *(f"<p>{escape(line)}</p>" for line in part.lines),
        ]
        lines += [_grid(part.table)] if len(part.table) else []
    return "\n".join([*lines, "</section>"])


def section_html(section: Section, renderer: Renderer) -> str:
    return "\n".join(
        [
            f'<section><div class="lead"><h2>{escape(section.title)}</h2>',
            f'<p class="answer">{escape(section.sentence)}</p>',
            f"{_figures(section.figures)}</div>",
            *(f'<p class="note">{escape(in_plain_words(note))}</p>' for note in section.notes),
            *(_image(renderer.svg_of(chart), section.title) for chart in section.charts),
            *(_table(title, table) for title, table in section.tables.items() if len(table)),
            "</section>",
        ]
    )


def _figures(figures: Sequence[Figure]) -> str:
    cards = "".join(
        f'<div class="{f.tone}">{escape(f.label)}<b>{escape(f.value)}</b>'
        f"<small>{escape(f.note)}</small></div>"
        for f in figures
    )
    across = len(figures) // 2 if len(figures) > _MOST_ABREAST else len(figures)
    return f'<div class="figures" style="--across: {across}">{cards}</div>' if figures else ""


def _image(svg: str | None, alt: str) -> str:
    if svg is None:
        return '<p class="note">A chart could not be drawn here. The tables hold its figures.</p>'
    source = base64.b64encode(svg.encode()).decode()
    return f'<img alt="Chart: {escape(alt)}" src="data:image/svg+xml;base64,{source}">'


def _table(title: str, table: pd.DataFrame) -> str:
    whole = len(table) <= (_MOST_INPUT_ROWS if title == "Object" else _MOST_ROWS)
    shown = table if whole else table.head(_FIRST_ROWS)
    rest = f"The first {len(shown):,} of {len(table):,} rows. The workbook holds all."
    return f"<h3>{escape(title)}</h3>{_grid(shown)}" + f'<p class="note">{rest}</p>' * (not whole)


def _grid(table: pd.DataFrame) -> str:
    kinds = [' class="n"' if pd.api.types.is_numeric_dtype(t) else "" for t in table.dtypes]

    def cell(kind: str, header: str, value: Any) -> str:
        bar = f' style="--share: {value:.0f}%"' if header == SHARE and kind else ""
        return f"<td{kind}{bar}>{escape(_text(value))}</td>"

    head = "".join(f"<th{k}>{escape(str(h))}</th>" for k, h in zip(kinds, table, strict=True))
    rows = "\n".join(
        f"<tr>{''.join(map(cell, kinds, table, cells))}</tr>"
        for cells in table.itertuples(index=False, name=None)
    )
    size = ' class="wide"' if table.shape[1] > _WIDE_TABLE else ""
    return f"<table{size}><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"


def _text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    return f"{cell:,.15g}" if isinstance(cell, float) else str(cell)
