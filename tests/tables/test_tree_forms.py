import pytest

import engine
from engine.tables.writing.object_file import object_bytes
from tests.support import command, command_json
from tests.tables.files import lives, loaded, parents, refusal, said, workbook

LIFE = {"defaults": {"mean_life": 1000}}


def test_one_point_ten_is_not_one_point_one():
    obj = loaded("id\n1\n1.1\n1.10\n1.10.1\n2", **LIFE)
    assert parents(obj) == {"1": "", "1.1": "1", "1.10": "1", "1.10.1": "1.10", "2": ""}


@pytest.mark.parametrize(
    "numbers", ["1.0 1.1 1.1.1", "1. 1.1. 1.1.1.", "0 1 1.1", "3.2 3.2.1 3.2.1.5"]
)
def test_styles_of_outline_numbers(numbers):
    rows = [f"{number},{name}" for number, name in zip(numbers.split(), "abc", strict=True)]
    obj = loaded("\n".join(["WBS,Part Number", *rows]), **LIFE)
    assert parents(obj) == {"a": "", "b": "a", "c": "b"}


@pytest.mark.parametrize(
    "column", ["Level\n1\n2\n1\n2\n2", "Level\n.1\n..2\n.1\n..2\n..2", "No.\n1\n1.1\n2\n2.1\n2.2"]
)
def test_a_repeated_part_number_is_another_element(column):
    numbers = ["Part Number", "A", "bolt", "A", "bolt", "bolt #2"]
    obj = loaded("\n".join(map(",".join, zip(column.split("\n"), numbers, strict=True))), **LIFE)
    assert parents(obj) == {"A": "", "bolt": "A", "A #2": "", "bolt #3": "A #2", "bolt #2": "A #2"}
    assert obj.table["Part number"].tolist() == numbers[1:]


def test_a_repeated_network_feeds_its_own_members():
    block = "1,N,network,\n2,a,,\n2,b,,a\n"
    obj = loaded(f"Level,Item,structure,fed_by\n{block}{block}", **LIFE)
    assert obj.table["fed_by"].tolist() == ["", "", "a", "", "", "a #2"]


def test_an_assembly_that_is_opened_only_once_is_pointed_out():
    assert "elsewhere: 4." in said(loaded("Level,Item\n1,A\n2,x\n1,A", **LIFE))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Level,Item\n0,a\n2,b\n1,c\nx,d\n,e\n1,f", [3, 5, 6]),
        ("WBS,Item\n1,a\n1.1,b\n1.1,c\n1.3.1,d", [4, 5]),
        ("id,parent\na,b\nb,a\nc,\nc,\nd,cc", [2, 3, 4, 5, 6]),
    ],
)
def test_a_broken_tree_is_refused_by_row_all_at_once(text, rows):
    assert sorted({problem.row for problem in refusal(text, **LIFE).problems} - {None}) == rows


def test_rows_keep_their_numbers_under_a_title_and_past_blank_rows():
    error = refusal("Pumps\n\nid,parent,mean_life\npump,,\n\nseal,pmp,-5")
    assert {(p.row, p.column) for p in error.problems if p.id == "seal"} == {
        (6, "parent"),
        (6, "mean_life"),
    }
    assert 'Did you mean "pump"' in str(error)


def test_a_flat_list_needs_no_ids():
    assert lives(loaded("Description,MTBF\npump,5\nvalve,6")) == {"pump": 5, "valve": 6}
    assert lives(loaded("Description,MTBF\npump,5\npump,6")) == {"2": 5, "3": 6}


def test_the_id_is_the_column_that_the_parents_name():
    obj = loaded("Item,Part Number,Parent ID,MTBF\n1,X-9,0,\n2,X-7,1.0,5")
    assert parents(obj) == {"1": "", "2": "1"}


