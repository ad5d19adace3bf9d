import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.model.replacement import replaced_units
from tests.support import OBJECTS, command, command_json, stored, written

PUBLISHED = {
    "111": "11", "112": "112", "113": "11", "121": "12", "122": "12", "123": "12", "124": "12",
    "13": "1", "2": "2", "3": "3",
}  # fmt: skip


def test_the_published_map():
    result = engine.replacement_map(stored("hierarchy"))
    assert result.mapping == PUBLISHED
    assert set(result.recoverable) == {"1", "2", "3", "11", "12", "112"}
    assert result.by_part.set_index("part")["time_saved"]["13"] == 8


def test_the_commands(capsys):
    path = OBJECTS / "hierarchy.csv"
    assert command_json(capsys, "map", path)["mapping"] == PUBLISHED
    assert command_json(capsys, "check", path) == {
        "rows": 14,
        "parts": 10,
        "warnings": [],
        "questions": [],
    }


def test_bad_input_exits_with_2_and_names_row_and_column(capsys, tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text("id,mean_life,replace_time\nA,10,soon\nB,-1,1\n")
    code, out, err = command(capsys, "check", path)
    assert (code, out) == (2, "")
    assert "Row 2 (A), column replace_time" in err
    assert "Row 3 (B), column mean_life" in err


ROW = st.tuples(
    st.integers(0, 100), st.sampled_from(["", 1, 2, 3]), st.integers(1, 3), st.booleans()
)


@given(st.lists(ROW, min_size=1, max_size=15), st.sampled_from(["time", "cost"]))
def test_one_pass_equals_a_search_of_every_path(rows, rule):
    rows = [(None, 3, 3, True)] + [(above % i, *rest) for i, (above, *rest) in enumerate(rows, 1)]
    parents = {row[0] for row in rows}
    lines = ["id,parent,replace_time,replace_cost,replaceable,mean_life"] + [
        f"r{i},{'' if above is None else f'r{above}'},{time},{cost},{'yes' if free else 'no'},"
        + ("" if i in parents else "100")
        for i, (above, time, cost, free) in enumerate(rows)
    ]

    def price(i):
        return (rows[i][2], rows[i][1]) if rule == "cost" else rows[i][1]

    expected = {}
    for part in set(range(len(rows))) - parents:
        path = [part]
        while path[-1]:
            path.append(rows[path[-1]][0])
        expected[f"r{part}"] = f"r{min((i for i in path if rows[i][1] and rows[i][3]), key=price)}"
    assert engine.replacement_map(written("\n".join(lines)), rule).mapping == expected


def test_a_part_that_cannot_be_swapped_is_named():
    obj = written("id,mean_life,replace_time,replaceable\nA,10,1,\nB,10,1,no")
    with pytest.raises(engine.InputError, match=r"Row 3 \(B\), column replace_time"):
        engine.replacement_map(obj)
    assert replaced_units(obj.tree, "b")[0].tolist()[1:] == [1, 2]


def test_mode_b_falls_to_the_nearest_timed_assembly_with_a_warning():
    obj = written("id,parent,mean_life,replace_time\ntop,,,1\nblock,top,,5\npart,block,10,")
    unit, warnings = replaced_units(obj.tree, "b")
    assert obj.tree.ids[unit[-1]] == "block"
    assert "part" in warnings[0]


PUMP = "id,parent,mean_life,replace_time,stock,lead_time\npump,,,4,{}\nring,pump,9000,10,{}"


@pytest.mark.parametrize(
    ("pump", "ring", "unit"),
    [
        ("0,12 weeks", "1,2 weeks", "ring"),
        ("1,12 weeks", "1,2 weeks", "pump"),
        ("0,12 weeks", "0,2 weeks", "ring"),
        ("0,12 weeks", ",0", "ring"),
        ("0,12 weeks", ",", "pump"),
        ("0,2", "1,2 weeks", "pump"),
        (",", "1,2 weeks", "pump"),
    ],
)
def test_the_soonest_unit_counts_the_wait_for_one_that_is_not_stocked(pump, ring, unit):
    obj = written(PUMP.format(pump, ring))
    assert engine.replacement_map(obj, "soonest").mapping == {"ring": unit}
    assert engine.replacement_map(obj, "time").mapping == {"ring": "pump"}
    warnings = engine.simulate(obj, model="plant", runs=2).warnings
    assert ("rule soonest" in " ".join(warnings)) == (unit == "ring")


def test_a_stock_that_runs_out_beside_one_that_does_not_is_warned_of():
    obj = written(PUMP.format("1,26 weeks", "2,1 week"))
    (warning,) = engine.simulate(obj, model="plant", rule="soonest", runs=50).warnings
    assert "often runs out" in warning
