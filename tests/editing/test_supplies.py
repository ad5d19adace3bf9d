"""Every edit of the rows keeps `needs` right."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine import editing
from engine.decisions import with_spare
from engine.editing import Outline
from engine.model import cells_of, effects_of, validate
from tests.support import written

PLANT = written(
    """
    id,parent,name,quantity,structure,mean_life,replace_time,needs,when_down
    plant,,,,,,,,
    power,plant,,,,,,,100%
    SB1,power,Board 1,,,9000,5,,100%
    SB2,power,Board 2,,,9000,5,,100%
    air,plant,,,parallel,,,,100%
    old,air,,,,4000,2,,
    new,air,,,,4000,2,,
    skid,plant,,,,,,,
    oil,skid,,,,7000,1,,100%
    pump,skid,,,,3000,4,"oil, new, SB1 or SB2",
    fans,plant,,2,parallel,2000,3,SB1,60%
    valve,plant,,,,5000,1,fans,
    """
)
AT = {row_id: place for place, row_id in enumerate(PLANT.table["id"])}


def column(table, name):
    return {i: text for i, text in zip(table["id"], cells_of(table, name), strict=True) if text}


def test_the_loads_follow_a_new_id():
    table, _ = editing.with_cells_entered(PLANT.table, {AT["SB1"]: {"id": "main board"}})
    needs = column(table, "needs")
    assert (needs["pump"], needs["fans"]) == ("oil, new, main board or SB2", "main board")
    assert not validate(table).tree.plant.problems


def test_a_deleted_row_is_no_longer_needed():
    table = editing.without(Outline(PLANT.table), [AT["SB1"], AT["air"]])
    assert column(table, "needs") == {"pump": "oil, SB2", "valve": "fans"}


def test_a_supply_that_loses_its_last_load_is_pointed_out():
    before = Outline(PLANT.table)
    (note,) = editing.unneeded_notes(before, Outline(editing.without(before, [AT["pump"]])))
    assert note.startswith("No longer needed by any row: Board 2, oil.")


def test_a_copy_needs_its_own_supplies_and_shares_the_others():
    table, _ = editing.copied(Outline(PLANT.table), AT["skid"])
    assert column(table, "needs")["pump-2"] == "oil-2, new, SB1 or SB2"
    assert column(table, "needs")["pump"] == "oil, new, SB1 or SB2"


def test_added_rows_whose_ids_are_taken_keep_their_own_supplies():
    other = written("id,mean_life,needs\nSB1,9,\nlamp,9,SB1").table
    table = editing.with_table_added(Outline(PLANT.table), other, 0)
    assert (column(table, "needs")["lamp"], column(table, "needs")["fans"]) == ("SB1-2", "SB1")


def test_a_supply_stops_only_its_loads_once_it_is_picked():
    outline = Outline(written("id,name,mean_life\nsb,Board,9\nload,,9\nother,,9").table)
    table, notes = editing.with_needs(outline, 1, [["sb"], []])
    assert (column(table, "needs"), column(table, "when_down")) == ({"load": "sb"}, {"sb": "100%"})
    assert notes[0].startswith("Board now stops only the rows that need it")


@pytest.mark.parametrize("supply", ["old", "SB2", "fans"])
def test_a_supply_that_stops_nothing_by_itself_is_left_as_it_is(supply):
    plain = editing.with_texts(PLANT.table, {AT["SB2"]: {"when_down": ""}})
    table, notes = editing.with_needs(Outline(plain), AT["oil"], [[supply]])
    assert (column(table, "when_down"), notes) == (column(plain, "when_down"), [])


def test_only_rows_elsewhere_that_do_not_wait_are_offered():
    outline = Outline(editing.with_texts(PLANT.table, {AT["air"]: {"structure": "standby"}}))
    offered = [outline.ids[place] for place in editing.possible_supplies(outline, AT["skid"])]
    assert offered == ["power", "SB1", "SB2", "air", "fans", "valve"]


@given(st.sampled_from(sorted(AT.keys() - {"plant"})), st.sampled_from(["parallel", "standby"]))
def test_a_spare_leaves_valid_needs_and_makes_no_outage_worse(row_id, kind):
    if row_id in ("power", "air"):
        with pytest.raises(engine.InputError, match="Add the spare to the row that they need"):
            with_spare(PLANT, row_id, kind)
        return
    before, after = PLANT.tree, with_spare(PLANT, row_id, kind).tree
    assert not (after.plant.problems or after.plant.warnings)
    parts = [before.ids[row] for row in range(len(before)) if before.is_part[row]]
    old, new = (effects_of(tree, [tree.index[i] for i in parts]) for tree in (before, after))
    assert all(n.output >= o.output for o, n in zip(old, new, strict=True))
    if row_id in parts:
        assert new[parts.index(row_id)] == (False, 1)


@pytest.mark.parametrize(
    "rows",
    ["truck,,10,fleet,900,5", "fleet,,,fleet,,\ntruck,fleet,10,,,\ntyre,truck,4,,900,5"],
)
def test_one_more_machine_is_a_spare_and_no_more_output_is_wanted(rows):
    fleet = written(f"id,parent,quantity,structure,mean_life,replace_time\n{rows}")
    tree = with_spare(with_spare(fleet, "truck"), "truck").tree
    assert (tree.machines, tree.required[tree.fleet]) == (12, 10)
    with pytest.raises(engine.InputError, match="machines all run"):
        with_spare(fleet, "truck", "standby")
