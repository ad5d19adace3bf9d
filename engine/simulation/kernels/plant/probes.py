"""`foresight` for the price of a rare, costly part, which needs no branch to be known.

So a price never steers the branches, and changing one leaves the hours and the stops as they were.
"""

import numpy as np

from engine.simulation.kernels.foresight import failure_rate, probe_time
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.books import add_to_year
from engine.simulation.kernels.plant.hours import time_after
from engine.simulation.kernels.plant.plant_records import RUNNING_HOURS, Plant
from engine.simulation.kernels.records import PROBES, Foresight, Simulator


@compiled
def set_next_probe(plant: Plant) -> None:
    """Probes are spread over the running hours, since nothing that they foresee fails in others."""
    site = plant.site
    hours, site.probe_stream = probe_time(site.probes, site.hours_wanted, site.probe_stream)
    site.next_probe = site.start + hours
    if site.has_running_hours and hours < np.inf:
        site.next_probe = time_after(plant.weeks, wide(RUNNING_HOURS), site.start, hours)


@compiled
def book_price(sim: Simulator, plant: Plant, row: int, count: float) -> None:
    """Of so many failures. Branches, and the stretches that they stand for, count as they come."""
    count *= sim.state.weight * sim.state.counting
    cost = count * sim.rows[row].repair_cost
    sim.accounts[row].cost += cost
    plant.foreseen.repair_cost += cost
    plant.foreseen.discounted += plant.site.discount * cost
    add_to_year(plant, plant.site.year, 0.0, 0.0, cost, 0.0)


@inlined
def probe(sim: Simulator, plant: Plant, foresight: Foresight) -> None:
    for place in range(len(foresight.nodes)):
        part = sim.nodes[foresight.nodes[place]]
        count = failure_rate(sim, foresight, part) * plant.site.hours_wanted / PROBES
        book_price(sim, plant, wide(part.row), count)
