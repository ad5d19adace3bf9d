"""Reads field data as far as the lives, which is quicker to check than a fit."""

import math
import textwrap

import pytest

from engine.errors import InputError
from engine.field_data import find_field_table, read_records, role_named
from engine.tables import Book, Choices

INF = math.inf


def as_bytes(data):
    return textwrap.dedent(data).strip("\n").encode() if isinstance(data, str) else data


def table_of(data, **choices):
    chosen = Choices(**choices)
    return find_field_table(Book(as_bytes(data), chosen.vocabulary(role_named)), chosen)


def records(data, part=None, **choices):
    return read_records(table_of(data, **choices), Choices(**choices), part)


def spans(data, **options):
    """For each unit, in order: the ages between which it failed, and any entry age."""
    lives = records(data, **options).lives
    return sorted(
        tuple(round(hours, 4) for hours in (low, high, *[entry] * (entry > 0)))
        for low, high, entry, count in lives[["low", "high", "entry", "count"]].to_numpy().tolist()
        for _ in range(int(count))
    )


def times(data, **options):
    """Of the failures and of the running units, where every failure's time is known."""
    found = spans(data, **options)
    assert all(len(span) == 2 and span[1] in (span[0], INF) for span in found), found
    return [low for low, high in found if high < INF], [low for low, high in found if high == INF]


def said(data, **options):
    read = records(data, **options)
    return "\n".join((*map(str, read.questions), *read.cautions, *read.notes))


def refusal(data, **options):
    with pytest.raises(InputError) as caught:
        records(data, **options)
    return caught.value
