"""The plant's books: stops, hours by cause and by row, and the years."""

from engine.model import HOURS_PER_YEAR
from engine.simulation.kernels.jit import compiled, inlined, wide
from engine.simulation.kernels.ledger import (
    book_downtime,
    book_failures,
    book_instant,
    clear_totals,
    note,
)
from engine.simulation.kernels.plant.blame import blamed
from engine.simulation.kernels.plant.hours import hours_between, next_open, wake_at
from engine.simulation.kernels.plant.output import grade, weakest
from engine.simulation.kernels.plant.plant_records import (
    CREW_HOURS,
    IDLE,
    IDLE_HOURS,
    IN_WORK,
    QUEUED,
    RENEWING,
    RUNNING_HOURS,
    Plant,
)
from engine.simulation.kernels.records import FAILURE, NOBODY, Record, Simulator

# Hours by which rounding may put a year over its allowance, or short of its length.
_ROUNDING = 1e-6


@inlined
def counts_now(plant: Plant) -> bool:
    """An outage is a stop only once it touches a running hour."""
    site = plant.site
    if not site.has_running_hours:
        return True
    wanted = next_open(plant.weeks, wide(RUNNING_HOURS), site.clock)
    if wanted > site.clock:
        wake_at(site, wanted)
    return wanted == site.clock


@inlined
def count_stop(sim: Simulator, plant: Plant, row: int, machines: int) -> None:
    """Of so many machines. An object without a fleet is one."""
    site = plant.site
    book_failures(sim, row, machines / max(len(sim.machines), 1))
    if sim.state.counting:
        for _ in range(machines):
            book_instant(sim.state, sim.instants, sim.flow, site.clock - site.start)
        note(sim, wide(FAILURE), row, 0.0, 0.0)


@inlined
def book_crews(plant: Plant, until: float, wanted: float) -> None:
    """From now on, over a time that holds so many running hours."""
    site = plant.site
    hours = in_hours = until - site.clock
    if site.has_crew_hours and site.working > site.nonstop:
        in_hours = hours_between(plant.weeks, wide(CREW_HOURS), site.clock, until)
        idle = 0.0
        if site.has_idle_hours:
            idle = hours_between(plant.weeks, wide(IDLE_HOURS), site.clock, until)
        site.manned = min(max(in_hours - idle, 0.0) / wanted, 1.0) if wanted else 1.0
    site.crew_hours += site.nonstop * hours + (site.working - site.nonstop) * in_hours


@inlined
def _book_cause(sim: Simulator, plant: Plant, job: Record, column: int, hours: float) -> None:
    """Work that stands still is waiting for a crew."""
    hours *= sim.state.weight
    if plant.site.has_crew_hours and job.phase == IN_WORK and not job.nonstop:
        standing = hours * (1.0 if job.left_off else 1 - plant.site.manned)
        plant.causes[QUEUED, column] += standing
        hours -= standing
    plant.causes[job.phase, column] += hours


@inlined
def book_down(sim: Simulator, plant: Plant, job: Record, hours: float) -> None:
    if job.phase == RENEWING:
        plant.site.planned += hours
        sim.accounts[job.cause].renewing += hours * sim.state.counting
    else:
        book_downtime(sim, wide(job.cause), hours)
        _book_cause(sim, plant, job, wide(0), hours)


@inlined
def book_planned_partial(sim: Simulator, plant: Plant, lost: float) -> None:
    """As planned hours, it counts plainly: in a fleet with machines to spare, the two cancel."""
    plant.site.partial += lost
    plant.site.marked_partial += lost
    plant.causes[RENEWING, 1] += lost * sim.state.counting


@inlined
def book_partial(sim: Simulator, plant: Plant, job: Record, lost: float) -> None:
    if job.phase == RENEWING:
        sim.accounts[job.cause].partial += lost * sim.state.counting
        book_planned_partial(sim, plant, lost)
    else:
        plant.site.partial += lost
        sim.accounts[job.cause].partial += lost * sim.state.weight
        _book_cause(sim, plant, job, wide(1), lost)


@compiled
def book_shortfall(sim: Simulator, plant: Plant, top: int, lost: float) -> None:
    """Output that is lost since the node `top` is down, or else too small even when whole."""
    if sim.nodes[top].up:
        plant.site.partial += lost
        sim.accounts[sim.nodes[top].row].partial += lost * sim.state.weight
        plant.causes[IDLE, 1] += lost * sim.state.weight
        return
    unit = blamed(sim, plant, top)
    # Else the parts that failed within it wait for a swap further up.
    while top > 0 and (unit == NOBODY or plant.jobs[unit].phase <= IDLE):
        unit = top = wide(sim.nodes[top].parent)
    book_partial(sim, plant, plant.jobs[unit], lost)


