"""A column that we do not know is used or asked about if it matters, and else left in peace."""

import re
import shlex

import pytest

import engine
from engine.tables.writing.object_file import object_bytes
from tests.support import command, command_json
from tests.tables.files import (
    asked,
    delimited,
    in_each_form,
    lives,
    refusal,
    rows_of,
    said,
    table,
    total_rate,
)

LIFE = {"defaults": {"mean_life": 1e6}}


def with_column(header, cells, others="MTBF|1000"):
    more, values = others.split("|", 1) if others else ("", "")
    rows = [f"P-{n}|{cell}|{values}" for n, cell in enumerate(cells.split(";"), start=11)]
    return "\n".join([f"Tag|{header}|{more}", *rows])


@pytest.mark.parametrize(
    "header",
    ["Comp. Qty", "BOM Quantity", "Qty/Assy", "QtyPerBoard", "Installed qty (pcs)", "No. of items",
     "Number installed", "No. off", "Quantity fitted", "Menge", "Total Qty", "Кол-во на изделие",
     "COMPONENT_QUANTITY", "Part count", "No. installed", "No fitted"],
)  # fmt: skip
def test_quantities_under_any_wording(header):
    obj = table(with_column(header, "2;1;4"))
    assert obj.parts == 7 and f'"{header}" as quantity' in said(obj)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Vendor MTTF (Y)", "10"), ("OREDA failure rate (per 10^6 h)", "11.415525"),
        ("Field MTBF, days", "3650"), ("Annual failure rate", "0.1"),
        ("Predicted FIT", "11415.525"),
        ("MTBF (vendor)", "87600"), ("Supplier_MTBF_hrs", "87600"), ("Faults per year", "0.1"),
        ("Part failure rate λp (FPMH)", "11.415525"), ("Est. mean life in years", "10"),
        ("Component MTTF [kh]", "87.6"), ("Расчетная наработка на отказ, лет", "10"),
    ],
)  # fmt: skip
def test_lives_under_any_wording(header, cell):
    assert lives(table(f"Tag|{header}\np|{cell}")) == {"p": pytest.approx(87_600)}


@pytest.mark.parametrize("header", ["Active repair time (min)", "Repair minutes", "Site MTTR, min"])
def test_replacement_times_under_any_wording(header):
    assert table(with_column(header, "90;90")).tree.replace_time[1] == 1.5


@pytest.mark.parametrize("header", ["Vendor MTBF (cycles)", "Rated MTBF km"])
def test_a_life_in_cycles_is_never_hours(header):
    assert "unit" in str(refusal(delimited([["Tag", header], ["p", "5"]]), **LIFE))