def test_an_overruled_guess_stays_overruled_in_an_export():
    obj = loaded("id,Qty,mean_life\n1,4,5\n1.1,4,6", tree="flat", columns={"Qty": "unused"})
    again = engine.load(object_bytes(obj.table, "csv"))
    assert (again.parts, lives(again)) == (2, {"1": 5, "1.1": 6})


def test_row_numbers_as_ids_do_not_become_parents_in_an_export():
    obj = loaded("Assembly,MTBF\n3,5\n3,6")
    assert lives(engine.load(object_bytes(obj.table, "csv"))) == {"2": 5, "3": 6}


def test_totals_are_left_out_and_parts_with_such_names_are_not():
    text = """
        Description,Qty,MTBF
        Total pressure sensor,1,10
        Sum amplifier,2,10
        Subtotal for rack,3,
        Valve,4,10
        Total:,7,
    """
    assert list(lives(loaded(text))) == ["Total pressure sensor", "Sum amplifier", "Valve"]
    assert loaded("Description,Qty\na,1\nb,2\n,3", **LIFE).parts == 3
    assert loaded("id,parent,mean_life\nTotal,,\nsum,Total,5").rows == 2


def test_a_totals_row_with_words_in_it_is_never_silently_a_part():
    obj = loaded("Description,Qty,UM\na,1,EA\nb,2,EA\nTotal,3,EA", **LIFE)
    assert obj.parts == 3


def test_rules_of_dashes_are_left_out():
    assert lives(loaded("id,mean_life\n---,---\n,-\n-,5")) == {"-": 5}


def test_a_generator_list(capsys, tmp_path):
    path = tmp_path / "units.csv"
    path.write_text(
        "GEN UID,Bus ID,Gen ID,Min Up Time Hr,MTTF Hr,MTTR Hr,Output\n"
        "7_CT,7,1,1,400,50,NA\n7_ST,7,2,8,1600,20,1\n9_PV,9,1,0,0,0,NA\n"
    )
    code, _, err = command(capsys, "check", path)
    assert code == 2 and "Row 4 (9_PV), column mean_life" in err and "--default" in err
    options = ["--column", "GEN UID=id", "--default", "mean_life=never"]
    result = command_json(capsys, "solve", path, *options)
    assert (result["mtbf"]["value"], result["mttr"]["value"]) == pytest.approx((320, 44))


def test_a_list_of_lines_with_yearly_rates(capsys, tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text("UID,R,Outages,Duration\nA1,0.003,0.25,16\nA2,0.055,0.75,8\nA3,0.1,0,768\n")
    options = ["--column", "Outages=failure_rate [1/year]", "--column", "Duration=replace_time"]
    result = command_json(capsys, "solve", path, *options)
    assert (result["mtbf"]["value"], result["mttr"]["value"]) == pytest.approx((8760, 10))


def test_a_bill_of_materials_in_a_workbook(capsys, tmp_path):
    rows = [
        ["Level", "Item", "Description", "Qty Per", "UM", "MTBF"],
        [0, "SKID", "Skid  ", 1, "EA", 700],
        [1, "FRAME   ", "Frame", 2, "EA"],
        [2, "BAR", "Bar", 2.17, "FT"],
        [2, "BOLT", "Bolt", 4, "EA"],
        [1, "BOLT  ", "Bolt", 10, "EA"],
    ]
    path = tmp_path / "bom.xlsx"
    path.write_bytes(workbook(("Old", rows[:3]), ("New", rows)))
    options = ["--default", "mean_life=1e6", "--default", "replace_time=1"]
    result = command_json(capsys, "check", path, *options, "--sheet", "new")
    assert (result["rows"], result["parts"]) == (5, 20)
    assert "amount of material" in str(result["warnings"])
    assert "an assembly fails only through its parts" in str(result["warnings"])
    assert command_json(capsys, "check", path, *options, "--sheet", "Old")["parts"] == 2
    code, _, err = command(capsys, "check", path, "--sheet", "Neww")
    assert code == 2 and 'Did you mean "New"' in err
