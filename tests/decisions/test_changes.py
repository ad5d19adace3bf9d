import math

import pytest

import engine
from engine.decisions import with_spare
from engine.decisions.quick_changes import scaled, with_value
from engine.decisions.service_marks import with_service, without_service
from sample_objects import SAMPLES
from tests.support import stored, written

MIXED = """
    id,parent,mean_life [years],failure_rate [FIT],scale,shape,replace_time,replace_cost
    box,,,,,,2,$100
    a,box,2,,,,30 min,10
    b,box,,500,,,1,
    c,box,,,1000,2,1,
    d,box,never,,,,1,
    e,,1,,,,1,
"""


def values(obj, array):
    return dict(zip(obj.tree.ids, array, strict=True))


def test_a_life_is_scaled_in_whatever_column_and_unit_it_stands():
    before = written(MIXED)
    after = scaled(before, "box", "life", 3)
    old, new = values(before, before.tree.lives.mean), values(after, after.tree.lives.mean)
    assert [new[i] / old[i] for i in "abce"] == pytest.approx([3, 3, 3, 1])
    assert new["d"] == old["d"]


def test_times_and_costs_are_scaled_within_the_assembly():
    after = scaled(scaled(written(MIXED), "box", "replace_time", 0.5), "box", "replace_cost", 2)
    assert after.tree.replace_time[1:].tolist() == [1, 0.25, 0.5, 0.5, 0.5, 1]
    assert after.tree.replace_cost[1:3].tolist() == [200, 20]


def test_a_value_replaces_the_column_that_says_the_same():
    after = with_value(written(MIXED), "b", "mean_life", 1234)
    assert values(after, after.tree.lives.mean)["b"] == pytest.approx(1234)


@pytest.mark.parametrize(
    ("row", "kind", "expected"),
    [
        ("part", "parallel", lambda r: 1 - (1 - r) ** 2),
        ("box", "parallel", lambda r: 1 - (1 - r) ** 2),
        ("part", "standby", lambda r: 2 * r),
        ("box", "standby", lambda r: 2 * r),
    ],
)
def test_a_spare_gives_the_textbook_reliability(row, kind, expected):
    obj = written("id,parent,mean_life,replace_time\ntop,,,\nbox,top,,\npart,box,100,1")
    alone = engine.reliability(obj, at=100).reliability
    spared = engine.reliability(with_spare(obj, row, kind), at=100).reliability
    assert spared == pytest.approx(expected(alone), rel=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        "id,quantity,structure,mean_life\npump,3,parallel,100",
        "id,parent,quantity,structure,mean_life\nhall,,,parallel,\npump,hall,3,,\nmotor,pump,,,100",
    ],
)
def test_a_cold_spare_in_a_running_reserve_is_cold(table):
    r = math.exp(-1)
    cold = engine.reliability(with_spare(written(table), "pump", "standby"), at=100)
    assert cold.unreliability == pytest.approx((1 - r) ** 2 * (1 - 2 * r), rel=1e-4)


def test_a_spare_of_the_other_kind_keeps_the_place_of_its_row():
    obj = written("id,parent,structure,fed_by,mean_life\nnet,,network,,\na,net,,,100\nb,net,,a,100")
    r = math.exp(-1)
    cold = engine.reliability(with_spare(obj, "a", "standby"), at=100)
    assert cold.reliability == pytest.approx(2 * r * r, rel=1e-4)
    trains = engine.load(SAMPLES["pumping_station"].path)
    spared = with_spare(trains, "PMP-T", "standby")
    runs = [engine.simulate(o, model="plant", precision=0.1) for o in (trains, spared)]
    assert runs[1].output.low > runs[0].output.high
    assert runs[1].yearly_cost_split["stock"] == runs[0].yearly_cost_split["stock"]


def test_a_spare_for_several_copies_keeps_as_many_required():
    tree = with_spare(written("id,quantity,mean_life\npart,3,100"), "part").tree
    assert (tree.members[-1], tree.required[-1]) == (4, 3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda obj: scaled(obj, "1111", "life", 2), 'Did you mean "111"'),
        (lambda obj: scaled(obj, "111", "life", 0), "factor"),
        (lambda obj: scaled(obj, "111", "replace_cost", 2), "no replacement cost"),
        (lambda obj: with_service(obj, "1", " "), "blank"),
        (lambda obj: with_service(obj, "1", "annual", time="soon"), "service_time"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(change, words):
    with pytest.raises(engine.InputError, match=words):
        change(stored("hierarchy"))


def test_service_is_marked_and_cleared_by_assembly():
    obj = with_service(written(MIXED), "box", "annual", "parts", time="30 min", cost="7")
    obj = with_service(obj, "box", "monthly")
    kinds = {obj.tree.ids[row]: found for row, found in obj.tree.service.items()}
    assert kinds == {"a": ("annual",), "b": ("annual",), "c": ("annual", "monthly")}
    assert values(obj, obj.tree.service_time)["c"] == 0.5
    assert values(obj, obj.tree.service_cost)["a"] == 7
    assert list(without_service(obj, "c").tree.service.values()) == [("annual",)] * 2
