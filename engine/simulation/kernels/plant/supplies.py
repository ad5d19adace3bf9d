"""Takes down the rows that lack what they need, and brings them back."""

from engine.simulation.kernels.blocks import recover
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.plant.open_jobs import take_out
from engine.simulation.kernels.plant.plant_records import Plant
from engine.simulation.kernels.records import NOBODY, Records, Simulator


@inlined
def is_live(nodes: Records, supply: int) -> bool:
    above = nodes[supply].parent
    while above != NOBODY and not (nodes[above].out or nodes[above].lacks):
        above = nodes[above].parent
    return above == NOBODY and nodes[supply].up


@compiled
def _settle(sim: Simulator, plant: Plant) -> None:
    """One pass is enough, since each load comes after all on which its supplies depend."""
    lacks, is_met, plant.site.lacking = False, False, 0
    for place in range(len(plant.needs)):
        need = plant.needs[place]
        is_met = is_met or is_live(sim.nodes, need.supply)
        if need.ends_clause:
            lacks, is_met = lacks or not is_met, False
        if need.ends_load:
            load = sim.nodes[need.load]
            lacked, load.lacks = load.lacks, lacks
            if lacks and load.up and not lacked:
                take_out(sim, plant, need.load, wide(NOBODY))
            elif lacked and not lacks:
                recover(sim, need.load)
            plant.site.lacking += lacks
            lacks = False
    sim.state.unsettled = False


@inlined
def settle(sim: Simulator, plant: Plant) -> None:
    if sim.state.unsettled:
        _settle(sim, plant)
