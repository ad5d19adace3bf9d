import pandas as pd
import pytest

import engine
from tests.tables.files import delimited, lives, loaded, refusal, said


def one_part(header, cell, separator=";", **options):
    return engine.load(delimited([["id", header], ["p", cell]], separator), **options)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("mean_life", "250 000"), ("MTBF", "250,000.0"), ("MTTF Hr", "2,5E+05"),
        ("MTTF_hours", "250000"), ("Mean Life (days)", "10416.66667"), ("meanLife", "15000000 min"),
        ("Mean time between failures (MTBF), years", "28,53881279"), ("MTBF, тыс. ч", "250"),
        ("Failure rate (per million hours)", "4"), ("failure_rate [FIT]", "4,000.0"),
        ("FIT", "4 000"), ("FPMH", "4"), ("Failures per million hours", "4"), ("lambda", "4E-06"),
        ("λ, 10⁻⁶ 1/ч", "4"), ("λ·10^6, ч⁻¹", "4"), ("Failure Rate (/1e6 h)", "4"),
        ("Failure rate (x10-6/h)", "4"), ("failure_rate_per_year", "0.03504"),
        ("Failure rate, %/1000 h", "0,4"), ("Failure rate (f/10^9 hrs)", "4000"),
        ("Failure rate", "4000 FIT"), ("Failure rate", "4 per million hours"),
        ("Failure rate", "4×10^-6"), ("failure_rate [per 1,000,000 hours]", "4"),
        ("Интенсивность отказов, 1/год", "0,03504"), ("Інтенсивність відмов, 1/год", "4E-6"),
        ("Напрацювання на відмову", "250000 год"), ("MTBF (predicted)", "２５００００"),
    ],
)  # fmt: skip
def test_these_are_all_the_same_part(header, cell):
    assert lives(one_part(header, cell)) == {"p": pytest.approx(250_000)}


@pytest.mark.parametrize("header", ["MTBF (cycles)", "MTBF, km", "mean_life [m]", "MTBF, год"])
def test_an_unknown_or_ambiguous_unit_is_refused(header):
    assert "unit" in str(refusal(delimited([["id", header], ["p", "5"]], ";")))


def test_weibull_symbols():
    obj = loaded("Item,beta,eta (days)\np,1,10")
    assert (obj.tree.lives.shape[1], lives(obj)["p"]) == (1, pytest.approx(240))


def test_money_percentages_counts_and_clock_times():
    tree = loaded("""
        id,Qty,mean_life,Unit cost,efficiency,replace_probability (%),MTTR
        a,3.0,100,"$2,000.00",80%,25,1:30
        b,2 pcs,100,$15,0.5,,30 min
    """).tree
    assert tree.quantity[1:].tolist() == [3, 2]
    assert tree.replace_cost[1:].tolist() == [2000, 15]
    assert tree.efficiency[1:].tolist() == [0.8, 0.5]
    assert tree.replace_probability[1] == 0.25
    assert tree.replace_time[1:].tolist() == [1.5, 0.5]


def test_blank_words_are_not_blank_as_ids():
    obj = loaded("id,parent,mean_life,cv\nNA,-,NA,-\nNone,NA,5,None\n007,NA,6,n/a\n1.10,NA,7,")
    assert lives(obj) == {"None": 5, "007": 6, "1.10": 7}
    assert obj.tree.ids[0] == "NA"


def test_none_as_a_law():
    obj = loaded("id,law,mean_life\na,None,100\nb,None,\nc,none,")
    assert lives(obj) == {"a": 100, "b": float("inf"), "c": float("inf")}
    assert "Row 3" in said(obj)


@pytest.mark.parametrize(
    ("cell", "other", "hours"),
    [("1,500", "0,8", 1.5), ("1,500", "0.8", 1500), ("1.500", "0,8", 1500), ("1.500", "0.8", 1.5)],
)
def test_the_rest_of_the_file_decides_a_doubtful_number(cell, other, hours):
    obj = loaded(f"id;mean_life;cv\np;{cell};{other}")
    assert lives(obj) == {"p": hours}
    assert (cell in said(obj)) == ((cell, other) != ("1.500", "0.8"))


def test_a_column_that_we_do_not_use_can_decide_too():
    assert lives(loaded("id;mean_life;Mass\np;1,500;0,25")) == {"p": 1.5}


@pytest.mark.parametrize(
    "text", ["id;MTBF\np;1,500", "id;MTBF\np;1.500", 'id,MTBF,cv,MTTR\np,"1,500",0.8,"0,5"']
)
def test_otherwise_a_doubtful_number_is_asked_about(text):
    problem = refusal(text).problems[0]
    assert (problem.row, problem.column) == (2, "MTBF")
    assert "1500 or 1.5" in problem.message
    answers = {lives(loaded(text, decimal=mark))["p"] for mark in ("point", "comma")}
    assert answers == {1.5, 1500}


def test_a_stray_comma_does_not_shift_cells_silently():
    error = refusal("id,mean_life,cv,replace_time\na,100,0.5,1\nb,100,1,5,2\nc,100,1,5,")
    assert [problem.row for problem in error.problems] == [3, 4]


