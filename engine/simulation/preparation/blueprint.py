"""An object and its settings as the flat arrays that the kernels read."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.control import Control
from engine.model import (
    HOURS_PER_YEAR,
    NOBODY,
    Law,
    Tree,
    replaced_units,
    shocks_of,
    subtree_sums,
    swapped_past_a_unit,
)
from engine.settings import GROUP_REPAIRS, STRATEGIES, USUAL, Settings, run_length, running_week
from engine.simulation.kernels import records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation import checks, shortcuts
from engine.simulation.preparation.boosts import boosts_of, branch_work
from engine.simulation.preparation.caveats import caveats
from engine.simulation.preparation.demand import Demand, demand_of
from engine.simulation.preparation.nodes import expand
from engine.simulation.preparation.outages import outages_of
from engine.simulation.preparation.rare_losses import module_sizes, no_rare_parts, rare_parts
from engine.simulation.preparation.rows import rows_of
from engine.simulation.preparation.site import Site, site_of, with_stand_in
from engine.simulation.preparation.sources import with_sources
from engine.simulation.preparation.surprises import Surprises, surprises_of
from engine.simulation.preparation.timetable import timetable_of

# An event on the calendar takes about as long as this many lives in the series kernel.
_CALENDAR_WORK = 6
# And a failure that is picked from among the rare parts.
_RARE_WORK = 20
# And a job in the plant model.
_JOB_WORK = 8
_SELDOM = 0.1
# Spares come from the first runs: as many as give about this many demands, within these bounds.
_DEMANDS, _SAMPLED_RUNS = 1_000_000, (200, 20_000)
# At the usual precision, a simulation goes on for their sake to so many runs, within so much work.
_SPARES_RUNS, _SPARES_WORK = 2000, 4_000_000


@dataclass(frozen=True, eq=False)
class Blueprint:
    """Never written to, so that threads can share it. Workers elsewhere get a copy."""

    state: Records
    rows: Records
    nodes: Records
    links: Ints
    serviced: Ints
    stop_times: Floats
    due: Flags
    series: records.Series
    foresight: records.Foresight
    site: Site
    surprises: Surprises
    # Mean failures in a run, for rows that have a formula for them; else NaN.
    expected: Floats
    enough_for_spares: int
    # Scheduled services that no kernel books, since they are the same in every run.
    routine_services: Floats
    routine_stops: int
    work: float  # per run, in lives drawn
    warnings: tuple[str, ...]
    caveats: tuple[str, ...]

    @property
    def model(self) -> str:
        return "plant" if self.site.years else "published"

    @cached_property
    def awake(self) -> Ints:
        return np.flatnonzero(~self.nodes["asleep"])

    @property
    def outcomes(self) -> tuple[str, ...]:
        """What is kept of each run."""
        return records.OUTCOMES + records.PLANT_OUTCOMES * (self.model == "plant")


def blueprint_of(
    tree: Tree, settings: Settings, control: Control | None = None, *, general: bool = False
) -> Blueprint:
    """`general` plays every part on the general kernel, and foresees nothing. Raises InputError."""
    warnings = checks.check_settings(tree, settings)
    unit, more_warnings = replaced_units(tree, settings.mode, settings.rule)
    checks.check_units(tree, unit)
    timetable = timetable_of(tree, settings)
    services = timetable.due.sum(axis=0)
    is_plant, span = settings.model == "plant", run_length(settings)
    as_typed, shocks = tree, shocks_of(tree, unit)
    if is_plant and shocks.lines:
        tree = replace(tree, lives=shocks.lives)
    failing = tree.lives.probabilities([span])[1][:, 0]
    cycles = np.maximum(span / tree.lives.mean, failing)
    failures = np.where(failing < shortcuts.RARE, failing, cycles) * tree.copies.astype(float)
    renewals = np.zeros(len(tree))

    inspected = settings.strategy in ("condition", "adaptive")
    rows, module = rows_of(tree, unit, timetable), shortcuts.modules(tree, unit)
    demand = demand_of(tree, settings, timetable, failing)
    outages = boosts = None
    boosted = always = np.zeros(len(tree), dtype=bool)
    if is_plant:
        rows["shock_rate"], rows["renew_every"] = shocks.rates, tree.plant.renew_every
        rows["efficiency"] = tree.service_efficiency if settings.partial_service else 1
        renewals = span * tree.copies / np.where(rows["renew_every"], rows["renew_every"], np.inf)
        failures += renewals
        rows["warning_time"] = np.where(
            tree.can_fail, np.nan_to_num(tree.plant.warning_time, nan=-1), -1
        )
        failures += (
            rows["shock_rate"] * span * tree.copies * np.where(tree.is_group, 1, tree.members)
        )
        outages = outages_of(tree, settings, rows, demand)
    rare = no_rare_parts()
    kept = np.ones(len(tree), dtype=bool)
    if not general:
        wanted = _tied_together(tree, settings, failures) | swapped_past_a_unit(tree, unit)
        kept = shortcuts.needs_calendar(tree, module, wanted)
    if outages:
        added = np.maximum(module_sizes(tree, module), tree.copies) * ~kept
        copied = tree.copies[kept].sum(dtype=float) if not general else np.inf
        boosts = boosts_of(tree, settings, rows, demand, shocks, outages, added, copied)
        boosted, always = boosts.chosen[: len(tree)], boosts.first[: len(tree)] > 1
    if not general:
        rare = rare_parts(tree, settings, rows, module, demand, boosted, always)
    if not kept[rare.rows].all():
        kept = shortcuts.needs_calendar(tree, module, wanted | (rows["oldest"] > 0))
    kept[0] |= is_plant
    redrawn = np.where(kept, tree.is_part, tree.lives.law > Law.EXPONENTIAL)
    serviced = redrawn * tree.copies * services[timetable.inherited].astype(float)
    events = failures + serviced
    checks.check_events(tree, failures - renewals, renewals, serviced)

    marked = timetable.own > 0
    marked[list(tree.service) if inspected else []] = True
    nodes, links = expand(tree, rows, kept, marked, control)
    probed = np.flatnonzero(rows["is_probed"][nodes["row"]] & (nodes["kind"] == records.PART))
    members, units, first_lives = shortcuts.arrange(
        tree, rows, tree.can_fail & ~kept, failing, timetable.inherited
    )
    site, policy, fed = Site(), list(GROUP_REPAIRS).index(settings.group_repair), 0
    if boosts:
        site, policy = site_of(as_typed, settings, rows, nodes, demand, shocks), records.PLANT
        site = with_sources(tree, site, rows, nodes, boosts)
        if not general:
            site = replace(site, sleepers=shortcuts.sleepers(tree, settings, rows, nodes, failing))
        if len(members):
            nodes, fed = with_stand_in(nodes), int(1.5 * failures[~kept].sum()) + 100
    state = _state(settings, policy)
    state["has_tests"] = nodes["tested"].any()
    demands = np.minimum(failures, 1).sum() + 1
    state["sampled_runs"] = np.clip(_DEMANDS / demands, *_SAMPLED_RUNS)
    renewed = subtree_sums(tree.copies * np.where(kept, 1.0, failing), tree.end) / tree.copies
    events += failures * renewed[unit] / 2
    work = first_lives + events[~kept].sum() + _CALENDAR_WORK * events[kept].sum()
    work += _RARE_WORK * failures[~kept & (failing < shortcuts.RARE)].sum()
    work += 2 * (len(nodes) - len(site.sleepers)) + len(site.sleepers) / 16
    work += checks.stops_planned(settings) * (len(nodes) / 8 + kept[0])
    work += 2 * records.PROBES * len(probed) + 5
    if boosts:
        each = _JOB_WORK + (len(site.shares) + len(site.needs)) / 2 / tree.machines
        each += _JOB_WORK * np.log2(tree.machines)
        work += each * failures.sum() + _CALENDAR_WORK * span / HOURS_PER_YEAR
        work += branch_work(boosts, len(nodes) + len(site.shelves))
    for_spares = _SPARES_RUNS * min(Settings.precision / settings.precision, 1) ** 2
    first_stop = [settings.inspect_every] if inspected else timetable.times
    return Blueprint(
        state=state,
        rows=rows,
        nodes=nodes,
        links=links,
        serviced=np.flatnonzero(nodes["serviced"] == np.arange(len(nodes))),
        stop_times=np.append(np.asarray(first_stop, dtype=float), np.inf),
        due=timetable.due,
        series=records.Series(members, units, *timetable.due_times(), np.zeros(fed, records.FED)),
        site=site,
        foresight=records.Foresight(probed, rare.log_hazards),
        surprises=surprises_of(tree, settings, rows, module, demand, rare, outages, boosts),
        expected=np.where(
            kept | is_plant, np.nan, _expected_failures(tree, module, demand, settings.horizon)
        ),
        enough_for_spares=int(min(for_spares, _SPARES_WORK / work, state["sampled_runs"][0])),
        routine_services=~kept * tree.copies * services[timetable.own].astype(float),
        routine_stops=0 if kept[0] else len(timetable.times),
        work=float(work),
        warnings=more_warnings + warnings,
        caveats=caveats(as_typed, settings, unit),
    )


def unrepaired_blueprint(tree: Tree, settings: Settings) -> Blueprint:
    """For runs that end at the object's first failure. No replacement times are needed."""
    checks.check_published(tree)
    timetable = timetable_of(tree, settings)
    rows = rows_of(tree, np.arange(len(tree)), timetable)
    everything = np.ones(len(tree), dtype=bool)
    nodes, links = expand(tree, rows, everything, ~everything)
    state = _state(settings, records.NO_REPAIR)
    state["horizon"], state["bins_per_hour"] = np.inf, 0
    return replace(
        empty_blueprint(),
        state=state,
        rows=rows,
        nodes=nodes,
        links=links,
        due=timetable.due,
        expected=np.full(len(tree), np.nan),
        routine_services=np.zeros(len(tree)),
        work=float(_CALENDAR_WORK * len(nodes)),
    )


