import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine import editing
from engine.editing import Outline
from engine.errors import InputError
from engine.model import TOP, make_table, validate
from engine.tables import load
from sample_objects import SAMPLES
from tests.support import stored, written

SKID = written(
    """
    id,parent,name,structure,fed_by,mean_life,replace_time,swap,stock,lead_time
    skid,,,,,,,,,
    net,skid,Net,network,,,3,,1,100
    a,net,,,,1000,1,net,,
    valve,skid,,,,4000,1,,,
    b,net,,,a,2000,1,,2,50
    """
)


def shape(table):
    outline = Outline(table)
    return ["." * outline.depth[place] + outline.ids[place] for place in outline.order]


def test_a_copy_refers_to_itself_and_shares_the_shelves():
    table, place = editing.copied(Outline(SKID.table), 1)
    assert shape(table) == ["skid", ".net", "..a", "..b", ".valve", ".net-2", "..a-2", "..b-2"]
    copy = table.iloc[place:].set_index("id")
    assert (copy["swap"]["a-2"], copy["fed_by"]["b-2"], copy["name"]["net-2"]) == (
        "net-2",
        "a-2",
        "Net (copy)",
    )
    before, after = (engine.simulate(obj, model="plant", runs=1) for obj in (SKID, validate(table)))
    assert after.shelves["stock"].sum() == before.shelves["stock"].sum() == 3


def test_a_row_moves_and_goes_with_all_that_it_holds():
    table, place = editing.moved(Outline(SKID.table), 1, 3)
    assert (shape(table), table["id"].iloc[place]) == (
        ["skid", ".valve", "..net", "...a", "...b"],
        "net",
    )
    assert shape(editing.without(Outline(SKID.table), [1])) == ["skid", ".valve"]
    with pytest.raises(engine.InputError, match="inside itself"):
        editing.moved(Outline(SKID.table), 1, 2)


@given(st.integers(1, 13), st.integers(0, 13))
def test_moving_about_a_series_keeps_its_parts_and_its_reliability(place, parent):
    obj = stored("hierarchy")
    outline = Outline(obj.table)
    parent = parent if parent in outline.children and parent not in outline.subtree(place) else TOP
    moved = validate(editing.moved(outline, place, parent)[0])
    assert Outline(moved.table).order == list(range(14))
    first, second = (engine.reliability(o, at=3000).reliability for o in (obj, moved))
    assert first == pytest.approx(second)


def test_an_invalid_table_has_an_outline_too():
    table = make_table({"id": ["a", "b", "", "a"], "parent": ["b", "a", "lost", ""]})
    assert sorted(Outline(table).order) == [0, 1, 2, 3]
    with pytest.raises(engine.InputError, match="Row 4 needs an id of its own"):
        editing.with_new_rows(Outline(table), 3)


def test_redundancy_reads_as_the_validated_tree_has_it():
    obj = engine.load(SAMPLES["pumping_station"].path)
    outline, tree = Outline(obj.table), obj.tree
    for row in np.flatnonzero(tree.required < tree.members):
        words = outline.redundancy(tree.position[row]).removesuffix(" standby")
        assert words in (f"{tree.required[row]} of {tree.members[row]}", "network")


def test_references_follow_a_renamed_row_but_not_into_another():
    table = editing.with_cells_entered(SKID.table, {1: {"id": "block"}, 2: {"id": "x"}})[0]
    assert table.iloc[[2, 4]][["parent", "fed_by", "swap"]].values.tolist() == [
        ["block", "", "block"],
        ["block", "x", ""],
    ]
    assert (
        editing.with_cells_entered(SKID.table, {1: {"id": "valve"}})[0]["parent"].iloc[2] == "net"
    )


CELL = st.text(st.sampled_from('ab "\t\n,'), max_size=5).map(str.strip)


@given(st.lists(st.tuples(CELL, CELL), min_size=1, max_size=3))
def test_the_clipboard_is_split_as_a_spreadsheet_joined_it(rows):
    def written_by_excel(cell):
        return '"' + cell.replace('"', '""') + '"' if "\t" in cell or "\n" in cell else cell

    # A bare cell that starts with a quote can be read in two ways.
    rows = [[f"x{cell}" if cell.startswith('"') else cell for cell in row] for row in rows]
    text = "".join("\t".join(map(written_by_excel, row)) + "\r\n" for row in rows)
    assert editing.split_clipboard(text) == rows


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("\n".join(["\t".join(["x"] * 3000)] * 2), "100 columns"),
        ("x\n" * 100_001, "100,000 rows"),
        ("x\t" * 99 + "x\n" * 30_000, "2,000,000 cells"),
    ],
    ids=["wide", "long", "ragged"],
)
def test_a_paste_past_a_limit_is_refused_with_a_way_out(text, limit):
    with pytest.raises(InputError, match=f"more than {limit}. Copy fewer cells"):
        editing.split_clipboard(text)


