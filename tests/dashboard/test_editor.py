"""The editor's commands, without a browser."""

from hypothesis import given
from hypothesis import strategies as st

from dashboard.topics.object.editing.commands import Editor
from dashboard.topics.object.editing.content import content
from dashboard.topics.object.editing.fields import fields_of
from dashboard.topics.object.editing.marks import marks_of
from dashboard.topics.object.editing.view import PAGE_ROWS, view_of
from dashboard.visit.workspace import Workspace, sheet_of
from engine.model import make_table
from tests.support import stored, written


def editor_of(table):
    work = Workspace("", sheet_of(table))
    return Editor(work, view_of(work.sheet.outline))


def shown(editor):
    editor.follow()
    columns = editor.view.columns(editor.work.table, is_plant=False)
    return content(editor.work, editor.view, marks_of(editor.work.sheet, is_plant=False), columns)


def command(editor, do, **more):
    seen = shown(editor)
    number = seen["done"].get("grid", 0) + 1
    return {"do": do, "view": seen["view"], "layout": seen["layout"], "number": number, **more}


def send(editor, do, **more):
    editor.carry_out("grid", [command(editor, do, **more)])


def test_a_command_is_done_once_and_never_on_rows_that_have_moved():
    editor = editor_of(stored("hierarchy").table)
    delete = command(editor, "delete", places=[2])
    late = delete | {"do": "enter", "number": 2, "cells": [[3, "name", "Fan"]]}
    editor.carry_out("grid", [delete])
    editor.carry_out("grid", [delete, late])
    assert len(editor.work.table) == 10 and "Fan" not in editor.work.table["name"].values
    assert '"Fan" was not entered' in shown(editor)["notice"]
    # As after a restart of the server.
    restarted = editor_of(editor.work.table)
    restarted.carry_out("grid", [delete])
    assert len(restarted.work.table) == 10


def test_a_problem_deep_in_a_large_tree_is_flagged_above_and_can_be_gone_to():
    ids = ["top", *(f"B{n}" for n in range(300)), *(f"P{n}" for n in range(300))]
    lives = [""] * 301 + ["1"] * 299 + ["soon"]
    editor = editor_of(
        make_table({"id": ids, "parent": ["", *["top"] * 300, *ids[1:301]], "mean_life": lives})
    )
    assert (len(shown(editor)["rows"]), shown(editor)["pages"]) == (PAGE_ROWS, 2)
    send(editor, "show", page=2)
    assert [row["hides"] for row in shown(editor)["rows"][-2:]] == [False, True]
    send(editor, "show", page=1)
    send(editor, "next", place=0)
    seen = shown(editor)
    assert (
        seen["cursor"][1:] == (600, "mean_life")
        and seen["rows"][-1]["marks"]["mean_life"][0] == "error"
    )


def test_the_form_asks_only_what_applies_and_whatever_is_filled():
    table = written(
        """
        id,parent,quantity,structure,law,mean_life,failure_rate,shape,switch,Supplier
        top,,,standby,,,,,,
        a,top,,,exponential,,1e-4,,0.9,
        b,top,2,,,100,,2,,
        """
    ).table
    outline = sheet_of(table).outline
    top, a, b = (set(fields_of(outline, place, is_plant=False)) for place in range(3))
    assert {"structure", "required", "switch", "Supplier"} <= top and not {"law", "stock"} & top
    assert {"failure_rate", "switch"} <= a and not {"mean_life", "cv", "structure"} & a
    assert {"shape", "mean_life", "structure"} <= b and not {"cv", "required"} & b
    assert {"stock", "capacity"} <= set(fields_of(outline, 1, is_plant=True))


WORDS = st.text("abcxyz", min_size=1, max_size=3).map("w{}".format)


@given(st.integers(0, 13), st.integers(1, 5), st.integers(1, 12), st.data())
def test_every_pasted_cell_lands_in_the_table(place, height, width, data):
    editor, cells = editor_of(stored("hierarchy").table), height * width
    words = data.draw(st.lists(WORDS, min_size=cells, max_size=cells, unique=True))
    text = "\n".join("\t".join(words[n : n + width]) for n in range(0, cells, width))
    column = data.draw(st.sampled_from([c["name"] for c in shown(editor)["columns"]]))
    send(editor, "paste", place=place, column=column, text=text, over=[])
    assert set(words) <= set(editor.work.table.to_numpy().flat)


ACTIONS = st.sampled_from(["add", "duplicate", "delete", "enter", "spare", "next", "paste"])


@given(st.lists(st.tuples(ACTIONS, st.integers(0, 30), st.text(max_size=4)), max_size=6))
def test_any_commands_can_be_undone_and_redone(actions):
    editor = editor_of(stored("hierarchy").table)
    work, start = editor.work, editor.work.table
    for do, number, text in actions:
        place = number % len(work.table) if len(work.table) else -1
        if place >= 0 or do in ("add", "paste", "next"):
            column = ("id", "name", "quantity")[number % 3]
            send(
                editor, do, place=place, places=[place], under=number % 2, kind="standby",
                cells=[[place, column, text]], column=column, text=text, over=[],
            )  # fmt: skip
    end = work.table
    while shown(editor)["canUndo"]:
        send(editor, "undo")
    assert work.table.equals(start)
    while shown(editor)["canRedo"]:
        send(editor, "redo")
    assert work.table.equals(end)