def empty_blueprint() -> Blueprint:
    """Of nothing, but with arrays of the right types."""
    floats, ints = np.zeros(0), np.zeros(0, np.int64)
    members, units, fed = (np.zeros(0, r) for r in (records.MEMBER, records.UNIT, records.FED))
    return Blueprint(
        state=np.zeros(1, records.STATE),
        rows=np.zeros(0, records.ROW),
        nodes=np.zeros(0, records.NODE),
        links=ints,
        serviced=ints,
        stop_times=np.array([np.inf]),
        due=np.zeros((0, 1), dtype=bool),
        series=records.Series(members, units, floats, ints, fed),
        site=Site(),
        foresight=records.Foresight(ints, np.zeros((0, 2))),
        surprises=Surprises(ints, floats, np.zeros((0, 7))),
        expected=floats,
        enough_for_spares=0,
        routine_services=floats,
        routine_stops=0,
        work=0.0,
        warnings=(),
        caveats=(),
    )


def _tied_together(tree: Tree, settings: Settings, failures: Floats) -> Flags:
    """The rows that need a calendar under these settings, whatever their structure."""
    if settings.model == "plant":
        return shortcuts.unfed(tree, settings, failures)
    # Inspections tie all parts together, and so do repairs that go on while the object is down.
    online = settings.group_repair == "online" and tree.is_redundant.any()
    return np.full(len(tree), online or settings.strategy in ("condition", "adaptive"))


