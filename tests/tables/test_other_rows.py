"""Totals, comments, footers, headings, parts not fitted, and headers of two rows."""

import pytest

import engine
from tests.support import command, command_json
from tests.tables.files import (
    asked,
    in_each_form,
    lives,
    loaded,
    refusal,
    rows_of,
    said,
    table,
    total_rate,
    typed,
    workbook,
)

LIFE = {"defaults": {"mean_life": 1e6}}
PARTS = "Part|Qty|FPMH\nBlower|1|24\nDamper|2|8\nController|1|10\n"


@pytest.mark.parametrize(
    "row",
    ["System total||50", "TOTAL SYSTEM|4|50", "Total failure rate||42", "Air handler total|4|50.1",
     "Overall||49", "Σ||50", "System||50", "Итого по системе||50", "Sum of all parts|4|",
     "Total||50\nSystem MTBF (hours)||20000", "|4|\nApproved"],
)  # fmt: skip
def test_a_total_under_any_label(row):
    for source in in_each_form(PARTS + row):
        obj = engine.load(source)
        assert total_rate(obj) == 50 and "Left out as a total" in said(obj)


def test_subtotals_and_a_total_on_top_with_mean_lives():
    text = """
        Item|MTBF
        a|100
        b|100
        Cooling subtotal|50
        c|200
        d|200
        Total heating|100
        Plant total|33.33
    """
    assert list(lives(table(text))) == list("abcd")
    assert list(lives(table("Item|MTBF\nSystem|50\na|100\nb|100"))) == list("ab")


@pytest.mark.parametrize("row", ["Total pressure sensor|1|7", "Sump pump|1|50", "Totalizer|4|3"])
def test_a_part_is_no_total(row):
    obj = table(PARTS + row)
    assert obj.rows == 4 and "total" not in said(obj)


@pytest.mark.parametrize("row", ["Flow total|1|7", "Air handler||50"])
def test_a_doubtful_total_is_a_question_that_the_option_settles(row, tmp_path, capsys):
    path = tmp_path / "file.csv"
    path.write_bytes(in_each_form(PARTS + row)[0])
    assert "--row 5=skip" in command(capsys, "check", path)[2]
    assert command_json(capsys, "check", path, "--row", "5=skip")["rows"] == 3
    kept = command_json(capsys, "check", path, "--row", "5=keep")
    assert kept["rows"] == 4 and "--row" not in str(kept["warnings"])


def test_a_total_with_a_level():
    assert table("Level|Part|FPMH\n1|Rack|\n2|a|24\n2|b|8\n2|Rack total|32\n1|c|1").parts == 3


def test_a_row_that_was_left_out_can_be_kept():
    assert table(PARTS + "Total||50", rows={5: "keep"}).rows == 4


@pytest.mark.parametrize(
    ("flag", "fault"),
    [("9=skip", "no row"), ("2=drop", "skip or keep"), ("x=skip", "row's number")],
)
def test_mistakes_in_the_option(flag, fault, tmp_path, capsys):
    (tmp_path / "file.csv").write_text("id,mean_life\na,1")
    code, _, err = command(capsys, "check", tmp_path / "file.csv", "--row", flag)
    assert code == 2 and fault in err


def test_comments_of_any_kind():
    obj = loaded("""
        # Columns: tag, MTBF, MTTR
        Tag,MTBF,MTTR
        // pumps
        a,100,1
        # checked by Ann, Bob, Carl, and Dana
        #fans
        b,100,1
        # c,100,1
        #10 screw,100,1
        Note: from the vendor
    """)
    assert list(lives(obj)) == ["a", "b", "#10 screw"] and "not used" not in said(obj)


def test_a_line_that_may_be_commented_out_is_asked_about():
    assert asked("Tag|MTBF\na|5\n#pump|5")[0].answers[0].flag == "--row 3=skip"


@pytest.mark.parametrize(
    "footer",
    ["\n\nPrepared by|Ann\nDate|2024-05-01", "\nComponent count:|4\nRevision:|B",
     "Approved by: Bob", "\nStatistics:\nGroups|three\nPage 1 of 1"],
)  # fmt: skip
def test_footers(footer):
    for source in in_each_form(PARTS + footer):
        assert engine.load(source, **LIFE).rows == 3


def test_parts_after_a_blank_row_are_no_footer():
    assert table(PARTS + "\nValve: inlet|1|5\nSeal||", **LIFE).rows == 5


