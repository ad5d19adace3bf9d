"""Every part of a file at once, and the way from there into the object."""

import numpy as np
import pytest

import engine
from engine.model import Law
from tests.field_data import plant
from tests.support import command, written

MORE = {"W1-V1": [(10, 1), (500, 1)], "W9-X": [(10, 1), (50, 1)], "W1": [(5, 1), (9, 1)]}


@pytest.fixture(scope="module")
def result():
    return engine.fit(plant.log(plant.HISTORIES | MORE), obj=engine.load(plant.OBJECT))


def by_id(obj, values):
    return dict(zip(obj.tree.ids, values.tolist(), strict=True))


def test_assets_of_one_part_number_are_fitted_together(result):
    pumps = next(part for part in result.parts if part.part == "PX-40")
    lives = [life for asset in ("W1-P1", "W1-P2") for life, _ in plant.HISTORIES[asset][1:]]
    running = plant.AGES["W1-P1"], plant.AGES["W1-P2"]
    alone = engine.fit("\n".join(["time", *map(str, lives), *(f"{h}+" for h in running)]).encode())
    assert pumps.fits[0].law == alone.fits[0].law
    assert pumps.fits[0].mean_life.value == pytest.approx(alone.fits[0].mean_life.value)
    assert (pumps.repairs, pumps.replace_time) == (9, pytest.approx(4))
    assert pumps.replace_cv == pytest.approx(2**0.5 / 4)
    assert result.tables()["Parts"]["part"].tolist() == ["PX-40", "FN-9", "VL-2", "W9-X", "W1"]


def test_each_row_gets_its_law_its_repair_and_its_own_age(result):
    obj, best = result.obj, result.parts[0].fits[0]
    lives, row = obj.tree.lives, obj.tree.ids.index("W1-P3")
    assert Law(lives.law[row]).name.lower() == best.law
    hours = np.array([1000.0, 2500.0])
    assert 1 - lives.survival(hours)[row] == pytest.approx(best.failed_by(hours), rel=2e-3)
    assert by_id(obj, obj.tree.replace_time)["W1-P3"] == pytest.approx(4)
    assert by_id(obj, obj.tree.plant.replace_cv)["W1-P1"] == pytest.approx(0.354)
    ages = {name: age for name, age in by_id(obj, obj.tree.plant.age).items() if age >= 0}
    assert ages == pytest.approx(plant.AGES)


def test_what_is_not_applied_is_named_and_stays_as_it_was(result):
    warnings = "\n".join(result.warnings)
    for reason in (
        'too few to trust: "VL-2".', 'or name: "W9-X"', 'through its parts: "W1"',
        'present age of "W1-P3"', '1 part of the object: "W1-T1"',
    ):  # fmt: skip
        assert reason in warnings
    assert result.obj.table.iloc[5:]["mean_life [years]"].tolist() == ["1", "1"]


def test_a_component_has_the_age_that_it_has_in_its_own_asset():
    obj = written("""
        id,parent,name,mean_life
        A,,,
        B,,,
        a1,A,Seal,1
        b1,B,Seal,1
        a2,A,Motor,1
    """)
    days = [
        ("A", "seal", 1),
        ("A", "seal", 4),
        ("A", "seal", 9),
        ("B", "seal", 2),
        ("B", "seal", 8),
    ]
    rows = [f"{a},{c},2024-01-{d:02}" for a, c, d in [*days, ("A", "motor", 11)]]
    fitted = engine.fit("\n".join(["asset,component,date", *rows]).encode(), obj=obj).obj
    assert fitted.table["age"].tolist() == ["", "", "48", "72", ""]


@pytest.mark.parametrize(("quantity", "age"), [(2, 70), (3, None)])
def test_running_units_give_an_age_only_if_they_are_the_objects_own(quantity, age):
    obj = written(f"id,quantity,failure_rate\nfan,{quantity},0.1")
    result = engine.fit(b"part,time\nFAN,100\nFAN,60+\nFAN,80+", obj=obj)
    assert by_id(result.obj, result.obj.tree.lives.mean)["fan"] == pytest.approx(240)
    assert by_id(result.obj, np.nan_to_num(result.obj.tree.plant.age))["fan"] == (age or 0)


def test_what_the_assets_are_made_of_does_not_group_them():
    obj = written("id,Material,mean_life\nW1-P1,steel,1\nW1-P2,steel,1\nW1-F1,steel,1")
    assert [part.part for part in engine.fit(plant.log(), obj=obj).parts] == list(plant.HISTORIES)


def test_a_life_that_no_object_accepts_is_not_applied():
    data = (
        b"part,time,count\nfan,30,1\nfan,400,1\nfan,2500,1\nfan,9000,1\nfan,20000,1\nfan,6e4+,3e4"
    )
    result = engine.fit(data, obj=written("id,mean_life\nfan,5"))
    assert result.obj.table["mean_life"].tolist() == ["5"] and "beyond what" in str(result.warnings)


def test_a_part_without_failures_has_only_a_bound():
    parts = engine.fit(b"part,time\na,5\na,6\nb,1000+\nb,1996+").tables()["Parts"]
    assert parts["low"][1] == pytest.approx(1000, abs=0.1) and np.isnan(parts["mean_life"][1])


def test_the_command_gives_lives_to_an_object_that_has_none(capsys, tmp_path):
    log, bare, out = (tmp_path / name for name in ("log.csv", "bare.csv", "plant.xlsx"))
    log.write_bytes(plant.log())
    bare.write_bytes(b"id,Model\nW1-P1,PX-40\nW1-P2,PX-40\nW1-F1,FN-9")
    code, printed, _ = command(capsys, "fit", log, "--object", bare, "--out-object", out)
    assert code == 0 and "each of 2 parts" in printed and "apply to 3 rows" in printed
    obj = engine.load(out)
    assert by_id(obj, obj.tree.plant.age)["W1-F1"] == plant.AGES["W1-F1"]
    code, _, err = command(capsys, "fit", log, "--out-object", out)
    assert code == 2 and "--object" in err


def test_more_records_narrow_the_answer():
    obj, widths = written("id,mean_life,replace_time,life_factor\nP,1000,4,3"), []
    for failures in (10, 160):
        lives = -1000 * np.log((np.arange(failures) + 0.5) / failures)
        found = engine.fit("\n".join(["part,time", *(f"P,{t}" for t in lives)]).encode(), obj=obj)
        factor = found.obj.tree.life_factor[-1]
        assert np.log(factor) == pytest.approx(1.645 / failures**0.5, rel=0.06)
        ends = engine.solve(found.obj).ranges["failures_per_year"]
        widths.append(np.log(ends.high / ends.low))
    assert widths[1] == pytest.approx(widths[0] / 4, rel=0.1)
