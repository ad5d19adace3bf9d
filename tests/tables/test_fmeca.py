"""FMECA sheets: an item's rate counts once, and results can be ranked by its modes."""

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.model import Law, by_failure_mode, validate, with_cells
from engine.tables import Book, Choices, column_named, join, read_second
from tests.support import command
from tests.tables.files import (
    asked,
    delimited,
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

SHEETS = {
    "blank ids": "Item|Failure Mode|α|FPMH\nK1|Open|0.75|12\n|Short|0.25|\nS2|Drift|1|3",
    "per cent": "Failure mode|Ref Des|Mode %|λp (FPMH)\n"
    "Open|K1|75|12\nShort|K1|25|12\nDrift|S2|100|3",
    "sorted by risk": "Item|Mode|Ratio|FIT\nK1|Open|75%|12000\nS2|Drift||3000\nK1|Short|25%|12000",
    "ids of lines": "ID|Component|Potential Failure Mode|Failure Distribution|FPMH\n"
    "1.1|K1|Open|0.75|12\n1.2|K1|Short|0.25|12\n2.1|S2|Drift|1|3",
    "numbered": "No|Item / Function|Failure Mode|Apportionment|FPMH\n"
    "1|K1|Open|0.75|12\n2||Short|0.25|\n3|S2|Drift|1|3",
    "item above": "Tag|Fault mode|FMD|FPMH\nK1|||12\n|Open|0.75|\n|Short|0.25|\nS2|||3\n|Drift|1|",
    "causes": "Item|Failure Mode|Cause|Mode Ratio|FPMH\n"
    "K1|Open|Wear|0.75|12\nK1|Open|Dirt|0.75|12\nK1|Short|Arc|0.25|12\n||Heat||\nS2|Drift|Age|1|3",
    "rates of modes": "Item|Failure Mode|FPMH\nK1|Open|9\nK1|Short|3\nS2|Drift|3",
    "rates and ratios": "Item|Failure Mode|α|FPMH\nK1|Open|0.75|9\nK1|Short|0.25|3\nS2|Drift|1|3",
    "named so": "Item|Failure Mode|Mode failure rate (FPMH)\nK1|Open|9\nK1|Short|3\nS2|Drift|3",
    "both rates": "Item|Failure Mode|FPMH|λm (FPMH)\nK1|Open|12|9\nK1|Short|12|3\nS2|Drift|3|3",
    "lives of modes": "Item|Failure Mode|MTBF\nK1|Open|111111.111\nK1|Short|333333.333\n"
    "S2|Drift|333333.333",
    "unnamed ratio": "Item|Failure Mode|Anteil|FPMH\n"
    "K1|Open|0.75|12\nK1|Short|0.25|12\nS2|Drift|1|3",
    "Russian": "Элемент|Вид отказа|Доля|Интенсивность отказов, 10^-6 1/ч\n"
    "K1|Open|0,75|12\nK1|Short|0,25|12\nS2|Drift|1|3",
    "a standard's": "Identification Number|Item/Functional Identification (Nomenclature)|"
    "Failure Modes and Causes|Failure Mode Ratio (α)|Failure Rate (λp) per 10^6 h\n"
    "1.1|K1|Open|0.75|12\n1.2|K1|Short|0.25|12\n2.1|S2|Drift|1|3",
    "unnamed modes": "Bauteil|Ausfallart|Mode ratio|FPMH\n"
    "K1|Open|0.75|12\nK1|Short|0.25|12\nS2|Drift|1|3",
    "our headers": "id|failure_mode|mode_ratio|failure_rate [FPMH]\n"
    "K1|Open|0.75|12\nK1|Short|0.25|12\nS2|Drift|1|3",
}  # fmt: skip
TIMED = """
    Item|Failure Mode|α|FPMH|MTTR|Cost
    K1|Open|0.75|12|1|10
    K1|Short|0.25|12|9|50
    S2|Drift|1|3|2|5
"""


def refused(text):
    return str(refusal(delimited(rows_of(text))))


@pytest.mark.parametrize("form", SHEETS)
def test_the_same_two_items_in_every_layout(form):
    for source in in_each_form(SHEETS[form]):
        obj = engine.load(source, defaults={"replace_time": 1})
        assert lives(obj) == pytest.approx({"K1": 1e6 / 12, "S2": 1e6 / 3})
        assert "--" not in said(obj)
    modes = by_failure_mode(obj, engine.solve(obj))
    shares = dict(zip(modes["mode"], modes["failure_share"], strict=True))
    assert shares == pytest.approx({"Open": 0.6, "Short": 0.2, "Drift": 0.2})


def test_an_item_is_known_in_any_spelling_or_by_its_ratios_alone():
    assert table("Name|Failure Mode|α|FIT\nRelay|Open|0.6|5\nrelay.|Short|0.4|5").rows == 1
    assert total_rate(table("Failure Mode|α|FPMH\nOpen|0.6|5\nShort|0.4|5\nDrift|1|5")) == 10
    assert total_rate(table("Failure Mode|FPMH\nOpen|5\nShort|5")) == 10


def test_merged_cells():
    def merge(book):
        for cells in ("A2:A3", "D2:D3"):
            book.active.merge_cells(cells)

    data = workbook(("FMECA", typed(rows_of(SHEETS["blank ids"]))), change=merge)
    assert total_rate(engine.load(data)) == 15


def test_items_in_a_tree_with_quantities():
    text = """
        Level|Part Number|Qty|Failure Mode|α|FPMH
        1|RACK|2|||
        2|K1|3|Open|0.5|10
        |||Short|0.5|
        1|K1|1|Open|0.5|10
        1|K1|1|Short|0.5|10
    """
    assert total_rate(table(text)) == 70


@pytest.mark.parametrize(
    "text",
    [
        "Unit|Part Name|Failure Mode|α|FPMH\nA|Seal|Leak|0.6|5\nA|Seal|Burst|0.4|5\n"
        "B|Seal|Leak|0.6|5\nB|Seal|Burst|0.4|5",
        "Part Number|Ref Des|Failure Mode|α|FPMH\nRS-1|R1|Open|1|5\nRS-1|R2|Open|1|5",
        "Part Name|Failure Mode|FPMH\nProbe|Drift|5\nProbe|Drift|5",
        "Tag|Description|Failure Mode|α|FPMH\nP1|Pump|Leak|1|5\nP2|Pump|Stall|1|5",
    ],
)
def test_two_items_of_one_kind_stay_two(text):
    assert total_rate(table(text)) == 10


def test_equal_rates_without_ratios_are_asked_about_and_get_no_made_up_shares():
    text = "Item|Failure Mode|FPMH|MTTR\nK1|Open|6|1\nK1|Short|6|1"
    obj, (question,) = table(text), asked(text)
    assert total_rate(obj) == 6
    assert by_failure_mode(obj, engine.solve(obj))["mode"].tolist() == ["Open; Short"]
    for answer, rate in zip(question.answers, (12, 6), strict=True):
        answered = table(text, columns={"FPMH": answer.value})
        assert total_rate(answered) == rate and "--" not in said(answered)


def test_rows_with_ids_of_their_own_and_no_ratios_are_asked_about():
    text = "Tag|Description|Failure Mode|FPMH\nX7|Pump|Leak|5\nX9|Pump|Stall|5"
    assert total_rate(table(text)) == 10
    assert total_rate(table(text, columns={"Tag": asked(text)[0].answers[0].value})) == 5


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("K1|Open|0.5|12|1\nK1|Short|0.5|21|1", '"FPMH=mode_rate"'),
        ("K1|Open|0.5|12|1\nK1|Short|0.5|12|2", "column Qty: The rows of one item differ"),
        ("K1|Open|0.5|12|1\nK1|Short|0.5|x|1\nS2|Drift|1|3|1", "not a number"),
        ("K1|Open|0.5|12|1\nK1|Short|50%|12|1\nK2|A|1|1|1\nK3|A|1|1|1\nK4|A|?|1|1", "no share"),
    ],
)
def test_rows_that_contradict_each_other_are_refused(rows, fault):
    assert fault in refused(f"Item|Failure Mode|Mode Ratio|FPMH|Qty\n{rows}")


