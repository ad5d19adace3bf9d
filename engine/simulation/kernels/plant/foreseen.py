"""What a rare failure would bring now, for `foresight` to count by its chance."""

from engine.model import HOURS_PER_YEAR
from engine.simulation.kernels.draws import scattered
from engine.simulation.kernels.foresight import book_foreseen, failure_rate
from engine.simulation.kernels.jit import compiled, wide
from engine.simulation.kernels.plant.books import add_to_year
from engine.simulation.kernels.plant.hours import hours_between, next_open, time_after
from engine.simulation.kernels.plant.plant_records import (
    CALLED_OUT,
    CREW_HOURS,
    IN_WORK,
    NO_SPARE,
    RUNNING_HOURS,
    Plant,
)
from engine.simulation.kernels.plant.shelves import wait_at
from engine.simulation.kernels.records import NOBODY, PROBES, Foresight, Simulator


@compiled
def foresee(sim: Simulator, plant: Plant, place: int, count: float, length: float) -> None:
    """Books `count` times what a failure of this row would bring now, if a crew were free."""
    site, row = plant.site, sim.rows[place]
    if row.stops_object and not sim.nodes[0].up:
        return
    left, shelf = sim.state.horizon - site.clock, plant.rows[place].shelf
    for_spare = 0.0 if shelf == NOBODY else min(wait_at(plant, plant.shelves[shelf]), left)
    wait = min(max(for_spare, site.call_out), left)
    done = wait + length
    if site.has_crew_hours and not site.on_call:
        begins = next_open(plant.weeks, wide(CREW_HOURS), site.clock + wait)
        wait = min(begins - site.clock, left)
        done = time_after(plant.weeks, wide(CREW_HOURS), begins, length) - site.clock
    repaired = count if wait < left else 0.0
    book_foreseen(sim, place, count, repaired)
    site.extra_cost += repaired * row.repair_cost
    hours, weight = min(done, left) if row.stops_object else 0.0, count
    if site.has_running_hours and hours:
        end = site.clock + hours
        weight *= hours_between(plant.weeks, wide(RUNNING_HOURS), site.clock, end) / hours
    if row.stops_object:
        add_to_year(plant, site.year, count, 0.0, 0.0, 0.0)
        sim.accounts[place].downtime += weight * hours
        site.extra_hours += weight * hours
        plant.causes[NO_SPARE, 0] += weight * for_spare
        plant.causes[CALLED_OUT, 0] += weight * (wait - for_spare)
        plant.causes[IN_WORK, 0] += weight * (hours - wait)

    # Year by year, in hours from now.
    year, discount, begin, end = site.year, site.discount, 0.0, site.year_end - site.clock
    while begin <= max(hours, wait):
        lost = weight * max(min(hours, end) - begin, 0.0)
        cost = site.price * lost + (begin <= wait < end) * repaired * row.repair_cost
        add_to_year(plant, year, 0.0, lost, cost, lost)
        site.discounted += discount * cost
        year, discount = year + 1, discount * site.yearly_discount
        begin, end = end, end + HOURS_PER_YEAR


@compiled
def probe(sim: Simulator, plant: Plant, foresight: Foresight) -> None:
    site = plant.site
    stretch = site.hours_wanted / PROBES
    for place in range(len(foresight.nodes)):
        part = sim.nodes[foresight.nodes[place]]
        count = failure_rate(sim, foresight, part) * stretch
        length, site.probe_stream = scattered(
            sim.rows[part.row].repair_time, plant.rows[part.row].scatter, site.probe_stream
        )
        if count:
            foresee(sim, plant, wide(part.row), count, length)