def test_an_unclosed_quote_does_not_swallow_rows():
    assert refusal('id,mean_life,name\na,1,x\nb,2,"3 inch\nc,3,y').problems[0].row == 3
    assert loaded('id,mean_life,name\na,1,pipe 3" long\nb,2,"big" valve').rows == 2


def test_every_guess_is_a_warning_and_a_clean_file_has_none():
    assert loaded("ID;Mean Life [years];cv\np;5;0,8").warnings == ()
    warnings = said(loaded("Отчёт\nItem;MTBF;Поставщик\np;5;Завод\nИтого;5;", "cp1251"))
    for guess in ("Windows-1251", "Row 2", '"MTBF" as mean_life', "hours", "Итого", "Поставщик"):
        assert guess in warnings


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Насос", "cp1251"), ("Її вузол", "cp1251"), ("Größe à Öl", "cp1252"), ("Ø 10 × 2", "cp1252")],
)
def test_code_pages(name, encoding):
    assert loaded(f"id,name,mean_life\np,{name},5", encoding).tree.names[1] == name


def test_two_different_columns_of_one_meaning_need_a_choice():
    text = "id,MTBF,MTBF\np,100,200"
    assert '"MTBF" and "MTBF (2)"' in str(refusal(text))
    assert lives(loaded(text, columns={"MTBF (2)": "mean_life"})) == {"p": 200}
    assert '--column "MTBF=mean_life"' in said(loaded("id,MTBF,MTTF\np,100,200"))


def test_a_column_of_units():
    assert lives(loaded("id,MTBF,Unit\na,2,years\nb,5,h\nc,1 d,h")) == {"a": 17520, "b": 5, "c": 24}


def test_a_given_column_keeps_the_unit_in_its_header():
    assert lives(one_part("Uptime days", "2", columns={"uptime DAYS": "mean_life"})) == {"p": 48}
    assert lives(one_part("Uptime days", "2", columns={"Uptime days": "mean_life [h]"})) == {"p": 2}


def test_mistakes_in_options_name_the_nearest():
    text = "id,Rate\np,1"
    assert 'mean "Rate"' in str(refusal(text, columns={"Rte": "failure_rate"}))
    assert 'mean "failure_rate"' in str(refusal(text, columns={"Rate": "failure_rat"}))
    assert 'mean "mean_life"' in str(refusal(text, defaults={"mean_lif": 1}))
    assert "not a number" in str(refusal(text, defaults={"mean_life": "long"}))
    assert "point, comma" in str(refusal(text, decimal="dot"))


def test_a_large_rate_without_a_unit_is_pointed_out():
    assert "life of 0.25 h" in said(loaded("id,Failure Rate\np,4"))
    assert loaded("id,Failure Rate\np,4e-6\nq,4 FIT").warnings == ()


def test_a_misspelt_header_is_pointed_out():
    assert '"quantiy=quantity"' in said(loaded("id,quantiy,mean_life\np,4,100"))


def test_a_vague_header_counts_only_where_its_cells_fit():
    obj = loaded("id,mean_life,Cost,Level,Assembly\np,5,high,High,Left wing")
    assert list(obj.table) == ["id", "mean_life", "Cost", "Level", "Assembly"]


def test_service_kinds_in_another_case_are_one_kind():
    obj = loaded('id,mean_life,service\na,1,annual\nb,1,"Annual., weekly"\nc,1,annual')
    assert obj.tree.service[2] == ("annual", "weekly")


def test_two_currencies_get_a_warning():
    assert "without conversion" in said(loaded("id,mean_life,replace_cost\na,1,$5\nb,1,€5"))


def test_defaults_fill_only_what_is_missing():
    text = """
        id,parent,mean_life [years],failure_rate,shape,law
        top,,,,,
        blank,top,,,,
        zero,top,0,,,
        rated,top,,0.01,2,
        sure,top,,0,,
        wire,top,,,,none
    """
    assert [p.id for p in refusal(text).problems if p.row] == ["blank", "zero"]
    obj = loaded(text, defaults={"mean_life": 500, "cv": "50%", "replace_time [min]": 30})
    never = float("inf")
    assert lives(obj) == {"blank": 500, "zero": 500, "rated": 100, "sure": never, "wire": never}
    assert obj.table["cv"].tolist() == ["", "50%", "50%", "", "", ""]
    assert obj.tree.replace_time[1:].tolist() == [0.5] * 5
    assert lives(loaded(text, defaults={"mean_life": "never"}))["zero"] == never


def test_a_frame_with_numbers_and_missing_values():
    frame = pd.DataFrame({"id": [1, 2, 3], "parent": [None, 1, 1], "MTBF": [None, 1.234, 5e6]})
    assert lives(engine.load(frame)) == {"2": 1.234, "3": 5e6}
    assert lives(engine.load(frame.set_index("id"))) == {"2": 1.234, "3": 5e6}


def test_a_json_list_of_rows():
    obj = engine.load(b'[{"id": "top"}, {"id": 1.10, "parent": "top", "MTBF": 1.500}]')
    assert lives(obj) == {"1.10": 1.5}
