"""The plant model's columns, and files that had other things under those headers."""

import json

import pytest

import engine
from dashboard.visit.workspace import workspace_of
from engine.decisions import Study, read_study
from tests.support import ROOT, stored, written

VERSION_1 = ROOT / "tests" / "formats" / "version_1"


def refusal(obj):
    with pytest.raises(engine.InputError) as caught:
        engine.simulate(obj, model="plant", runs=2)
    return str(caught.value)


def test_the_usual_headers_are_read():
    obj = written("""
        Tag;MTBF (years);MTTR;Spares held;Delivery time (weeks);Spares pool;Age, years;Repair CV
        seal;2;4;3;6;seals;1,5;0,5
        other seal;2;4;;;seals;;
    """)
    plant = obj.tree.plant
    assert (plant.stock[1:].tolist(), plant.lead_time[1:].tolist()) == ([3, 3], [1008, 1008])
    assert (plant.age[1], plant.replace_cv[1], plant.shelf[2]) == (1.5 * 8760, 0.5, 1)


def test_a_row_has_the_age_of_the_nearest_that_gives_one():
    obj = written("id,parent,mean_life,age\ntop,,,100\na,top,9,\nb,top,9,0")
    assert obj.tree.plant.age.tolist() == [100, 100, 0]


@pytest.mark.parametrize(("header", "unit"), [("Age", "years"), ("Lead Time", "days")])
def test_a_small_time_with_no_unit_is_doubted(header, unit):
    warnings = written(f"id,mean_life,{header}\np,1000,8").warnings
    assert any("Which unit" in line and f"[{unit}]" in line for line in warnings)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Stock", "yes"),
        ("stock", "1.5"),
        ("Stock", '"1,500"'),
        ("Lead time (km)", "3"),
        ("Age", "new"),
        ("Capacity", "250 kW"),
        ("renew_every", "as needed"),
        ("Swap", "yes"),
    ],
)
def test_other_things_under_our_headers_stop_only_the_plant_model(header, cell):
    plain = "id,mean_life,replace_time{}\npump,1000,2{}"
    obj = written(plain.format(f",{header}", f",{cell}"))
    assert engine.solve(obj).mtbf == engine.solve(written(plain.format("", ""))).mtbf
    assert header.split()[0].casefold() in " ".join(obj.warnings).casefold()
    assert header.split()[0].casefold() in refusal(obj).casefold()
    data = plain.format(f",{header}", f",{cell}").encode()
    assert engine.simulate(engine.load(data, columns={header: "unused"}), model="plant", runs=2)


def test_rows_on_one_shelf_must_agree():
    obj = written("id,mean_life,replace_time,stock,shelf\na,9,1,1,s\nb,9,1,2,s")
    assert 'Row 3 (b), column stock: This differs from "a"' in refusal(obj)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
def test_the_columns_survive_saving(kind, tmp_path):
    engine.save(stored("plant/yard"), tmp_path / f"yard.{kind}")
    assert engine.load(tmp_path / f"yard.{kind}").table.equals(stored("plant/yard").table)


def test_a_study_of_version_1_keeps_its_model_and_its_own_columns():
    document = json.loads((VERSION_1 / "study.json").read_bytes())
    for table in (document["object"], document["scenarios"][0]["object"]):
        table["columns"] += ["stock", "lead_time [days]", "Capacity", "stock (not used)"]
        table["rows"] = [[*row, "0", "30", "5 kW", "x"] for row in table["rows"]]
    document["inputs"] |= {"model": "plant", "downtime_cost": 5}
    data = json.dumps(document).encode()

    # Through the dashboard and a save as version 2, and straight from the file.
    again = read_study(workspace_of(read_study(data)).to_study().to_bytes())
    assert again.settings == read_study((VERSION_1 / "study.json").read_bytes()).settings
    assert again.settings.model == again.scenarios[0].settings.model == "published"
    for obj in (engine.load(again.table), again.scenarios[0].obj, engine.load(data)):
        assert obj.tree.plant.filled == ()
        assert obj.table.iloc[0, -4:].tolist() == ["0", "30", "5 kW", "x"]


def test_a_plant_study_reopens_as_one():
    settings = engine.Settings(model="plant", crews=1, currency="€", ageing_while_down=True)
    saved = Study("Yard", stored("plant/yard").table, settings).to_bytes()
    assert workspace_of(read_study(saved)).to_study().settings == settings
