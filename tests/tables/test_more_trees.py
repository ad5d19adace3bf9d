"""Trees by indents, by lists of parents or of children, and in asset registers."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Alignment

import engine
from engine.model import validate
from engine.tables import Book, Choices, column_named, join, read_second
from tests.tables.files import (
    asked,
    delimited,
    in_each_form,
    loaded,
    parents,
    refusal,
    rows_of,
    said,
    table,
    workbook,
)

LIFE = {"defaults": {"mean_life": 1e6}}
WINCH = {"Winch": "", "Drum": "Winch", "Pin": "Drum", "Brake": "Winch", "Lamp": ""}
DEPTHS = dict(zip(WINCH, (0, 1, 2, 1, 0), strict=True))


def refused(text, **options):
    return str(refusal(delimited(rows_of(text)), **LIFE, **options))


@pytest.mark.parametrize("step", ["  ", " ", "\t", "\xa0\xa0\xa0", ". ", "--", "> ", "├─ "])
def test_indents_of_any_kind(step):
    rows = [[1, step * depth + name] for name, depth in DEPTHS.items()]
    frame = pd.DataFrame(rows, columns=["Qty", "Description"])
    rows = [list(frame.columns), *rows]
    for source in (delimited(rows, ";"), workbook(("A", rows)), frame):
        assert parents(engine.load(source, **LIFE)) == WINCH


def test_excels_own_indent():
    def indent(book):
        for row, depth in enumerate(DEPTHS.values(), start=3):
            book.active.cell(row, 2).alignment = Alignment(indent=depth + 1)

    rows = [["Bill"], ["Qty", "Item"], *([1, name] for name in WINCH)]
    assert parents(engine.load(workbook(("A", rows), change=indent), **LIFE)) == WINCH


@pytest.mark.parametrize("header", ["Level 1|Level 2|Level 3", "System|Subsystem|Part", "Item||"])
def test_a_column_for_each_level(header):
    rows = ["|" * depth + name + "|" * (3 - depth) + "2" for name, depth in DEPTHS.items()]
    obj = table("\n".join([f"{header}|Qty", *rows]), **LIFE)
    assert (parents(obj), obj.parts) == (WINCH, 14)


@pytest.mark.parametrize(
    "ids",
    [["a", " b", "c"], ["  8", "  9", " 10", "100"], ["   fan", "  pump", " motor"], ["a", "-b"]],
)
def test_padding_is_no_tree(ids):
    obj = engine.load(delimited([["Tag", "MTBF"], *([name, 5] for name in ids)]))
    assert obj.parts == len(ids) and "--tree" not in said(obj)


def test_a_few_stray_indents_in_a_long_list_are_only_asked_about():
    text = "\n".join(["Tag", *("  " * (n in (3, 7)) + f"P{n}" for n in range(30))])
    assert table(text, **LIFE).parts == 30 and asked(text)


def test_a_doubtful_indent_is_asked_about_and_a_crooked_one_is_refused():
    text = "Tag|MTBF\na|5000\n    b|5000"
    assert table(text).parts == 2 and asked(text)[0].answers[0].flag == "--tree indent"
    assert table(text, tree="indent").parts == 1 and not asked(text, tree="flat")
    assert "Row 4" in refused("Tag\na\n    b\n  c", tree="indent")
    assert "Neither" in refused("Tag\na\nb", tree="indent")


@pytest.mark.parametrize(
    "header",
    ["Equipment|Superord. Equipment", "TPLNR|TPLMA", "Asset Number|Parent Asset",
     "FunctLocation|SupFunctLoc", "Tag No|Installed in", "Location|Belongs to location",
     "Код объекта|Вышестоящий объект"],
)  # fmt: skip
def test_asset_registers(header):
    rows = (f"Works|{name}|{parent}" for name, parent in WINCH.items())
    for source in in_each_form("\n".join([f"Site|{header}", *rows])):
        assert parents(engine.load(source, **LIFE)) == WINCH


def test_locations_and_equipment_in_one_register():
    text = """
        Functional Location|Superior Functional Location|Equipment|Superior Equipment
        W1|||
        W1-CW|W1||
        W1-CW||1001|
        W1-CW||1002|1001
        W1||1003|
    """
    expected = {"W1": "", "W1-CW": "W1", "1001": "W1-CW", "1002": "1001", "1003": "W1"}
    assert parents(table(text, **LIFE)) == expected


@pytest.mark.parametrize(("header", "mark"), [("Path", "/"), ("Name", " > "), ("FLOC", "-")])
def test_paths_and_codes(header, mark):
    paths = ["W", f"W{mark}C", f"W{mark}C{mark}P", f"W{mark}F"]
    obj = table("\n".join([f"{header}|Qty", *(f"{path}|2" for path in paths)]), **LIFE)
    assert obj.parts == 12


def test_part_numbers_that_continue_others_are_no_tree_unless_we_are_told():
    assert not asked("PN|MTBF\nA-1|5000\nA-1-2|5000")
    assert asked("PN|MTBF\nA-1|\nA-1-2|5")[0].answers[0].flag == "--tree path"


def test_a_list_under_unknown_headers_is_asked_about():
    text = "From|To|Qty\nMIXER|DRIVE|2\nMIXER|BOLT|1\nDRIVE|BOLT|3"
    assert asked(text)[0].answers[0].flag == '--column "From=parent"'
    assert table(text, columns={"From": "parent"}, **LIFE).parts == 7


def test_parents_given_by_name():
    text = "ID|Description|Parent description\n1|Skid|\n2|Pump|Skid"
    assert parents(table(text, **LIFE)) == {"1": "", "2": "1"}


@pytest.mark.parametrize(
    "header", ["Parent|Child|Qty", "Assembly|Component|Qty per", "Parent Item|Child Item|Quantity",
               "parent|child|quantity", "parent_id|child_id|qty", "Parent PN|Part Number|Qty",
               "Product|Component|Quantity", "Assembly No|Part No|Qty"],
)  # fmt: skip
def test_a_reused_assembly_has_its_parts_in_each_place(header):
    lines = "\nCAR|AXLE|2\nCAR|WHEEL|1\nAXLE|WHEEL|2\nWHEEL|BOLT|5\nWHEEL|TYRE|1"
    for source in in_each_form(header + lines):
        obj = engine.load(source, **LIFE)
        assert (obj.rows, obj.parts) == (8, 30)
    assert table(header + lines + "\nWHEEL|BOLT|5\nWHEEL|TYRE|1", **LIFE).parts == 30


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Parent|Child\nMIXER|DRIVE\nMIXR|LID", "No row has the id"),
        ("Parent|Child\nMIXER|DRIVE\nDRIVES|BOLT", 'Did you mean "DRIVE"'),
        ("Parent|Child\nT|A\nA|B\nB|A", "cycle"),
        ("Parent|Child|Qty\nT|A|1\nT|A|1", "more than once"),
        ("Tag|Parent\nT|\nA|T\nB|T\nB|A", "more than once"),
        ("Tag|Parent\nT|\nA|Q", "No row has the id"),
        ("Name|Children\nbank|fan, blowr\nblower|\nfan|", 'Did you mean "blower"'),
        ("Name|Children|Logic\nbank|a, b|2oo3\na||\nb||", "of 3 members"),
        ("Name|Children|Logic\nbank|a, b|OR\na||\nb||", "fault tree"),
        ("Name|Children\na|b\nb|a", "cycle"),
    ],
)
def test_a_broken_list_is_refused(text, fault):
    assert fault in refused(text)


def test_a_list_that_doubles_at_each_level_is_refused_before_it_is_expanded():
    lines = (f"{a}{n}|{b}{n + 1}" for n in range(60) for a in "AB" for b in "AB")
    assert "which is the limit" in refused("\n".join(["Parent|Child", *lines]))


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Children", "pump; valve"), ("Consists of", "pump, valve"), ("Child IDs", "pump valve"),
     ("Subcomponents", "['pump', 'valve']")],
)  # fmt: skip
def test_lists_of_children(header, cell):
    for source in in_each_form(f"Tag|{header}|Voting\npump||\nskid|{cell}|1 of 2\nvalve|-|"):
        obj = engine.load(source, **LIFE)
        assert parents(obj) == {"pump": "skid", "skid": "", "valve": "skid"}
        assert (obj.tree.required[0], obj.tree.members[0]) == (1, 2)


def test_children_with_counts_reused_or_without_a_row():
    text = "Name|Children|Logic\nplant|2 x line, pump|AND\nline|pump (3), belt|N+1\npump||"
    obj = table(text, **LIFE)
    line = obj.tree.index["line"]
    assert (obj.parts, obj.tree.required[line], obj.tree.members[line]) == (9, 3, 4)


def test_a_vote_on_a_part_is_of_its_copies():
    tree = table("Tag|MTBF|Voting\nPT|5|2oo3\nXV|5|", columns={"Voting": "logic"}).tree
    assert (tree.quantity[1], tree.required[1], tree.is_group[1]) == (3, 2, True)


def test_a_total_quantity_is_known_by_its_header_and_must_divide():
    text = "Level|Item|Total Qty\n1|A|2\n2|B|6\n3|c|{}\n2|d|"
    assert table(text.format(12), **LIFE).table["quantity"].tolist() == ["2", "3", "2", ""]
    assert "Row 4 (c), column Total Qty" in refused(text.format(13))
    assert "per_parent, total" in refused(text.format(12), quantities="all")


def test_quantities_are_doubted_only_where_they_could_be_totals():
    assert asked("Level|Item|Qty\n1|A|2\n2|b|4")
    assert not asked("Level|Item|Qty\n1|A|2\n2|b|4\n2|c|3")
    assert not asked("Level|Item|Qty\n1|A|1\n2|b|4")
    assert not asked("id|parent|quantity\nA||2\nb|A|4")


def test_a_flat_bill_may_repeat_a_part_number_on_another_line():
    assert table("Reference|Qty|PN\nR1|1|RS-1\nR2 R3|2|RS-1", **LIFE).parts == 3
    assert "more than once" in refused("PN|Qty\nRS-1|1\nRS-1|1")


def shelves(obj):
    return obj.table["shelf"].tolist() if "shelf" in obj.table else None


def test_repeated_part_numbers_share_a_shelf():
    text = "Level|Item|MTBF|MTTR|Spares|Lead time (d)\n1|A||||\n2|seal|9|1|2|30\n1|seal|9|1|{}|"
    obj = table(text.format(""))
    assert obj.tree.plant.shelf[2:].tolist() == [2, 2] and obj.tree.plant.stock[3] == 2
    differing = table(text.format(5))
    assert shelves(differing) is None and "share no shelf" in said(differing)
    assert shelves(table("Tag|Part No|MTBF\nP1|S-1|5\nP2|S-1|5\nP3|S-2|5")) == ["S-1", "S-1", ""]


def test_a_shelf_alone_changes_nothing_and_a_saved_table_gets_none():
    obj = table("Tag|Part No|MTBF|MTTR\nP1|S-1|5000|1\nP2|S-1|5000|1")
    assert not any("shelf" in warning for warning in engine.solve(obj).warnings)
    assert shelves(loaded("id,mean_life,Part number,stock\na,5,S-1,1\nb,5,S-1,1")) is None


def test_a_joined_stock_is_for_all_rows_of_the_part_number():
    bill = loaded("id,mean_life,Part number\na,5,S-1\nb,5,S-1")
    second = read_second(Book(b"PN,Spares\nS-1,3", column_named), Choices())
    assert shelves(validate(join(bill.table, second, "Part number").table)) == ["S-1", "S-1"]


@st.composite
def bills(draw):
    """Each row's depth and its quantity per parent, from the top down."""
    depths = [0, 1]
    for _ in range(draw(st.integers(0, 6))):
        depths.append(draw(st.integers(0, depths[-1] + 1)))
    return [(depth, draw(st.integers(1, 4))) for depth in depths]


@settings(max_examples=20)
@given(bills())
def test_every_form_of_a_bill_has_the_same_parts(bill):
    rows, path = [], []
    for number, (depth, quantity) in enumerate(bill):
        parent, copies = path[depth - 1] if depth else ("TOP", 1)
        path[depth:] = [(f"N-{number}", copies * quantity)]
        rows.append((f"N-{number}", parent, depth, quantity, copies * quantity))
    children = {row[0]: [r[0] for r in rows if r[1] == row[0]] for row in rows}
    forms = [
        [["Item", "Qty"], *(["  " * r[2] + r[0], r[3]] for r in rows)],
        [["Parent", "Child", "Qty"], *([r[1], r[0], r[3]] for r in reversed(rows))],
        [["Item", "Children", "Qty"], *([r[0], "; ".join(children[r[0]]), r[3]] for r in rows)],
        [["Level", "Item", "Extended quantity"], *([r[2], r[0], r[4]] for r in rows)],
    ]
    expected = sum(row[4] for row in rows if not children[row[0]])
    assert [engine.load(delimited(form), **LIFE).parts for form in forms] == [expected] * 4
