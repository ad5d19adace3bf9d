"""The plant's books: hours by cause and by row, the years, and foreseen losses."""

from engine.model import HOURS_PER_YEAR
from engine.simulation.kernels.draws import scattered
from engine.simulation.kernels.foresight import book_foreseen, failure_rate
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import book_downtime, clear_totals
from engine.simulation.kernels.plant.jobs import blamed
from engine.simulation.kernels.plant.output import output_of, weakest
from engine.simulation.kernels.plant.plant_records import (
    CALLED_OUT,
    IDLE,
    IN_WORK,
    NO_SPARE,
    RENEWING,
    Plant,
)
from engine.simulation.kernels.plant.shelves import wait_at
from engine.simulation.kernels.records import NOBODY, PROBES, Foresight, Record, Simulator

# Hours by which rounding may put a year over its allowance, or short of its length.
_ROUNDING = 1e-6


@inlined
def book_hours(sim: Simulator, plant: Plant, hours: float) -> None:
    site = plant.site
    site.crew_hours += site.working * hours
    if not sim.nodes[0].up:
        job = plant.jobs[blamed(sim.nodes, plant.jobs, site.first_open, wide(0))]
        if job.phase == RENEWING:
            site.planned += hours
            sim.accounts[job.cause].renewing += hours
        else:
            book_downtime(sim, wide(job.cause), hours)
            plant.causes[job.phase, 0] += hours * site.counting
    elif site.clock < site.stop_end:
        site.planned += hours
    elif len(plant.graded) and site.counting:
        lost = hours * (1 - output_of(sim.nodes, plant.graded, plant.shares))
        if lost:
            _book_partial(sim, plant, lost)


@inlined
def _book_partial(sim: Simulator, plant: Plant, lost: float) -> None:
    top = weakest(sim.nodes, plant.graded, plant.shares)
    row, phase = wide(sim.nodes[top].row), wide(IDLE)
    if not sim.nodes[top].up:
        unit = blamed(sim.nodes, plant.jobs, plant.site.first_open, top)
        # Else the parts that failed within it wait for a swap further up.
        while unit == NOBODY or plant.jobs[unit].phase <= IDLE:
            unit = top = wide(sim.nodes[top].parent)
        row, phase = wide(plant.jobs[unit].cause), wide(plant.jobs[unit].phase)
    plant.site.partial += lost
    sim.accounts[row].partial += lost
    plant.causes[phase, 1] += lost


@inlined
def open_books(state: Record, site: Record) -> None:
    clear_totals(state)
    site.partial = site.closed_partial = site.crew_hours = site.planned = 0.0
    site.years_below = site.discounted = site.extra_hours = site.extra_cost = 0.0
    site.closed_failures = site.closed_downtime = site.closed_cost = 0.0
    site.year, site.discount = 0, site.yearly_discount
    site.year_end, site.counting = site.start + HOURS_PER_YEAR, True


@inlined
def _add_to_year(
    plant: Plant, year: int, failures: float, hours: float, cost: float, lost: float
) -> None:
    if year < len(plant.year_sums):
        plant.year_sums[year, 0] += failures
        plant.year_sums[year, 1] += hours
        plant.year_sums[year, 2] += cost
        plant.year_sums[year, 3] += lost


@compiled
def close_year(sim: Simulator, plant: Plant) -> None:
    """Also the part of a year in which the horizon ends."""
    state, site = sim.state, plant.site
    failures = state.failures - site.closed_failures
    hours = state.downtime + site.planned - site.closed_downtime
    spent = state.repair_cost - site.extra_cost + state.service_cost
    spent += state.stops * site.inspection_cost - site.closed_cost
    site.closed_failures += failures
    site.closed_downtime += hours
    site.closed_cost += spent
    lost = hours + site.partial - site.closed_partial
    site.closed_partial = site.partial
    cost = spent + site.price * lost
    site.discounted += site.discount * cost
    is_whole = site.clock > site.year_end - _ROUNDING
    site.years_below += is_whole and hours > site.hours_allowed + _ROUNDING
    _add_to_year(plant, site.year, failures, hours, cost, lost)
    if site.year < len(plant.years):
        year = plant.years[site.year]
        year[0], year[1], year[2], year[3] = failures, hours, cost, lost
    site.year += 1
    site.year_end = site.start + (site.year + 1) * HOURS_PER_YEAR
    site.discount *= site.yearly_discount


@compiled
def foresee(sim: Simulator, plant: Plant, place: int, count: float, length: float) -> None:
    """Books `count` times what a failure of this row would bring now, if a crew were free."""
    site, row = plant.site, sim.rows[place]
    if row.stops_object and not sim.nodes[0].up:
        return
    left, shelf = sim.state.horizon - site.clock, plant.rows[place].shelf
    for_spare = 0.0 if shelf == NOBODY else min(wait_at(plant, plant.shelves[shelf]), left)
    wait = min(max(for_spare, site.call_out), left)
    repaired = count if wait < left else 0.0
    book_foreseen(sim, place, count, repaired)
    site.extra_cost += repaired * row.repair_cost
    hours = min(wait + length, left) if row.stops_object else 0.0
    if row.stops_object:
        _add_to_year(plant, site.year, count, 0.0, 0.0, 0.0)
        sim.accounts[place].downtime += count * hours
        site.extra_hours += count * hours
        plant.causes[NO_SPARE, 0] += count * for_spare
        plant.causes[CALLED_OUT, 0] += count * (wait - for_spare)
        plant.causes[IN_WORK, 0] += count * (hours - wait)

    # Year by year, in hours from now.
    year, discount, begin, end = site.year, site.discount, 0.0, site.year_end - site.clock
    while begin <= max(hours, wait):
        lost = count * max(min(hours, end) - begin, 0.0)
        cost = site.price * lost + (begin <= wait < end) * repaired * row.repair_cost
        _add_to_year(plant, year, 0.0, lost, cost, lost)
        site.discounted += discount * cost
        year, discount = year + 1, discount * site.yearly_discount
        begin, end = end, end + HOURS_PER_YEAR


@compiled
def probe(sim: Simulator, plant: Plant, foresight: Foresight) -> None:
    site = plant.site
    stretch = (sim.state.horizon - site.start) / PROBES
    for place in range(len(foresight.nodes)):
        part = sim.nodes[foresight.nodes[place]]
        count = failure_rate(sim, foresight, part) * stretch
        length, site.probe_stream = scattered(
            sim.rows[part.row].repair_time, plant.rows[part.row].scatter, site.probe_stream
        )
        if count:
            foresee(sim, plant, wide(part.row), count, length)
