"""Every sample, saved again in each form that people use, is still the same object."""

import csv
import re
from functools import cache

import pytest

import engine
from engine.model.columns import COLUMNS
from engine.model.table import split_header
from sample_objects import SAMPLES
from tests.tables.files import delimited, meaning, workbook

RUSSIAN = {
    "id": "Обозначение", "parent": "Входит в", "name": "Наименование", "quantity": "Кол-во, шт.",
    "mean_life": "Наработка на отказ, ч", "replace_time": "Время замены, ч", "law": "Закон",
    "failure_rate [1/year]": "Интенсивность отказов, 1/год", "cv": "Коэффициент вариации",
}  # fmt: skip
UKRAINIAN = {
    "id": "Позначення", "parent": "Входить до", "name": "Найменування", "quantity": "Кількість",
    "mean_life": "Напрацювання на відмову, год", "replace_time": "Час заміни, год",
    "failure_rate [1/year]": "Інтенсивність відмов, 1/рік", "cv": "Коефіцієнт варіації",
}  # fmt: skip
ENGLISH = {
    "id": "Part Number", "parent": "Parent ID", "name": "Description", "quantity": "Qty Per",
    "mean_life": "MTTF Hr", "replace_time": "MTTR (h)", "failure_rate [FIT]": "FIT",
    "failure_rate [1/year]": "Lambda per year",
}  # fmt: skip


def is_numeric(header):
    return COLUMNS[split_header(header)[0]].is_numeric


def numbers(rows, rewrite):
    numeric = [is_numeric(header) for header in rows[0]]
    return [rows[0]] + [
        [
            rewrite(cell) if kind and re.fullmatch(r"[\d.]+", cell) else cell
            for cell, kind in zip(row, numeric, strict=True)
        ]
        for row in rows[1:]
    ]


def grouped(marks):
    return lambda cell: f"{float(cell):,}".translate(str.maketrans(",.", marks))


def headed(rows, rename):
    return [[rename(header) for header in rows[0]], *rows[1:]]


def translated(rows, words):
    return headed(rows, lambda header: words.get(header, header))


def blanks_as(rows, word):
    return [
        [c or (word if h != "name" else "") for c, h in zip(r, rows[0], strict=True)] for r in rows
    ]


def with_totals(rows):
    sums = ["12" if is_numeric(header) else "" for header in rows[0][1:]]
    return [*rows, ["Total", *sums]]


def with_units_row(rows):
    names, units = zip(*map(split_header, rows[0]), strict=True)
    units = [unit or COLUMNS[name].default_unit for name, unit in zip(names, units, strict=True)]
    return [names, units, *rows[1:]] if any(units) else rows


def by_position(rows, header, label):
    """The column of parents gives way to one made from each row's outline number."""
    paths, counts = {"": ()}, {}
    for row_id, parent, *_ in rows[1:]:
        counts[parent] = counts.get(parent, 0) + 1
        paths[row_id] = (*paths[parent], counts[parent])
    ordered = sorted(rows[1:], key=lambda row: paths[row[0]])
    return [[header, "id", *rows[0][2:]]] + [[label(paths[r[0]]), r[0], *r[2:]] for r in ordered]


def upside_down(rows):
    return [rows[0], *rows[:0:-1]]


def levels(rows, first=0):
    return by_position(rows, "Level", lambda path: str(len(path) - 1 + first))


FORMS = {
    "BOM": lambda r: delimited(r, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda r: delimited(r, "\t", "utf-16"),
    "UTF-16 unmarked": lambda r: delimited(r, encoding="utf-16-be"),
    "cp1251 in Russian": lambda r: delimited(
        translated(numbers(r, grouped(" ,")), RUSSIAN), ";", "cp1251"
    ),
    "cp1251 in Ukrainian": lambda r: delimited(translated(r, UKRAINIAN), ";", "cp1251"),
    "cp1252": lambda r: delimited([["Stückliste für Öl"], *r], encoding="cp1252"),
    "old Mac line ends": lambda r: delimited(r, lineterminator="\r"),
    "all quoted": lambda r: delimited(r, quoting=csv.QUOTE_ALL),
    "sep line": lambda r: b"sep=|\r\n" + delimited(r, "|"),
    "titles": lambda r: delimited([["Parts list"], ["Item", "7", "Rev", "B"], [], *r]),
    "blank rows and columns": lambda r: delimited(x for c in r for x in (["", *c, "", ""], [" "])),
    "padded": lambda r: delimited([f"  {cell} " for cell in row] for row in r),
    "duplicate headers": lambda r: delimited([*row, row[-1], "note", "note"] for row in r),
    "header on each page": lambda r: delimited([*r[:3], r[0], *r[3:]]),
    "children first": lambda r: delimited(upside_down(r)),
    "columns reversed": lambda r: delimited(row[::-1] for row in r),
    "totals": lambda r: delimited(with_totals(r)),
    "remark below": lambda r: delimited([*r, [], ["Printed on Monday"]]),
    "units row": lambda r: delimited(with_units_row(r)),
    "capitals": lambda r: delimited(headed(r, lambda h: h.upper().replace("_", " "))),
    "synonyms": lambda r: delimited(translated(r, ENGLISH)),
    "thousands commas": lambda r: delimited(numbers(r, grouped(",."))),
    "thousands points": lambda r: delimited(numbers(r, grouped(".,")), ";"),
    "no-break spaces": lambda r: delimited(numbers(r, grouped("\xa0,")), ";"),
    "exponents": lambda r: delimited(numbers(r, lambda c: f"{float(c):E}".replace(".", ",")), ";"),
    "NA": lambda r: delimited(blanks_as(r, "NA")),
    "None": lambda r: delimited(blanks_as(r, "None")),
    "dashes": lambda r: delimited(blanks_as(r, "-")),
    "levels from 0": lambda r: delimited(levels(r)),
    "levels from 1": lambda r: delimited(levels(r, 1)),
    "levels, children first": lambda r: delimited(upside_down(levels(r))),
    "outline": lambda r: delimited(by_position(r, "Item No.", lambda p: ".".join(map(str, p)))),
    "workbook of numbers": lambda r: workbook(("BOM", numbers(r, float))),
    "workbook among others": lambda r: workbook(
        ("Cover", [["Name", "Pump"], ["Date", "Monday"]]),
        ("Data", [["Title"], [], *([None, *row] for row in with_totals(r))]),
        ("Empty", []),
    ),
}  # fmt: skip


@cache
def original(name):
    with SAMPLES[name].path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file)), meaning(engine.load(SAMPLES[name].path))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_the_same_in_every_form(name, form):
    rows, expected = original(name)
    assert meaning(engine.load(FORMS[form](rows))) == expected
