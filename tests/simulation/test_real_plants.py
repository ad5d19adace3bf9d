"""Supplies, partial effects, fleets, switching back and working hours, against known answers."""

import pytest
from distributed import LocalCluster

import engine
from tests.simulation.samples import assert_near, on_general_kernel, standard_error
from tests.support import stored, written

LONG_RUN = {"horizon": "40y", "start_age": "1y", "runs": 400}
ONE_PART = "id,mean_life,replace_time\np,{},{}"
TWO_SHIFTS, DAYS = "Mon-Fri 06-22", "Mon-Fri 07-16"


def plant(obj, **options):
    obj = stored(f"plant/{obj}") if isinstance(obj, str) else obj
    return engine.simulate(obj, model="plant", **options)


def trucks(count, **cells):
    table = stored("plant/trucks").table.assign(quantity=["", str(count), "10"])
    return engine.load(table.assign(**cells))


def assert_alike(first, second, names=("failures_per_year", "downtime_per_year", "cost_rate")):
    for name in names:
        other = getattr(second, name)
        assert_near(getattr(first, name), other.value, standard_error(other))


def test_three_loads_on_two_supplies():
    result = plant("three_loads", ageing_while_down=True, **LONG_RUN)
    assert_near(result.downtime_per_year, 8760 * 4.96942e-4)


def test_the_loss_goes_to_the_supply_and_not_to_its_load():
    obj = written("id,mean_life,replace_time,needs,when_down\nair,1000,10,,1\npress,never,1,air,")
    result = plant(obj, **LONG_RUN)
    assert_near(result.availability, 1000 / 1010)
    assert result.by_row["id"].tolist() == ["air"] and result.warnings == ()


def test_a_part_that_leaves_most_of_the_output():
    result = plant(written("id,mean_life,replace_time,when_down\np,1000,100,60%"), **LONG_RUN)
    assert result.failures == 0
    assert plant(written("id,mean_life,replace_time,when_down\np,1000,12,60%")).converged
    assert_near(result.output, 0.963636)


def test_partial_losses_add_up():
    obj = written("id,quantity,mean_life,replace_time,when_down\nfan,4,100,100,75%")
    assert_near(plant(obj, start_age=2000, runs=200).output, 0.5)


@pytest.mark.parametrize("count", [1, 10, 30])
def test_each_truck_runs_on_its_own(count):
    result = plant(trucks(count), horizon="2y", runs=200)
    assert_near(result.availability, 1 / 1.2)
    assert_near(result.output, 1 / 1.2)
    assert_near(result.failures_per_year, 73.0)
    assert result.flow["rate"].mean() * 8760 == pytest.approx(result.failures_per_year.value)


def test_each_truck_gets_its_renewals_whatever_their_number():
    cells = {"renew_every": ["", "500", ""], "renew_time": ["", "8", ""]}

    def renewals(obj):
        result = plant(obj, horizon="2y", runs=100)
        return result.by_row.set_index("id")["services"]["truck"], " ".join(result.warnings)

    (one, _), (thirty, warnings) = renewals(trucks(1, **cells)), renewals(trucks(30, **cells))
    assert thirty / 30 == pytest.approx(one, rel=0.01) and not warnings
    starved, warnings = renewals(trucks(30, **cells, structure=["parallel", "", ""]))
    assert starved < 0.8 * thirty and "structure fleet" in warnings


def test_a_fleet_of_one_is_the_machine_by_itself():
    table = stored("plant/yard").table
    fleet = {"id": "fleet", "structure": "fleet"}
    table.loc[0] = dict.fromkeys(table.columns, "") | fleet
    alone = stored("plant/yard")
    options = {"crews": 1, "strategy": "scheduled", "schedule": {"annual": 4000}, "runs": 4000}
    in_fleet = engine.load(table.assign(parent=["fleet", *table["parent"][1:]]))
    assert_alike(plant(in_fleet, **options), plant(alone, **options))


def test_a_fleet_with_machines_to_spare_loses_hours_but_little_output():
    obj = written("id,quantity,structure,required,mean_life,replace_time\np,3,fleet,2,90,10")
    result = plant(obj, horizon="1y", start_age=500, runs=300, downtime_cost=1)
    assert_near(result.availability, 0.9)
    assert_near(result.output, 1 - 3 * 0.9 * 0.01 / 2 - 0.001)
    total = result.by_row["total_cost_per_year"].sum()
    assert total == pytest.approx(result.total_cost_per_year.value)