@pytest.mark.parametrize(
    ("header", "cells", "others", "target"),
    [
        ("Stk", "2;1;4", "MTBF|1000", "quantity"),
        ("Qty north hall", "2;1;4", "MTBF|1000", "quantity"),
        ("Service life", "5;8;9", "", "mean_life"),
        ("Vendor MTBF Jahre", "5;8;9", "", "mean_life"),
        ("Upper failure rate (FIT)", "5;8;9", "", "failure_rate [FIT]"),
        ("Handbook", "2e-6;4e-7;1e-5", "", "failure_rate"),
        ("Betriebsdauer", "9000;40000;5000", "", "mean_life"),
        ("Anything", "2.5;1;4", "MTBF|1000", "replace_time"),
        ("Alpha", "900;400;500", "Weibull beta|2", "scale"),
        ("Typical", "5 y;8 years;90 d", "MTTR|2", "mean_life"),
        ("Outage duration (days)", "5;8;9", "MTBF|1000", "replace_time [days]"),
        ("Under", ";P-11;P-11", "MTBF|1000", "parent"),
        ("Has", "P-12, P-13;;", "MTBF|1000", "children"),
        ("Status", "Operating;Decommissioned;Operating", "MTBF|1000", "fitted"),
        ("State", "A;A;I", "MTBF|1000", "not_fitted [I]"),
        ("Guard", "Fitted;Not fitted;Fitted", "MTBF|1000", "fitted"),
        ("Active", "Y;N;Y", "MTBF|1000", "fitted"),
        ("Date removed", ";2021-04-05;", "MTBF|1000", "not_fitted"),
        ("Arrangement", "2oo3;;1oo2", "MTBF|1000", "logic"),
        ("Start-up date", "2019-03-01;2020-01-15;", "MTBF|1000", "installed ["),
        ("Field MTBF (years)", "5;8;9", "Life|2000", "mean_life [years]"),
    ],
)
def test_a_suspicious_column_has_a_warning_whose_flag_works(
    header, cells, others, target, tmp_path, capsys
):
    path = tmp_path / "file.csv"
    path.write_bytes(delimited(rows_of(with_column(header, cells, others))))
    before = engine.load(path, **LIFE)
    warning = next(line for line in before.warnings if f'--column "{header}={target}' in line)
    flag = shlex.split(re.search(r'--column ".*?"', warning)[0])
    answered = command_json(capsys, "check", path, "--default", "mean_life=1e6", *flag)
    assert warning not in answered["warnings"]
    assert not engine.load(path, columns=dict([flag[1].split("=")]), **LIFE).table.equals(
        before.table
    )

    declined = engine.load(path, columns={header: "unused"}, **LIFE)
    assert "--column" not in said(declined) + said(engine.load(object_bytes(declined.table, "csv")))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Remarks", "Replace 2 every year;see P-11;removed the guard"),
        ("Notes", "3;1;2"), ("Rev", "2;1;4"), ("Find No", "3;1;2"), ("Severity", "3;1;4"),
        ("Anything", "1;2;3"), ("Anything", "0010;0020;0010"),
        ("Weight (kg)", "2;1;4"), ("Min order qty", "10;5;1"), ("Qty on order", "2;1;4"),
        ("RoHS", "Y;N;Y"), ("Critical", "yes;no;no"), ("Status", "Active;Released;Active"),
        ("Last updated", "2021-04-05;2021-04-06;2022-01-01"), ("Rating", "5 A;2 A;10 W"),
        ("Replaced by", ";P-11;"), ("Total failure rate", "2;1;4"), ("Revision", "A;D;A"),
        ("Manufacturer", "ABB;Total;Spare Co Ltd"), ("DNP", "no;no;no"), ("Pins", "8;14;8"),
        ("Number", "1;2;3"), ("Amount", "120.5;80;95"),
        ("No load current", "2;2;2"), ("Test", "No load;Full load;No load"),
        ("Operating mode", "Run;Standby;Run"), ("Owner", "Ann;Bob;Ann"), ("Year", "2019;2020;2019"),
    ],
)  # fmt: skip
def test_no_false_alarm(header, cells):
    obj = table(with_column(header, cells))
    assert total_rate(obj) == 3000 and "--" not in said(obj)
    assert f'not used: "{header}"' in said(obj)


def test_of_two_equally_likely_columns_neither_is_guessed():
    questions = asked("Tag|Vendor MTBF|Field MTBF\np|5|6")
    assert [question.answers[0].keys[0] for question in questions] == ["Vendor MTBF", "Field MTBF"]


def test_the_quantity_per_parent_comes_before_the_total_and_the_references():
    text = "Level|Item|Ref Des|Extended qty|BOM qty\n1|A||2|2\n2|r|R1 R2|6|3"
    assert table(text, **LIFE).parts == 6


def test_a_rate_for_all_copies_of_a_row():
    text = "Part|Qty|Total failure rate (FPMH)\nBlower|1|24\nDamper|2|16"
    answer = asked(text)[0].answers[0]
    assert total_rate(table(text, columns={answer.keys[0]: answer.value})) == 40


def test_a_column_of_cycles_beside_a_life_is_refused():
    assert "not a unit of time" in str(refusal("Item,MTBF,Unit\na,100,km"))