def test_headings():
    assert table("Tag|Description|MTBF\n|Rotating|\na|Fan|5\n|Static|\nb|Tank|5").rows == 2
    question = asked("Tag|MTBF|MTTR\nRotating\na|5|1\nb|5|1\nStatic\nc|5|1")[0]
    assert question.answers[0].flag == "--row 2,5=skip"


@pytest.mark.parametrize(
    ("header", "fitted", "absent"),
    [("DNP", "", "DNP"), ("Do not populate", "False", "True"), ("Fitted", "Yes", "No"),
     ("Populate", "1", "0"), ("Value", "10k", "DNF"), ("Config", "", "(not fitted)"),
     ("Exclude from board", "", "Excluded from board"), ("Status", "Fitted", "Not Fitted")],
)  # fmt: skip
def test_parts_not_fitted(header, fitted, absent):
    text = f"PN|Qty|{header}\nC-1|2|{fitted}\nR-7|3|{absent}\nU-1|1|{fitted}"
    for source in in_each_form(text):
        obj = engine.load(source, **LIFE)
        assert obj.parts == 3 and "Left out as not fitted" in said(obj)


@pytest.mark.parametrize(
    "rest", ["R-7|0\nU-1|1", "U-1|1\nR-7|3 (DNF)", "U-1|1\n\nNot fitted parts:\nR-7|3\nR-8|1"]
)
def test_other_ways_to_say_not_fitted(rest):
    assert table(f"PN|Qty\nC-1|2\n{rest}", **LIFE).parts == 3


def test_a_mark_amid_other_text_is_asked_about():
    text = "PN|Qty|Value\nC-1|2|10n\nR-7|3|10k DNP"
    assert table(text, **LIFE).parts == 5 and asked(text)[0].answers[0].flag == "--row 3=skip"


def test_what_lies_in_an_absent_assembly_goes_and_so_does_an_emptied_one():
    text = "Level|Item|DNP\n1|A|x\n2|a|\n1|B|\n2|b|x\n1|C|\n2|c|"
    assert table(text, **LIFE).table["id"].tolist() == ["C", "c"]


def test_a_quantity_of_0_stays_an_error_in_our_table_and_on_an_assembly():
    assert "quantity is 0" in str(refusal("id,quantity,mean_life\na,0,5\nb,1,5"))
    assert "quantity is 0" in str(refusal("Level,Item,Qty\n0,top,0\n1,a,1", **LIFE))


@pytest.mark.parametrize(
    "header",
    [
        "Item|Failure rate (FPMH)|||Repair time (h)||\n|Low|Typical|High|Min|Mean|Max",
        "|Failure rate per 10^6 h|||MTTR||\nItem|Lower|Mean|Upper|Min|Avg|Max",
        "Part|Lower|Failure|Upper|Min|Repair|Max\nNumber|bound|rate (FPMH)|bound|time|time|time",
        "Identification|Reliability|||Maintenance, hours||\nItem|SD|FPMH|n|Crew|MTTR|Skill",
    ],
)
def test_headers_of_two_rows(header):
    for source in in_each_form(f"{header}\nBlower|5|60|180|1|20|90\nMotor|2|40|90|1|12|50"):
        obj = engine.load(source)
        assert total_rate(obj) == 100 and obj.tree.replace_time[1:].tolist() == [20, 12]


def test_a_unit_above_several_columns():
    tree = table("|Times in days|\nItem|MTBF|MTTR\np|100|2").tree
    assert (tree.lives.mean[1], tree.replace_time[1]) == (2400, 48)


def test_merged_cells_in_a_header():
    rows = rows_of("Study\nItem|Failure rate (FIT)||MTTR\n|Mean|Upper|\nBlower|500|900|2")

    def merge(book):
        for cells in ("A2:A3", "B2:C2", "D2:D3"):
            book.active.merge_cells(cells)

    assert lives(engine.load(workbook(("A", typed(rows)), change=merge))) == {
        "Blower": pytest.approx(2e6)
    }


@pytest.mark.parametrize("first", ["Skid|Rack||", "Frame|Steel|never|", "Fan|Axial|TBD|"])
def test_a_first_row_without_numbers_is_no_header(first):
    try:
        obj = table(f"Item|Description|MTBF|\n{first}\na|x|5|7\nb|y|6|8", **LIFE)
    except engine.InputError as error:
        assert (error.problems[0].row, "TBD" in first) == (2, True)
    else:
        assert obj.rows == 3