def test_the_mains_take_over_again():
    result = plant("mains_diesel", horizon="1000y", runs=2000)
    assert_near(result.downtime_per_year, 8760 * 3.3065e-6)
    diesel = result.by_row.set_index("id")["part_failures"]["diesel"] / 1000
    assert diesel == pytest.approx(0.002552, abs=4 * (0.002552 / 2e6) ** 0.5)
    blank = engine.load(stored("plant/mains_diesel").table.assign(switch_back=""))
    assert "goes on running" in " ".join(plant(blank, runs=2).warnings)


@pytest.mark.parametrize(("on_call", "mttr"), [(False, 7.5), (True, 3)])
def test_a_crew_that_works_days(on_call, mttr):
    obj = written(ONE_PART.format(2000, 3))
    result = plant(obj, crew_hours="daily 07-19", on_call=on_call, **LONG_RUN)
    assert_near(result.mttr, mttr, 1e-4)
    work = result.why_down.set_index("cause")["share"]["work"]
    assert work == pytest.approx(3 / mttr, rel=0.02)


def test_only_the_rest_of_the_shift_is_lost():
    result = plant(written(ONE_PART.format(500, 8)), running_hours="Mon-Fri 08-16", **LONG_RUN)
    assert_near(result.availability, 0.9921, 5e-5)
    assert_near(result.failures_per_year, 4.14, 0.005)
    assert_near(result.downtime_per_year, 16.5, 0.05)


@pytest.mark.parametrize(
    ("options", "figures"),
    [
        ({"crews": 1}, [(0.667, 0.007), (15.84, 0.09), (3.043, 0.008), (0.98587, 6e-5)]),
        (
            {"crews": 1, "running_hours": TWO_SHIFTS, "crew_hours": DAYS},
            [(0.307, 0.005), (8.66, 0.07), (1.402, 0.006), (0.99057, 7e-5)],
        ),
        (
            {"crew_hours": DAYS, "on_call": True},
            [(0.736, 0.008), (15.95, 0.10), (3.027, 0.010), (0.98411, 1e-4)],
        ),
    ],
)
def test_the_chilled_water_plant(options, figures):
    result = plant("chilled_water", horizon=43_800, downtime_cost=200, runs=20_000, **options)
    names = ("failures_per_year", "downtime_per_year", "cost_rate", "output")
    for name, (value, error) in zip(names, figures, strict=True):
        assert_near(getattr(result, name), value, error)


@pytest.mark.parametrize("name", ["chilled_water", "trucks"])
def test_threads_and_dask_give_the_same_figures(name):
    options = {"running_hours": TWO_SHIFTS, "crew_hours": DAYS, "on_call": True, "crews": 3}
    options |= {"runs": 250, "horizon": "1y"}
    alone = plant(name, workers=1, **options).summary()
    assert alone.equals(plant(name, workers=3, **options).summary())
    local = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", protocol="tcp", **local) as cluster:
        assert alone.equals(plant(name, scheduler=cluster.scheduler_address, **options).summary())


def test_hours_that_are_always_change_nothing():
    always = {"running_hours": "24/7", "crew_hours": "daily 00-24"}
    assert plant("yard", runs=300, **always).summary().equals(plant("yard", runs=300).summary())


def test_rare_losses_are_foreseen_rightly_in_working_hours():
    obj = written("id,mean_life,replace_time,lead_time\nbelt,500,1,\ngearbox,3e5,20,800")
    options = {"running_hours": TWO_SHIFTS, "crew_hours": DAYS, "runs": 20_000, "horizon": "5y"}
    settings = engine.Settings(model="plant", **options)
    foreseen, played = engine.simulate(obj, settings), on_general_kernel(obj, settings)
    assert_alike(foreseen, played)
    assert standard_error(foreseen.downtime_per_year) < standard_error(played.downtime_per_year)


def test_a_trip_is_no_safer_for_being_wanted_less_often():
    always = engine.solve(stored("plant/voting_sensors"), model="plant").utilization
    shifts = plant("voting_sensors", running_hours="Mon-Fri 08-16", runs=200_000).utilization
    assert_near(shifts, always.value)


def test_planned_work_waits_for_idle_hours():
    obj = written("""
        id,mean_life,cv,replace_time,renew_every,renew_time,service,service_time
        knife,1e6,0.1,9,300,6,,
        belt,1e6,0.1,9,,,weekly,2
    """)
    options = {"running_hours": TWO_SHIFTS, "runs": 2, "horizon": "1y"}
    idle = plant(obj, **options)
    assert idle.downtime_per_year.value == 0 and idle.by_row["services"][0] == 13
    assert plant(obj, crew_hours=DAYS, **options).downtime_per_year.value == pytest.approx(6 * 13)
    stops = {"strategy": "scheduled", "schedule": {"weekly": 24 * 7 + 0.5}}
    assert plant(obj, **options, **stops).downtime_per_year.value < 0.1 * 2 * 52


