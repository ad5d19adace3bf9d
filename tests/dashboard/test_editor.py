"""The editor's commands, without a browser."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.topics.object.editing.commands import Editor
from dashboard.topics.object.editing.content import content
from dashboard.topics.object.editing.fields import fields_of
from dashboard.topics.object.editing.view import PAGE_ROWS, view_of
from dashboard.visit.workspace import Workspace, sheet_of
from engine.model import cells_of, make_table
from tests.support import stored, written


def editor_of(table):
    work = Workspace("", sheet_of(table))
    return Editor(work, view_of(work.sheet.outline))


def shown(editor):
    editor.follow()
    return content(editor.work, editor.view, is_plant=False)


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
    assert '"Fan" was not entered' in shown(editor)["alert"]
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
    assert [row["hides"] for row in shown(editor)["rows"][-3:-1]] == [False, True]
    send(editor, "show", page=1)
    send(editor, "next", place=0)
    seen = shown(editor)
    assert (
        seen["cursor"][1:] == (600, "mean_life")
        and seen["rows"][-2]["marks"]["mean_life"][0] == "error"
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


def rows_of(count):
    ids = ["top", *(f"R{n}" for n in range(1, count))]
    return editor_of(make_table({"id": ids, "parent": ["", *["top"] * (count - 1)]}))


def test_rows_typed_below_a_full_page_stay_in_view_and_no_row_changes_its_place():
    editor = rows_of(PAGE_ROWS)
    typed = [command(editor, "enter", cells=[[PAGE_ROWS + n, "name", f"New {n}"]]) for n in (0, 1)]
    editor.carry_out("grid", [typed[0], typed[1] | {"number": 2}])
    *rows, blank = shown(editor)["rows"]
    assert [(row["cells"][0], row["depth"]) for row in rows[-2:]] == [("New 0", 1), ("New 1", 1)]
    assert (len(rows), blank["place"], blank["blank"]) == (PAGE_ROWS + 2, PAGE_ROWS + 2, True)


def test_enter_goes_on_from_the_end_of_a_page_and_of_a_search():
    editor = rows_of(PAGE_ROWS + 5)
    send(editor, "below", place=PAGE_ROWS - 1, column="name")
    assert (editor.view.page, editor.view.cursor[1]) == (2, PAGE_ROWS)
    send(editor, "show", sought="top")
    send(editor, "below", place=0, column="name")
    assert editor.view.cursor[1] == shown(editor)["rows"][-1]["place"] == PAGE_ROWS + 5


TYPED = st.tuples(
    st.sampled_from(["law", "mean_life", "cv", "quantity", "required", "failure_rate"]),
    st.sampled_from(["weibull", "4 y", "2", "", "soon"]),
)


@given(st.lists(TYPED, max_size=4))
def test_typing_never_changes_the_columns_and_hides_no_problem(typed):
    editor = editor_of(written("id,failure_rate\npump,1e-4").table)
    columns = [column["name"] for column in shown(editor)["columns"]]
    for name, text in typed:
        send(editor, "enter", cells=[[0, name, text]])
        seen = shown(editor)
        assert [column["name"] for column in seen["columns"]] == columns
        assert set(seen["rows"][0]["marks"]) <= set(columns)
        assert bool(seen["rows"][0]["marks"]) == bool(seen["marked"])


def test_after_a_restart_an_edit_overwrites_nothing_that_its_author_has_not_seen():
    editor = editor_of(written("id,name,mean_life\na,Pump,10\nb,Fan,20").table)
    for cell, seen in (
        ([0, "mean_life", "11"], ["a", "10"]),
        ([1, "mean_life", "21"], ["b", "19"]),
        ([1, "name", "Valve"], ["c", "Fan"]),
        ([2, "name", "Belt"], ["", ""]),
    ):
        send(editor, "enter", cells=[cell], seen=[seen], unsure=True)
    assert cells_of(editor.work.table, "mean_life") == ["11", "20", ""]
    assert cells_of(editor.work.table, "name") == ["Pump", "Fan", "Belt"]
    assert all(f'"{text}" was not entered' in shown(editor)["alert"] for text in ("21", "Valve"))


def test_a_whole_column_of_a_spreadsheet_brings_only_its_filled_cells():
    editor = editor_of(written("id,name,mean_life\na,Pump,10\nb,Fan,20").table)
    text = "1\r\n2\r\n\r\n3\r\n" + "\r\n" * 1_048_572
    send(editor, "paste", place=0, column="mean_life", text=text, over=[])
    assert cells_of(editor.work.table, "mean_life") == ["1", "2", "3"]


@pytest.mark.parametrize("do", ["enter", "paste"])
def test_half_a_character_is_kept_as_a_mark(do):
    editor, text = rows_of(2), "Pump \ud83d"
    send(editor, do, cells=[[1, "name", text]], place=1, column="name", text=text, over=[])
    assert cells_of(editor.work.table, "name")[1] == "Pump \ufffd"
    assert editor.work.to_study().to_bytes()


def test_a_large_paste_is_left_to_the_dialog():
    editor = rows_of(2)
    send(editor, "paste", place=1, column="name", text="x\t" * 6000, over=[])
    assert editor.view.dialog.kind == "pasted" and not editor.work.can_undo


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


def test_a_row_shows_its_supplies_by_name_and_a_deletion_says_what_it_took():
    plant = "id,name,mean_life,needs,when_down\nP1,Board,9,,100%\nP2,,9,,1\nP3,Fan,9,P1 or P2,60%"
    editor = editor_of(written(plant).table)
    assert [(row["needs"], row["leaves"]) for row in shown(editor)["rows"][:3]] == [
        ("", "supply"),
        ("", "supply"),
        ("Board or P2", "leaves 60%"),
    ]
    send(editor, "delete", places=[0])
    assert "taken out of the needs of 1 row" in shown(editor)["notice"]
    assert shown(editor)["rows"][1]["needs"] == "P2"


def test_a_typed_life_is_told_on_the_calendar_where_that_differs():
    editor = editor_of(written("id,mean_life,test_every\npump,9,\nsensor,9,1").table)
    editor.work.inputs.update(model="plant", running_hours="Mon-Fri 08-16")
    notices = []
    for place in (0, 1):
        send(editor, "enter", cells=[[place, "mean_life", "5 y"]])
        notices.append(shown(editor)["notice"])
    assert notices == ["5 years of running is about 21 years on the calendar.", ""]
