import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from dashboard.topics.object.editing.scope import Outline
from dashboard.topics.object.editing.window import OWN_GROUP, Window, headers_for, key_of
from dashboard.visit.workspace import Workspace, sheet_of
from engine.model.table import make_table

TABLE = sheet_of(
    make_table(
        {
            "id": ["top", "1.10", "007", "NA"],
            "parent": ["", "top", "1.10", "top"],
            "fed_by": ["", "", "", "1.10; top"],
            "failure_rate [FIT]": ["", "", "1.5e-6", "3"],
            "Supplier": ["", "", "=1+1", ""],
        }
    )
).table


def window(positions=range(4), groups=()):
    return Window(TABLE, list(positions), headers_for(TABLE, groups, []))


def key(shown, header):
    return key_of(shown.headers.index(header))


def test_few_columns_are_shown_and_more_on_request_or_with_a_problem():
    assert "failure_rate [FIT]" in window().headers
    assert not {"fed_by", "Supplier"} & set(window().headers)
    assert {"fed_by", "Supplier"} <= set(window(groups=["Structure", OWN_GROUP]).headers)
    assert "switch" in headers_for(TABLE, [], ["switch"])


def test_ids_and_rates_reach_the_grid_as_text():
    shown = window()
    assert shown.frame()[key(shown, "id")].tolist() == ["top", "1.10", "007", "NA"]
    assert shown.frame()[key(shown, "failure_rate [FIT]")][2] == "1.5e-6"


def test_edits_in_a_part_of_the_table_leave_the_rest_alone():
    shown = window([2, 3])
    table, outdated = shown.edited(
        {
            "edited_rows": {0: {key(shown, "quantity"): 2.5, key(shown, "cv"): None}},
            "added_rows": [{key(shown, "id"): "new"}, {key(shown, "parent"): "top"}, {}],
            "deleted_rows": [1],
        }
    )
    assert outdated
    assert table["id"].tolist() == ["top", "1.10", "007", "new"]
    assert table["quantity"].tolist() == ["", "", "2.5", ""]
    assert table["Supplier"].tolist() == ["", "", "=1+1", ""]
    assert "cv" not in table


def test_children_and_fed_members_follow_a_renamed_row_but_not_into_another():
    shown = window([1])
    table, outdated = shown.edited({"edited_rows": {0: {key(shown, "id"): "block"}}})
    assert (table["parent"][2], table["fed_by"][3], outdated) == ("block", "block, top", True)
    table, outdated = shown.edited({"edited_rows": {0: {key(shown, "id"): "NA"}}})
    assert (table["parent"][2], outdated) == ("1.10", False)


@given(st.lists(st.tuples(st.integers(0, 3), st.text(max_size=5)), max_size=8))
def test_every_edit_is_kept_and_every_one_can_be_undone(edits):
    work, shown, reported = Workspace("", sheet_of(TABLE)), window(), {}
    for row, text in edits:
        reported[row] = {key(shown, "name"): text}
        work.edit(shown.edited({"edited_rows": reported})[0])
    names = work.table.get("name", pd.Series([""] * 4)).tolist()
    assert names == [dict(edits).get(row, "").strip() for row in range(4)]
    while work.can_undo:
        work.undo()
    assert work.table.equals(TABLE)


def test_rows_are_found_by_assembly_and_by_text_even_in_a_cycle():
    assert Outline(TABLE).positions("1.10", "", None) == [1, 2]
    assert Outline(TABLE).positions("top", "na", None) == [3]
    assert Outline(TABLE).positions(None, "", {0, 2}) == [0, 2]
    ring = make_table({"id": ["a", "b"], "parent": ["b", "a"]})
    assert Outline(ring).positions("a", "", None) == [0, 1]
