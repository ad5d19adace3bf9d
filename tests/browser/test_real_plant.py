"""A chilled-water plant and a fleet, built from nothing by clicks and keys."""

import pytest
from playwright.sync_api import expect

import engine
from engine import formatting
from tests.support import written

HOURS = "Hours down a year"
PLANT = """
    id,parent,name,mean_life,replace_time,replace_cost,needs,when_down
    object,,My equipment,,,,,
    P1,object,Switchboard,20 y,10,6000,,100%
    P2,object,Chiller,2 y,20,4000,P1,
    P3,object,Pump,3 y,6,900,P1,
"""


def type_part(visitor, name, life, time, cost):
    for header, text in (("Mean life, h", life), ("Replacement time, h", time)):
        visitor.tree.type(name, header, text)
    visitor.tree.type(name, "Replacement cost", cost)


def type_hours(visitor, label, text):
    box = visitor.page.get_by_role("combobox", name=label)
    box.click()
    box.fill(text)
    box.press("Enter")
    visitor.settle()


def pick_supply(visitor, load, supply):
    visitor.tree.choose(load, "Needs a supply")
    visitor.select("All of these", supply)
    visitor.dialog.get_by_text("need in order to run").click()
    visitor.click("Done")


@pytest.mark.slow
def test_a_chilled_water_plant(visitor):
    visitor.click("New")
    visitor.tree.type("First part", "Name", "Switchboard")
    visitor.tree.keys("Chiller\nPump\n")
    type_part(visitor, "Switchboard", "20 y", "10", "6000")
    type_part(visitor, "Chiller", "2 y", "20", "4000")
    type_part(visitor, "Pump", "3 y", "6", "900")

    pick_supply(visitor, "Chiller", "Switchboard")
    expect(visitor.tree.status).to_contain_text("Switchboard now stops only the rows that need it")
    pick_supply(visitor, "Pump", "Switchboard")
    tags = visitor.tree.root.locator(".tag")
    expect(tags).to_have_text(["supply", "needs Switchboard", "needs Switchboard"])

    visitor.go("Simulation")
    expect(visitor.main).to_contain_text("runs 24/7")
    visitor.press("Working hours")
    on_call = visitor.sidebar.get_by_text("Crews are on call")
    expect(on_call).to_have_count(0)
    type_hours(visitor, "Running hours", "daily 6 till late")
    expect(visitor.sidebar).to_contain_text("cannot be read as hours")
    type_hours(visitor, "Running hours", "daily 05-21")
    visitor.select("Crew hours", "Mon-Fri 07-16 (days)")
    expect(on_call).to_have_count(1)
    expect(visitor.main).to_contain_text("runs daily 05-21 · no limit on crews, Mon-Fri 07-16")
    visitor.type("Price of a lost hour", "500")
    hours = {"running_hours": "daily 05-21", "crew_hours": "Mon-Fri 07-16", "downtime_cost": 500}
    expected = engine.simulate(written(PLANT), model="plant", partial_service=True, **hours)
    assert dict(visitor.figures()[:4])[HOURS] == formatting.figure(expected.downtime_per_year, 2)

    # Being on call gets no verdict until it has a price.
    visitor.go("Compare")
    visitor.select("The change", "Put the crews on call")
    visitor.click("Try it")
    assert visitor.answer().startswith("No verdict on cost")
    expect(visitor.main).to_contain_text("The added hours pay if they cost under")
    visitor.press("Price, name")
    visitor.type("Its added hours cost a year", "90k")
    assert visitor.answer().startswith("Does not pay")
    expect(visitor.main).to_contain_text("less downtime")
    visitor.page.keyboard.press("Escape")

    visitor.go("Object")
    visitor.press("Textbook")
    assert "only the plant model" in visitor.answer()
    visitor.click("Use the plant model")
    visitor.tree.choose("Switchboard", "Edit in a form")
    expect(visitor.dialog).to_contain_text("20 years of running is about 30 years on the calendar")
    visitor.type("Output left while it is down, such as 60%", "")
    visitor.click("Done")
    visitor.click("Let Switchboard stop only the rows that need it")
    expect(tags.first).to_have_text("supply")


@pytest.mark.slow
def test_a_fleet(visitor):
    visitor.click("New")
    visitor.tree.type("First part", "Name", "Truck")
    visitor.tree.type("Truck", "Qty", "10")
    type_part(visitor, "Truck", "100", "20", "1000")
    visitor.tree.choose("Truck", "Edit in a form")
    visitor.select("Of its 10 copies", "Machines on their own")
    visitor.click("Done")
    assert visitor.tree.outline()[1] == ".Truck fleet of 10"
    assert visitor.answer().startswith("In this fleet of 10, each machine is down")
    # Each is up for 100 of 120 hours.
    assert dict(visitor.figures())["Machines ready"] == "8.3 of 10"
    assert "Output lost a year, h" not in dict(visitor.figures())