@inlined
def book_hours(sim: Simulator, plant: Plant, hours: float) -> None:
    """Running hours, of an object without a fleet."""
    site, graded = plant.site, plant.graded
    if not sim.nodes[0].up:
        book_down(sim, plant, plant.jobs[blamed(sim, plant, wide(0))], hours)
    elif site.clock < site.stop_end:
        site.planned += hours
    elif len(graded) and site.clock >= site.start:
        grade(sim.nodes, graded, plant.shares, wide(0), len(graded))
        lost = hours * (1 - graded[len(graded) - 1].output)
        if lost:
            top = weakest(sim.nodes, graded, plant.shares, len(graded) - 1)
            book_shortfall(sim, plant, top, lost)


@inlined
def _mark(state: Record, site: Record) -> None:
    site.marked_failures, site.marked_downtime = state.failures, state.downtime
    site.marked_cost, site.marked_partial = state.repair_cost, site.partial


@inlined
def open_books(state: Record, plant: Plant) -> None:
    site, more = plant.site, plant.foreseen
    clear_totals(state)
    site.partial = site.closed_partial = site.crew_hours = site.planned = 0.0
    site.years_below = site.discounted = 0.0
    site.closed_failures = site.closed_downtime = site.closed_cost = 0.0
    more.failures = more.downtime = more.repair_cost = 0.0
    more.partial = more.discounted = more.in_branches = 0.0
    _mark(state, site)
    site.year, site.discount, site.closed_wanted = 0, site.yearly_discount, site.wanted
    site.year_end, state.counting, state.weight = site.start + HOURS_PER_YEAR, True, 1.0


@inlined
def add_to_year(
    plant: Plant, year: int, failures: float, hours: float, cost: float, lost: float
) -> None:
    if year < len(plant.year_sums):
        plant.year_sums[year, 0] += failures
        plant.year_sums[year, 1] += hours
        plant.year_sums[year, 2] += cost
        plant.year_sums[year, 3] += lost


@compiled
def book_foreseen(sim: Simulator, plant: Plant) -> None:
    """Before the weight or the year changes. The run's own totals stay as they happened."""
    state, site, more = sim.state, plant.site, plant.foreseen
    share, stops = state.weight - state.counting, state.failures - site.marked_failures
    hours = share * (state.downtime - site.marked_downtime)
    spent = share * (state.repair_cost - site.marked_cost)
    partial = share * (site.partial - site.marked_partial)
    _mark(state, site)
    more.in_branches += stops * (share > 0)
    more.failures += share * stops
    more.downtime += hours
    more.repair_cost += spent
    more.partial += partial
    cost = spent + site.price * (hours + partial)
    more.discounted += site.discount * cost
    add_to_year(plant, site.year, share * stops, hours, cost, hours + partial)


@compiled
def close_year(sim: Simulator, plant: Plant) -> None:
    """Also the part of a year in which the horizon ends."""
    state, site = sim.state, plant.site
    book_foreseen(sim, plant)
    failures = state.failures - site.closed_failures
    hours = state.downtime + site.planned - site.closed_downtime
    spent = state.repair_cost + state.service_cost
    spent += state.stops * site.inspection_cost - site.closed_cost
    site.closed_failures += failures
    site.closed_downtime += hours
    site.closed_cost += spent
    lost = hours + site.partial - site.closed_partial
    site.closed_partial = site.partial
    cost = spent + site.price * lost
    site.discounted += site.discount * cost
    is_whole = site.clock > site.year_end - _ROUNDING
    allowed, site.closed_wanted = (
        site.share_allowed * (site.wanted - site.closed_wanted),
        site.wanted,
    )
    site.years_below += is_whole and hours > allowed + _ROUNDING
    if state.counting and site.year < len(plant.years):
        add_to_year(plant, site.year, failures, hours, cost, lost)
        plant.years[site.year, 0], plant.years[site.year, 1] = failures, hours
        plant.years[site.year, 2], plant.years[site.year, 3] = cost, lost
    site.year += 1
    site.year_end = site.start + (site.year + 1) * HOURS_PER_YEAR
    site.discount *= site.yearly_discount