def test_ratios_that_do_not_add_up_leave_the_rate_whole():
    obj = table("Item|Failure Mode|α|FPMH|MTTR\nK1|Open|0.5|12|1\nK1|Short|0.2|12|1")
    modes = by_failure_mode(obj, engine.solve(obj))
    assert total_rate(obj) == 12 and "less than 1" in said(obj)
    assert modes["mode"].tolist() == ["Open", "(other modes)", "Short"]


def test_beta_weights_each_mode():
    text = "Item|Failure Mode|α|Effect probability|FPMH\nK1|Open|0.75|1|12\nK1|Short|0.25|0|12"
    obj = table(text, columns={"Effect probability": "effect_probability"})
    assert total_rate(obj) == 9 and total_rate(table(text)) == 12 and asked(text)


def test_a_weibull_beta_stays_a_shape():
    obj = table("Item|Failure Mode|Beta|Eta\nK1|Early|0.7|900")
    assert (obj.tree.lives.law[1], obj.tree.lives.shape[1]) == (Law.WEIBULL, 0.7)


def test_modes_with_laws_of_their_own_compete_and_swap_their_item():
    obj = table("Item|Failure Mode|Beta|Eta|MTTR\nP|Wear|2|1000|4\nP|Fatigue|2|2000|9")
    # The first of two Weibull lives with one shape is a Weibull life.
    one = loaded(f"id,shape,scale,replace_time\nP,2,{1000 / 1.25**0.5},5")
    assert engine.replacement_map(obj).recoverable == ("P",)
    for mode in "ab":
        both, expected = (engine.solve(each, mode=mode, horizon=5000) for each in (obj, one))
        assert both.mtbf.value == pytest.approx(expected.mtbf.value, rel=1e-3)
        assert both.mttr.value == pytest.approx(5, rel=1e-3)


