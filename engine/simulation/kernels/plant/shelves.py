"""Shelves: one order for each spare taken, and waiting jobs served first come, first served.

An order that no job waits for needs no event. It is put on the shelf when somebody next looks.
"""

import numpy as np

from engine.simulation.kernels.blocks import queue
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.plant_records import Plant
from engine.simulation.kernels.records import NOBODY, Record, Simulator


@inlined
def _around(shelf: Record, number: int) -> int:
    """The place in the ring, without a division."""
    place = shelf.first_order + number
    return place - shelf.room * (place >= shelf.room)


@inlined
def _arrival(plant: Plant, shelf: Record, number: int) -> float:
    return plant.orders[shelf.ring + _around(shelf, number)]


@inlined
def receive(shelf: Record) -> None:
    shelf.first_order = _around(shelf, wide(1))
    shelf.on_order -= 1


@inlined
def _wait_at(plant: Plant, shelf: Record) -> float:
    """How long a job that asked now would wait. Brings the shelf up to date."""
    site = plant.site
    if shelf.run != site.run:
        shelf.run, shelf.on_hand, shelf.on_order, shelf.waiting = site.run, shelf.stock, 0, 0
    while shelf.on_order and not shelf.waiting and _arrival(plant, shelf, wide(0)) <= site.clock:
        receive(shelf)
        shelf.on_hand += 1
    if shelf.on_hand:
        return 0.0
    if shelf.on_order > shelf.waiting:
        return max(_arrival(plant, shelf, shelf.waiting) - site.clock, 0.0)
    return shelf.lead_time


@compiled
def ask(sim: Simulator, plant: Plant, shelf: Record, unit: int) -> bool:
    """Whether the unit's job has its spare. If not, it joins the line."""
    wait = _wait_at(plant, shelf)
    if sim.state.counting:
        shelf.demands += 1
        shelf.met_at_once += shelf.on_hand > 0
        shelf.waited += wait
    if shelf.on_hand + shelf.on_order - shelf.waiting <= shelf.stock:
        place = shelf.ring + _around(shelf, shelf.on_order)
        plant.orders[place] = plant.site.clock + shelf.lead_time
        shelf.on_order += 1
    if shelf.on_hand:
        shelf.on_hand -= 1
        return True
    if shelf.waiting:
        plant.jobs[shelf.last_job].behind = unit
    else:
        shelf.first_job = unit
        queue(sim, unit, _arrival(plant, shelf, wide(0)))
    plant.jobs[unit].behind, shelf.last_job = NOBODY, unit
    shelf.waiting += 1
    return False


@compiled
def leave_line(sim: Simulator, plant: Plant, shelf: Record, unit: int) -> None:
    """Only the first in line is on the calendar, for the next arrival."""
    jobs = plant.jobs
    shelf.waiting -= 1
    if unit == shelf.first_job:
        queue(sim, unit, np.inf)
        shelf.first_job = jobs[unit].behind
        if shelf.waiting:
            queue(sim, shelf.first_job, _arrival(plant, shelf, wide(0)))
        return
    ahead = shelf.first_job
    while jobs[ahead].behind != unit:
        ahead = wide(jobs[ahead].behind)
    jobs[ahead].behind = jobs[unit].behind
    if unit == shelf.last_job:
        shelf.last_job = ahead
