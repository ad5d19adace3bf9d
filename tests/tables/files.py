"""Small files in the forms that people bring, and a way to compare what comes of them."""

import csv
import dataclasses
import io
import re
import textwrap

import numpy as np
import openpyxl
import pytest

import engine
from engine.tables import Book, Choices, column_named, read


def loaded(text, encoding="utf-8", **options):
    return engine.load(textwrap.dedent(text).strip("\n").encode(encoding), **options)


def refusal(source, **options):
    with pytest.raises(engine.InputError) as caught:
        (loaded if isinstance(source, str) else engine.load)(source, **options)
    return caught.value


def delimited(rows, separator=",", encoding="utf-8", **style):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **style).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(*sheets, change=None):
    """Each sheet is a title and its rows. Written by another library than the product's."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def said(obj):
    return "\n".join(obj.warnings)


def lives(obj):
    tree = obj.tree
    return {tree.ids[row]: tree.lives.mean[row] for row in np.flatnonzero(tree.is_part)}


def parents(obj):
    return dict(zip(obj.table["id"], obj.table["parent"], strict=True))


def meaning(obj):
    """All that a computation can see of each row, by id, whatever the order of the rows."""
    tree = obj.tree
    arrays = {field.name: getattr(tree, field.name) for field in dataclasses.fields(tree)}
    arrays |= {f"life {name}": values for name, values in vars(tree.lives).items()}
    positional = ("position", "row_number", "parent", "end")
    arrays = {n: a for n, a in arrays.items() if isinstance(a, np.ndarray) and n not in positional}
    return {
        row_id: {
            "name": tree.names[row],
            "parent": tree.ids[tree.parent[row]] if row else None,
            "fed_by": {tree.ids[feeder] for feeder in tree.fed_by.get(row, ())},
            "service": tree.service.get(row),
            **{name: f"{float(values[row]):.9g}" for name, values in arrays.items()},
        }
        for row, row_id in enumerate(tree.ids)
    }


def rows_of(text):
    """Cells between bars, with the spaces that indent them."""
    return [line.split("|") for line in textwrap.dedent(text).strip("\n").split("\n")]


def typed(rows):
    """As Excel would hold them."""

    def cell(text):
        return float(text) if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", text) else text or None

    return [list(map(cell, row)) for row in rows]


def in_each_form(text):
    """The table as CSV, with semicolons under a title, and as a workbook."""
    rows = rows_of(text)
    return delimited(rows), delimited([["Issue B"], [], *rows], ";"), workbook(("A", typed(rows)))


def table(text, **options):
    return engine.load(delimited(rows_of(text)), **options)


def asked(text, **choices):
    """The open questions on a table."""
    return read(Book(delimited(rows_of(text)), column_named), Choices(**choices)).questions


def total_rate(obj):
    """Failures in a million hours, with all parts in series."""
    tree = obj.tree
    return pytest.approx(1e6 * (tree.copies / tree.lives.mean)[tree.is_part].sum())
