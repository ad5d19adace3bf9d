"""Books failures, repairs and services to the run and to their rows."""

from engine.arrays import Ints
from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.records import Record, Simulator


@inlined
def book_instant(state: Record, instants: Ints, flow: Ints, time: float) -> None:
    """Notes an object failure for the failure flow.

    Counting it at once would write to an address that depends on the life just drawn, and the
    processor would not start on the next life meanwhile: a quarter of a series' speed.
    """
    instants[state.instants] = int(time * state.bins_per_hour)
    state.instants += 1
    if state.instants == len(instants):
        count_instants(state, instants, flow)


@compiled
def count_instants(state: Record, instants: Ints, flow: Ints) -> None:
    for place in range(state.instants):
        flow[instants[place]] += 1
    state.instants = 0


@inlined
def book_failures(sim: Simulator, row: int, count: float) -> None:
    sim.state.failures += count
    sim.accounts[row].failures += count * sim.state.weight


@inlined
def book_downtime(sim: Simulator, row: int, hours: float) -> None:
    sim.state.downtime += hours
    sim.accounts[row].downtime += hours * sim.state.weight


@inlined
def book_repairs(sim: Simulator, row: int, count: int) -> None:
    """The cost goes to the failed part, and the replacement to the unit swapped."""
    state, part = sim.state, sim.rows[row]
    state.repair_cost += count * part.repair_cost
    sim.accounts[row].cost += count * state.weight * part.repair_cost
    unit = sim.accounts[part.unit]
    unit.replacements += count * state.weight
    if state.counting:
        # Without a branch, which would be guessed wrongly at each unit's first swap.
        sim.touched[state.touched] = part.unit
        state.touched += unit.this_run == 0
        unit.this_run += count


@inlined
def note(sim: Simulator, kind: int, row: int, downtime: float, cost: float) -> None:
    """Adds an event to the timeline, if one is kept."""
    state = sim.state
    if state.logged < len(sim.log) and state.counting:
        event = sim.log[state.logged]
        event.time, event.kind, event.row = state.now + state.log_shift, kind, row
        event.downtime, event.cost = downtime, cost
        state.logged += 1
        if state.logged == len(sim.log):
            state.end = 0.0


@inlined
def clear_totals(state: Record) -> None:
    state.failures = state.downtime = state.service_time = 0.0
    state.repair_cost = state.service_cost = state.stops = state.foreseen = 0.0