def test_whole_rows_of_a_spreadsheet_are_cut_to_their_filled_columns():
    assert editing.split_clipboard(("a\t\tb" + "\t" * 16_381 + "\n") * 2) == [["a", "", "b"]] * 2


@pytest.mark.parametrize(
    ("typed", "entered"),
    [
        ("=30*8760", "262800"), ("=1/(2+2)^2", "0.0625"), ("=2*1,5 y", "3 y"), ("=1e3*5%", "50"),
        ("20k", "20000"), ("€1.5M", "€1500000"), ("2,5k EUR", "2500 EUR"), ("=2*20k", "40000"),
        *((same, same) for same in ("6m", "5 Months", "2 kh", "=1/0", "=9^9^9", "=-2^2", "=A1*2")),
        *((same, same) for same in ("=2,500*2", "=1e308*10", "=(1)(2)", "=(-8)^0.5")),
    ],
)  # fmt: skip
def test_sums_and_thousands_are_worked_out(typed, entered):
    cells, _ = editing.as_typed({"replace_cost": [typed], "name": [typed]}, [1])
    assert cells == {"replace_cost": [entered], "name": [typed]}


@given(st.text("0123456789.,+-*/^()%ek ", max_size=12))
def test_any_formula_is_worked_out_or_left_as_typed(text):
    found = editing.worked_out(f"={text}")
    assert found == f"={text}" or math.isfinite(float(found.split()[0]))


@pytest.mark.parametrize(
    ("header", "cells", "readings"),
    [
        ("replace_cost", ["20.000", "12.5"], ("20", "20000")),
        ("replace_cost", ["€1.125", "900"], ("€1.1250", "€1125")),
        ("replace_cost", ["1.125", "12.5"], None),
        ("mean_life", ["20.000", "9000"], ("20", "20000")),
        ("mean_life", ["1.500 y", "2 y"], None),
        ("mean_life [years]", ["30", "1.500", "2 y"], None),
        ("mean_life", ["30", "6 years", "9 months", "2 y"], ("30 h", "30 years")),
        ("mean_life", ["8000", "6 years", "2 y"], None),
        ("mean_life", ["30", "900", "700", "2 y"], None),
        ("lead_time", ["2", "0", "6 weeks", "1 week"], ("2 h", "2 weeks")),
        ("replace_time", ["4", "30 min", "45 min", "2 days"], None),
    ],
)
def test_a_number_that_may_be_meant_otherwise_is_asked_about_once(header, cells, readings):
    doubts = editing.doubtful_cells(make_table({header: cells}))
    assert doubts == ({(0, header): (cells[0], *readings)} if readings else {})
    for answer in readings or ():
        assert not editing.doubtful_cells(make_table({header: [answer, *cells[1:]]}))


@pytest.mark.parametrize("name", SAMPLES)
def test_no_sample_raises_a_question(name):
    assert not editing.doubtful_cells(load(SAMPLES[name].path).table)


def test_quotes_of_the_users_own_stay():
    assert editing.split_clipboard('"Big" pump\t2" valve\t"A"') == [
        ['"Big" pump', '2" valve', '"A"']
    ]


def test_a_columns_other_numbers_say_what_its_comma_means():
    cells, _ = editing.as_typed(
        {"mean_life": ["1,500", "2,5", "n/a"], "name": ["1,500", "n/a", ""]}, [1, 2, 3]
    )
    assert cells == {"mean_life": ["1.500", "2.5", ""], "name": ["1,500", "n/a", ""]}


def test_a_pasted_table_keeps_its_units_and_its_own_tree():
    ours = written("id,mean_life [years],failure_rate\npump,2,").table
    theirs = written(
        "id,parent,mean_life,failure_rate [FIT]\npump,,,\nseal,pump,500,\nfan,pump,,1000"
    ).table
    table = editing.with_table_added(Outline(ours), theirs, TOP)
    assert shape(table) == ["pump", "pump-2", ".seal", ".fan"]
    assert validate(table).tree.lives.mean[[1, 3, 4]].tolist() == pytest.approx([17_520, 500, 1e6])


def test_the_life_curve_has_the_laws_quantiles():
    life = editing.life_curve(
        make_table({"id": ["", ""], "scale": ["1000", "x"], "shape": ["2", ""]}), 0
    )
    expected = [1000 * math.sqrt(-math.log(share)) for share in (0.9, 0.5)]
    assert [life.tenth, life.half] == pytest.approx(expected, rel=0.005)
    assert life.density.sum() * (life.ages[1] - life.ages[0]) == pytest.approx(1, abs=0.01)