def test_a_refusal_lists_the_questions(capsys, tmp_path):
    (tmp_path / "lines.csv").write_text("UID,Perm OutRate\nA1,0.24")
    code, _, err = command(capsys, "check", tmp_path / "lines.csv")
    assert code == 2 and '--column "Perm OutRate=failure_rate"' in err


@pytest.mark.parametrize(
    "text",
    [
        "Tag|Time unit|Maker|MTBF\na|years|X|2\nb|days|Y|730",
        "Tag|MTBF|MTTR|Maker|MTBF unit\na|2|1|X|y\nb|730|1|Y|d",
        "Tag|Rate basis|Failure rate\na|year|0.5\nb|per year|0.5",
    ],
)
def test_a_column_of_units_anywhere(text):
    assert lives(table(text)) == pytest.approx({"a": 17_520, "b": 17_520})


def test_units_that_could_be_of_either_time_are_asked_about():
    text = "Tag|Units|MTBF|MTTR\na|days|100|2"
    assert [a.value for a in asked(text)[0].answers][:3] == [
        "time_unit",
        "life_unit",
        "repair_unit",
    ]
    tree = table(text, columns={"Units": "time_unit"}).tree
    assert (tree.lives.mean[1], tree.replace_time[1]) == (2400, 48)


@pytest.mark.parametrize(
    "text",
    [
        "Item|Qty|Unit\npump|2|pcs\nhose|12|m\noil|5|L",
        "U/M|Item|Quantity\nEA|pump|2\nFT|hose|50\nLB|grease|3",
        "Item|Qty|Base Unit of Measure\npump|2|ST\nhose|1200|MM\noil|0.5|KG",
        "Item|Qty\npump|2\nhose|250 mm\noil|AR",
        "Обозначение|Кол-во|Ед. изм.\npump|2|шт\nhose|12|м\noil|5|кг",
    ],
)
def test_an_amount_is_one_part(text):
    for source in in_each_form(text):
        obj = engine.load(source, **LIFE)
        assert obj.parts == 4 and "amount of material" in said(obj)


def test_the_unit_of_another_column_changes_no_quantity():
    assert table("Item|Qty|Weight|Weight unit\nbolt|8|20|g", **LIFE).parts == 8
    obj = table("Item|Qty|Length|Unit\nbolt|8|20|mm", **LIFE)
    assert obj.parts == 8 and '"Unit=measure"' in said(obj)


def test_a_small_whole_length_among_cut_ones_is_asked_about():
    text = "Item|Qty|UM\nbar|2.17|FT\nrod|0.5|FT\npipe|1.25|FT\nstrip|3|FT\nwire|40|FT"
    assert table(text, **LIFE).parts == 7 and len(asked(text)) == 1
    assert table(text, columns={"UM": "measure"}, **LIFE).parts == 5
    assert not asked(text, rows={5: "keep"})


def test_references_give_the_quantity_where_nothing_else_does():
    assert table("Designator|Value\nC1, C2|10n\nR1-R4 R9|1k\nU1|MCU", **LIFE).parts == 8


def test_ages_from_dates():
    text = "Tag|MTBF|Installed\na|9|31/01/2025\nb|9|01/12/2025\nc|9|"
    columns = {"Installed": "installed [2026-01-31]"}
    assert table(text, columns=columns).table["age"].tolist() == ["365 d", "61 d", ""]
    unclear = delimited(rows_of(text.replace("31/01", "03/01")))
    assert "either way round" in str(refusal(unclear, columns=columns))


@pytest.mark.parametrize(
    ("more", "cells"),
    [("Comp. Qty", "3;3"), ("quantity|UOM", "250|mm;2|EA"), ("DNP", "x;"), ("Superior", ";a")],
)
def test_a_table_that_we_saved_keeps_its_meaning_and_gets_a_question(more, cells):
    first, second = cells.split(";")
    obj = table(f"id|mean_life|{more}\na|5|{first}\nb|5|{second}")
    assert (obj.rows, obj.parts) == (2, 252 if "UOM" in more else 2) and "--column" in said(obj)
