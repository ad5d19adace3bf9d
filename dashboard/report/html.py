"""Sections as one HTML file with no scripts and nothing to fetch. All text is escaped."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from dashboard.report.pictures import Renderer
from dashboard.report.summary import SHARE, Summary
from dashboard.widgets.plain_words import in_plain_words
from dashboard.widgets.section import Figure, Section
from dashboard.widgets.theme import Chart, is_wide

_STYLE = Path(__file__).with_name("report.css")
_MOST_ROWS, _MOST_ABREAST, _PAGE_PIXELS = 40, 6, 1000


def document(title: str, byline: str, parts: Sequence[str]) -> str:
    """`parts` are HTML."""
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


def pictures_html(section: Section, renderer: Renderer) -> list[str]:
    """Rows of charts, two abreast where they allow it."""
    rows: list[list[Chart]] = []
    for chart in section.charts:
        if rows and len(rows[-1]) == 1 and not (is_wide(chart) or is_wide(rows[-1][0])):
            rows[-1].append(chart)
        else:
            rows.append([chart])
    return [
        "".join(_image(renderer.svg_of(c, _PAGE_PIXELS // len(row)), section.title) for c in row)
        for row in rows
    ]


def sections_html(drawn: Iterable[tuple[Section, list[str]]]) -> Iterator[str]:
    """Of sections with their `pictures_html`. A note is given only the first time."""
    said: set[str] = set()
    for section, pictures in drawn:
        rows = [f'<div class="charts">{row}</div>' for row in pictures]
        notes = [in_plain_words(note) for note in section.notes if note not in said]
        said.update(section.notes)
        table = section.tables.get(section.printed)
        yield "\n".join(
            [
                f"<section><h2>{escape(section.title)}</h2>",
                f'<p class="answer">{escape(section.sentence)}</p>',
                _figures(section.figures),
                *rows,
                "" if table is None or table.empty else _table(table),
                f'<p class="note">{escape(" ".join(notes))}</p>',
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
        return (
            '<p class="note">A chart could not be drawn here. The workbook holds its figures.</p>'
        )
    source = base64.b64encode(svg.encode()).decode()
    return f'<img alt="Chart: {escape(alt)}" src="data:image/svg+xml;base64,{source}">'


def _table(table: pd.DataFrame) -> str:
    rest = f"The first {_MOST_ROWS} of {len(table):,} rows. The workbook holds all."
    return _grid(table.head(_MOST_ROWS)) + f'<p class="note">{rest}</p>' * (len(table) > _MOST_ROWS)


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
    return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"


def _text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    return f"{cell:,.15g}" if isinstance(cell, float) else str(cell)