def _expected_failures(tree: Tree, module: Ints, demand: Demand, horizon: float) -> Floats:
    """For parts in series: exponential ones, and those that are seldom renewed at all."""
    hazards = subtree_sums(np.minimum(demand.hazard, 1) * tree.copies, tree.end) / tree.copies
    unrenewed = np.where(module == NOBODY, demand.hazard, hazards[module]) < _SELDOM
    known = (tree.lives.law == Law.EXPONENTIAL) | (unrenewed & (demand.oldest >= horizon))
    return np.where(known & tree.can_fail, demand.likely, np.nan)


def _state(settings: Settings, policy: int) -> Records:
    state = np.zeros(1, records.STATE)
    state["seed"] = np.random.SeedSequence(settings.seed).generate_state(1, np.uint64)
    state["policy"], state["strategy"] = policy, list(STRATEGIES).index(settings.strategy)
    state["horizon"], state["ageing_while_down"] = run_length(settings), settings.ageing_while_down
    state["bins_per_hour"] = records.FLOW_BINS / settings.horizon
    state["weight"], state["counting"] = 1, True
    state["pace"] = 1 / running_week(settings).share
    state["interval"] = settings.inspect_every or 0.0
    state["inspection_time"] = settings.inspection_time
    for name, usual in USUAL.items():
        state[name] = usual if getattr(settings, name) is None else getattr(settings, name)
    return state
