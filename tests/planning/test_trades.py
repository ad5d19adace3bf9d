"""Made-up plants of five trades, each against the plan that a manager might write by hand."""

import pytest

import engine
from engine.model import with_cells
from engine.planning import MAY_VARY
from tests.planning.judging import is_no_dearer, long_run
from tests.support import OBJECTS

# The settings; and by hand, more settings, the stocks and the ages of renewal.
TRADES = {
    "dairy": (
        {"downtime_cost": 3000, "crews": 1, "call_out": 0.5, "running_hours": "Mon-Sat 04-20",
         "crew_hours": "Mon-Sat 04-22"},
        {}, {"BOI": 1, "HO2": 1, "FI2": 1, "HO1": 1, "AIR": 1},
        {"PA1": 9000, "PA2": 2500, "HO1": 1000, "FI1": 6000},
    ),
    "haulage": (
        {"downtime_cost": 6000, "crews": 3, "running_hours": "daily 05-23"},
        {}, {"EN": 2, "TX": 2, "TY": 12, "HP": 2, "HS": 5, "SH": 1}, {"EN": 14_000},
    ),
    "paper_machine": (
        {"downtime_cost": 9000, "crews": 4, "call_out": 1},
        {"shutdown_every": "5 weeks"}, {"MD": 1, "FW": 2, "PF": 4, "DB": 4, "BE": 3, "VP": 1},
        {"FW": "10 weeks", "PF": "5 weeks", "DB": "5 weeks", "SR": "65 weeks", "BE": "8 y"},
    ),
    "hospital": (
        {"downtime_cost": 5000, "crews": 1, "call_out": 1, "crew_hours": "Mon-Fri 07-16",
         "on_call": True},
        {}, {"SB": 0, "AU2": 1, "AU3": 1, "VA": 1, "UP": 1}, {"AU1": "9 months", "UP": "5 y"},
    ),
    "sawmill": (
        {"downtime_cost": 1800, "crews": 2, "running_hours": "Mon-Fri 06-15",
         "crew_hours": "Mon-Fri 06-18"},
        {}, {"DB1": 2, "DB2": 1, "HY": 1, "HY1": 0}, {"DB1": 225, "CV": 4700, "BS1": 9400},
    ),
}  # fmt: skip


def trade(name):
    obj = engine.load(OBJECTS / "trades" / f"{name}.csv")
    return obj, engine.Settings(model="plant", rule="soonest", precision=0.03, **TRADES[name][0])


def by_hand(name):
    (obj, settings), (_, more, stocks, ages) = trade(name), TRADES[name]
    table = obj.table
    for column, cells in {"stock": stocks, "renew_every": ages}.items():
        places = [int(obj.tree.position[obj.tree.index[row]]) for row in cells]
        table = with_cells(table, column, places, list(map(str, cells.values())))
    return engine.load(table), engine.Settings(**settings.to_dict() | more)


@pytest.mark.slow
@pytest.mark.parametrize("name", TRADES)
def test_the_plan_is_not_beaten_by_hand(name):
    plan = engine.plan(*trade(name), vary=MAY_VARY)
    assert len(plan.packages) <= 11 and all(p.long_run_saving_per_year > 0 for p in plan.packages)
    assert is_no_dearer(long_run(plan.obj, plan.settings), long_run(*by_hand(name)))
