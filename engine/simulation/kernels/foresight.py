"""Counts rare, costly failures by their chances, and not by whether they happen to occur.

At a few random times in a run, each rare part adds its failure rate times the hours for which that
time stands. Each failure that does occur is taken off again. Both have the same mean, so no figure
is biased, and a failure that is due once in a thousand runs weighs rightly from the first. In
the published model its loss is known beforehand. A plant has to play the hours out: see `branches`.
"""

import numpy as np

from engine.simulation.kernels import powers
from engine.simulation.kernels.bundles import width
from engine.simulation.kernels.draws import Stream, uniform
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.records import PROBES, Foresight, Record, Simulator


@inlined
def probe_time(number: int, span: float, stream: Stream) -> tuple[float, Stream]:
    """One in each of PROBES equal stretches."""
    share, stream = uniform(stream)
    return span * (number + share) / PROBES if number < PROBES else np.inf, stream


@inlined
def is_foreseen(row: Record, age: float) -> bool:
    return row.youngest <= age < row.oldest


@inlined
def failure_rate(sim: Simulator, foresight: Foresight, part: Record) -> float:
    """Of one copy at this moment; 0 where its failure is not foreseen."""
    row, age = sim.rows[part.row], max(part.life - (part.due - sim.state.now), 0.0)
    if part.failed or part.cold or not is_foreseen(row, age):
        return 0.0
    if row.youngest == 0:
        return 1 / row.mean
    place = powers.log(age / row.youngest) / powers.log(row.oldest / row.youngest)
    place *= width(foresight.log_hazards) - 1
    below = min(int(place), width(foresight.log_hazards) - 2)
    low, high = foresight.log_hazards[row.curve, below], foresight.log_hazards[row.curve, below + 1]
    return powers.exp(low + (place - below) * (high - low))


@compiled
def book_ideal_repairs(sim: Simulator, place: int, count: float) -> None:
    state, row, account = sim.state, sim.rows[place], sim.accounts[place]
    account.part_failures += count
    account.cost += count * row.repair_cost
    state.repair_cost += count * row.repair_cost
    sim.accounts[row.unit].replacements += count
    if row.stops_object:
        account.failures += count
        state.foreseen += count
        account.downtime += count * row.repair_time
        state.downtime += count * row.repair_time


@compiled
def probe(sim: Simulator, foresight: Foresight) -> None:
    for place in range(len(foresight.nodes)):
        part = sim.nodes[foresight.nodes[place]]
        count = failure_rate(sim, foresight, part) * sim.state.horizon / PROBES
        book_ideal_repairs(sim, wide(part.row), count)