def test_each_mode_loses_by_its_own_time_and_cost():
    obj = table(TIMED)
    assert engine.solve(obj).mttr.value == pytest.approx((9 * 1 + 3 * 9 + 3 * 2) / 15)
    run = engine.simulate(obj, horizon=1e7, runs=200, seed=1)
    modes = by_failure_mode(obj, run).set_index("mode")
    assert list(modes.index) == ["Short", "Open", "Drift"]
    assert modes["downtime"]["Short"] == pytest.approx(3 * modes["downtime"]["Open"])
    assert modes["cost"]["Short"] == pytest.approx(modes["cost"]["Open"] * 150 / 90)
    assert modes.filter(like="_share").sum().tolist() == pytest.approx([1, 1, 1])


@pytest.mark.parametrize("text", ["Leak = 80%; Burst = 70%", "a = b", "Leak = 0", "=; ;"])
def test_shares_that_make_no_sense_are_not_used(text):
    obj = validate(with_cells(table(TIMED).table, "failure_modes", [0, 1], [text, ""]))
    assert by_failure_mode(obj, engine.solve(obj))["mode"].tolist() == [text]


@pytest.mark.parametrize("name", ["solve", "simulate"])
def test_the_commands_write_the_ranking(name, tmp_path, capsys):
    (tmp_path / "sheet.csv").write_bytes(delimited(rows_of(TIMED)))
    out = tmp_path / "out.xlsx"
    assert command(capsys, name, tmp_path / "sheet.csv", "--runs", 50, "--out", out)[0] == 0
    assert openpyxl.load_workbook(out)["By failure mode"].max_row == 4


def test_a_sheet_is_joined_to_a_bill():
    second = read_second(Book(delimited(rows_of(TIMED)), column_named), Choices())
    obj = validate(join(loaded("id,quantity,mean_life\nK1,2,1").table, second, "id").table)
    assert total_rate(obj) == 24 and "Short = 25%" in obj.table["failure_modes"].iloc[0]


ITEMS = st.lists(
    st.tuples(st.integers(1, 900), st.lists(st.integers(1, 9), min_size=1, max_size=4)),
    min_size=1,
    max_size=4,
)


@settings(max_examples=25)
@given(ITEMS, st.booleans(), st.randoms(use_true_random=False))
def test_an_items_rate_counts_once_in_any_order(items, of_modes, random):
    rows = [
        [f"K{item}", f"m{mode}", part / sum(parts), rate * (part / sum(parts) if of_modes else 1)]
        for item, (rate, parts) in enumerate(items)
        for mode, part in enumerate(parts)
    ]
    random.shuffle(rows)
    header = ["Item", "Failure Mode", "α", "Mode rate (FPMH)" if of_modes else "FPMH"]
    obj = engine.load(delimited([header, *rows]))
    assert (obj.parts, total_rate(obj)) == (len(items), sum(rate for rate, _ in items))
