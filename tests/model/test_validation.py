import csv
import io
import textwrap

import numpy as np
import pytest

from engine import InputError
from engine.model.laws import Law
from engine.model.table import make_table
from engine.model.validation import validate


def checked(text):
    """Straight to the validation, past the reader and its guesses."""
    header, *rows = csv.reader(io.StringIO(textwrap.dedent(text).strip()))
    return validate(make_table(dict(zip(header, zip(*rows, strict=True), strict=True))))


def problems(text):
    with pytest.raises(InputError) as raised:
        checked(text)
    return raised.value.problems


def test_every_problem_is_reported_at_once_by_row_and_column():
    found = problems("""
        id,parent,mean_life,failure_rate,cv,structure,required
        top,,,,,k_of_n,9
        a,top,100,,,,
        a,top,100,,,,
        b,tpo,100,,,,
        c,d,,,,,
        d,c,,,,,
        e,top,-5,,,,
        f,top,100,0.5,,,
        g,top,inf,,,,
        h,top,,,,,
        i,top,100,,0.001,,
        j,top,100,,,paralel,
    """)
    assert {(problem.row, problem.column) for problem in found} == {
        (2, "required"), (3, "id"), (4, "id"), (5, "parent"), (6, "parent"), (7, "parent"),
        (8, "mean_life"), (9, "failure_rate"), (10, "mean_life"), (11, "mean_life"), (12, "cv"),
        (13, "structure"),
    }  # fmt: skip
    messages = {problem.row: problem.message for problem in found}
    assert 'Did you mean "top"?' in messages[5]
    assert 'Did you mean "parallel"?' in messages[13]
    assert "cycle" in messages[6]


@pytest.mark.parametrize(
    ("columns", "cells", "law", "mean", "cv"),
    [
        ("mean_life", "2 y", Law.EXPONENTIAL, 17520, 1),
        ("mean_life [days],cv", "10,0.5", Law.DN, 240, 0.5),
        ("mean_life,shape", "100,1", Law.WEIBULL, 100, 1),
        ("scale,shape", "100,2", Law.WEIBULL, 88.62269, 0.522723),
        ("failure_rate [FIT]", "4000", Law.EXPONENTIAL, 250_000, 1),
        ("failure_rate", "0", Law.NONE, np.inf, 0),
        ("mean_life", "never", Law.NONE, np.inf, 0),
        ("p0", "0.9", Law.NONE, np.inf, 0),
        ("law,mean_life", "fixed,30 min", Law.FIXED, 0.5, 0),
    ],
)
def test_the_law_follows_from_the_life_columns(columns, cells, law, mean, cv):
    lives = checked(f"id,{columns}\nP,{cells}").tree.lives
    assert lives.law[-1] == law
    assert (lives.mean[-1], lives.cv[-1]) == pytest.approx((mean, cv), rel=1e-6)


def test_quantities_multiply_down_the_tree_and_cost_no_memory():
    obj = checked("""
        id,parent,quantity,mean_life
        cabinet,,2000,
        block,cabinet,3000,
        part,block,4000,100
    """)
    assert obj.parts == 24 * 10**9
    assert len(obj.tree) == 4


def test_a_group_is_one_member_of_its_parent():
    tree = checked("""
        id,parent,quantity,structure,mean_life
        top,,,parallel,
        loose,top,3,,100
        group,top,4,series,100
    """).tree
    assert tree.members.tolist() == [4, 1, 4]


def test_a_deep_chain_needs_no_recursion():
    depth = 15_000
    ids = [f"n{level}" for level in range(depth)]
    cells = {"id": ids, "parent": ["", *ids[:-1]], "mean_life": [""] * (depth - 1) + ["100"]}
    assert validate(make_table(cells)).tree.depth.max() == depth - 1


@pytest.mark.parametrize(
    ("table", "column", "words"),
    [
        ("id,parent,mean_life\nA,,5\nB,A,10", "mean_life", "Ignored"),
        ("id,quantity,mean_life\nA,0.25,10", "quantity", "amount of material"),
        ("id,mean_life,Supplier\nA,10,x", "Supplier", "kept but not used"),
        ("id,mean_life,switch\nA,10,0.5", "switch", "only a standby"),
        (
            "id,parent,structure,fed_by,p0\nN,,network,,\nA,N,,,0.9\nB,N,,C,0.9\nC,N,,B,0.9",
            "fed_by",
            "no path",
        ),
    ],
)
def test_what_is_ignored_is_warned_about(table, column, words):
    assert any(column in line and words in line for line in checked(table).warnings)


@pytest.mark.parametrize(
    ("table", "row", "column"),
    [
        ("id,mean_life,time_reserve\nA,10,1", 2, "replace_time"),
        ("id,law,mean_life\nA,dn,10", 2, "cv"),
        ("id,mean_life,cv,shape\nA,10,0.3,1", 2, "cv"),
        ("id,mean_life,quantity\nA,10,0", 2, "quantity"),
        ("id,parent,structure,fed_by,p0\nN,,network,,\nA,M,,,0.9\nB,N,,A,0.9", 3, "parent"),
        ("id,parent,structure,fed_by,p0\nN,,network,,\nA,N,,Z,0.9", 3, "fed_by"),
        ("id,parent,structure,fed_by,p0\nN,,network,,\nA,N,,B,1\nB,N,,A,1", 2, "structure"),
    ],
)
def test_an_incomplete_row_is_refused(table, row, column):
    assert [(problem.row, problem.column) for problem in problems(table)] == [(row, column)]
