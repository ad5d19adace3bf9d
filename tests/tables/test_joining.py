import pytest

import engine
from engine.tables.files.sources import Book
from engine.tables.joining import join, likeliest_key, read_second
from engine.tables.reading import Choices, read
from engine.tables.recognition.defaults import fill_defaults, gaps
from engine.tables.recognition.wordings import column_named
from tests.tables.files import lives

BOM = "Level,Part Number,Qty\n0,TOP,1\n1,PCB,2\n2,R-1,4\n2,U-1,1\n1,R-1,1\n1,X-9,1"


def table_of(text):
    return read(Book(text.encode(), column_named), Choices()).table


def joined(first, second, **options):
    table, reading = table_of(first), read_second(Book(second.encode(), column_named), Choices())
    return join(table, reading, likeliest_key(table, reading), **options)


def test_rates_go_to_every_row_with_the_part_number():
    result = joined(BOM, "P/N;FIT;Qty;MTTR\nr-1;2,5;99;\nU-1;400;99;\nPCB;410;99;2\nZ-0;oops;1;")
    obj = engine.load(result.table, defaults={"mean_life": "never"})
    assert lives(obj) == pytest.approx(
        {"R-1": 4e8, "U-1": 2.5e6, "R-1 #2": 4e8, "X-9": float("inf")}
    )
    assert obj.parts == 12 and obj.tree.replace_time[1] == 2
    assert result.unmatched.to_numpy().tolist() == [
        ["Object", 7, "X-9"],
        ["Second table", 5, "Z-0"],
    ]
    assert result.matched == 4 and "1 assembly" in result.notes[0]


@pytest.mark.parametrize(("overwrite", "hours"), [(True, 1e6), (False, 100)])
def test_a_life_is_replaced_or_kept_as_a_whole_and_in_its_own_unit(overwrite, hours):
    first = "id,mean_life,failure_rate [1/year]\na,100,\nb,0,"
    result = joined(first, "id,FPMH\na,1\nb,2", overwrite=overwrite)
    assert lives(engine.load(result.table)) == pytest.approx({"a": hours, "b": 5e5})
    assert "1 row" in result.notes[0]


def test_a_life_of_zero_replaces_nothing():
    assert lives(engine.load(joined("id,mean_life\na,100", "id,MTBF\na,0.0").table)) == {"a": 100}


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("Item,FIT\nR-1,2\nR-1,3", "different values"), ("Item,FIT\nR-1,-2", "out of range"),
        ("Item;MTBF\nR-1;1,500", "two ways"), ("Item,Mass\nR-1,2", "no life"),
        ("MTBF,MTTR\n1,2", "part numbers"), ("Item,MTBF (km)\nR-1,2", "unit"),
    ],
)  # fmt: skip
def test_a_doubtful_second_table_is_refused(second, cause):
    with pytest.raises(engine.InputError, match=cause):
        joined(BOM, second)


def test_bulk_filling_leaves_parts_that_are_swapped_with_their_assembly():
    table = table_of("id,parent,replace_time,p0\nboard,,2,\nchip,board,,\nfan,,,\nseal,,,0.9")
    assert {name: flags.tolist() for name, flags in gaps(table).items()} == {
        "mean_life": [False, True, True, False],
        "replace_time": [False, False, True, False],
    }
    filled, _ = fill_defaults(table, {"replace_time": "30 min", "mean_life": 9}, needed_only=True)
    assert filled["replace_time"].tolist() == ["2", "", "30 min", ""]
    assert not any(flags.any() for flags in gaps(filled).values())