WEARING = "id,quantity,mean_life,shape,replace_time,renew_every,renew_time\np,{}"


@pytest.mark.parametrize(
    ("row", "options", "fewer", "more"),
    [
        ("20,1500,4,8,500,1", {"crews": 1}, TWO_SHIFTS, f"{TWO_SHIFTS}; Sat 08-09"),
        ("1,3000,3,8,1000,12", {}, f"{TWO_SHIFTS}; Sat 06-18", "24/7"),
        (
            "1,1e5,3,1,2000,12",
            {"running_hours": "daily 08-20", "shutdown_every": "6 months"},
            "Mon-Fri 08-22",
            "Mon-Fri 06-22",
        ),
    ],
)
def test_more_crew_hours_lose_no_more_hours(row, options, fewer, more):
    obj, options = written(WEARING.format(row)), {"running_hours": TWO_SHIFTS} | options
    before, after = (plant(obj, crew_hours=h, runs=300, **options) for h in (fewer, more))
    assert after.downtime_per_year.low <= before.downtime_per_year.high


def test_renewals_that_no_crew_gets_to_are_warned_of():
    table = written(WEARING.format("80,1e4,3,24,1y,40")).table.assign(structure="fleet")
    options = {"crew_hours": "Mon-Fri 08-16", "runs": 20}
    assert "Add crews" in " ".join(plant(engine.load(table), crews=1, **options).warnings)
    assert "Add crews" not in " ".join(plant(engine.load(table), **options).warnings)


@pytest.mark.parametrize(("crews", "hours"), [(2, 10), (1, 16)])
def test_renewals_share_a_shutdown(crews, hours):
    obj = written("""
        id,mean_life,cv,replace_time,renew_every,renew_time
        a,1e7,0.1,20,6 months,10
        b,1e7,0.1,20,7 months,6
    """)
    result = plant(obj, shutdown_every="6 months", crews=crews, horizon="10.25y", runs=2)
    assert result.downtime_per_year.value * 10.25 == pytest.approx(20 * hours)


def test_two_supplies_are_never_renewed_together():
    obj = written("""
        id,mean_life,cv,replace_time,renew_every,needs,when_down
        s1,1e7,0.1,20,1000,,100%
        s2,1e7,0.1,20,1000,,100%
        load,never,,1,,s1 or s2,
    """)
    result = plant(obj, horizon="1y", runs=2)
    assert result.downtime_per_year.value == 0 and result.by_row["services"].tolist() == [8, 8]


@pytest.mark.parametrize("name", ["three_loads", "trucks"])
@pytest.mark.parametrize("analysis", [engine.simulate, engine.solve])
def test_the_published_model_points_to_the_plant_model(name, analysis):
    with pytest.raises(engine.InputError, match="Choose the plant model"):
        analysis(stored(f"plant/{name}"))


@pytest.mark.parametrize(
    ("rows", "column", "words"),
    [
        ("a,,,,9,1,b\nb,,,,9,1,a", "needs", "in a circle"),
        ("a,,,,9,1,pmup\npump,,,,9,1,a", "needs", '"pump"'),
        ("a,,,,9,1,b\nb,,2,,9,1,", "needs", "several copies"),
        ("a,,,,9,1,b\nblock,,,standby,,,\nb,block,,,9,1,\nc,block,,,9,1,", "needs", "the block"),
        ("top,,,,,,\na,top,,,9,1,top", "needs", "above or within"),
        ("a,,2,fleet,9,1,\nb,,2,fleet,9,1,", "structure", "one fleet"),
        ("top,,,parallel,,,\na,top,2,fleet,9,1,\nb,top,,,9,1,", "structure", "Only series"),
        ("top,,,fleet,,1,\na,top,2,,9,5,", "replace_time", "swapped whole"),
    ],
)
def test_what_cannot_be_played_is_refused_by_row_and_column(rows, column, words):
    with pytest.raises(engine.InputError, match=words) as refusal:
        plant(written("id,parent,quantity,structure,mean_life,replace_time,needs\n" + rows))
    assert (refusal.value.problems[0].column, refusal.value.problems[0].row > 1) == (column, True)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("id,mean_life,replace_time,needs\na,900,1,b\nb,900,1,", "when_down of 100%"),
        ("id,quantity,structure,mean_life,replace_time,capacity\na,3,parallel,900,1,30%", "90%"),
    ],
)
def test_warnings(table, words):
    assert words in " ".join(plant(written(table), runs=2).warnings)
