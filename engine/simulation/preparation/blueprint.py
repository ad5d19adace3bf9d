"""An object and its settings as the flat arrays that the kernels read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.control import Control
from engine.model import (
    NO_UNIT,
    NOBODY,
    Law,
    Lives,
    Tree,
    nearest,
    replaced_units,
    subtree_sums,
    weibull_mean_per_scale,
)
from engine.settings import GROUP_REPAIRS, STRATEGIES, USUAL, Settings
from engine.simulation.kernels import records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation import checks, shortcuts
from engine.simulation.preparation.caveats import caveats
from engine.simulation.preparation.demand import Demand, demand_of
from engine.simulation.preparation.nodes import expand
from engine.simulation.preparation.rare_losses import RareParts, rare_parts
from engine.simulation.preparation.surprises import Surprises, surprises_of
from engine.simulation.preparation.timetable import Timetable, timetable_of

# An event on the calendar takes about as long as this many lives in the series kernel.
_CALENDAR_WORK = 6
# And a failure that is picked from among the rare parts.
_RARE_WORK = 20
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


def blueprint_of(
    tree: Tree, settings: Settings, control: Control | None = None, *, general: bool = False
) -> Blueprint:
    """`general` plays every part on the general kernel, and foresees nothing. Raises InputError."""
    warnings = checks.check_settings(tree, settings)
    unit, more_warnings = replaced_units(tree, settings.mode, settings.rule)
    timetable = timetable_of(tree, settings)
    services = timetable.due.sum(axis=0)
    failing = tree.lives.probabilities([settings.horizon])[1][:, 0]
    renewals = np.maximum(settings.horizon / tree.lives.mean, failing)
    failures = tree.copies * np.where(failing < shortcuts.RARE, failing, renewals)

    inspected = settings.strategy in ("condition", "adaptive")
    # Inspections tie all parts together, and so do repairs that go on while the object is down.
    online = settings.group_repair == "online" and tree.is_redundant.any()
    rows, module = _rows(tree, unit, timetable), shortcuts.modules(tree, unit)
    demand = demand_of(tree, timetable, settings.horizon, failing)
    rare = _rare_parts(tree, settings, rows, module, demand, none=general)
    kept = np.ones(len(tree), dtype=bool)
    if not (general or inspected or online):
        kept = shortcuts.needs_calendar(tree, module, rare.rows)
    redrawn = np.where(kept, tree.is_part, tree.lives.law > Law.EXPONENTIAL)
    events = failures + redrawn * tree.copies * services[timetable.inherited].astype(float)
    checks.check_events(tree, events)

    marked = timetable.own > 0
    marked[list(tree.service) if inspected else []] = True
    nodes, links = expand(tree, rows, kept, marked, control)
    probed = np.flatnonzero((rows["oldest"][nodes["row"]] > 0) & (nodes["kind"] == records.PART))
    members, units, first_lives = shortcuts.arrange(
        tree, rows, tree.can_fail & ~kept, failing, timetable.inherited
    )
    state = _state(settings, list(GROUP_REPAIRS).index(settings.group_repair))
    demands = np.minimum(failures, 1).sum() + 1
    state["sampled_runs"] = np.clip(_DEMANDS / demands, *_SAMPLED_RUNS)
    renewed = subtree_sums(tree.copies * np.where(kept, 1.0, failing), tree.end) / tree.copies
    events += failures * renewed[unit] / 2
    work = first_lives + events[~kept].sum() + _CALENDAR_WORK * events[kept].sum()
    work += _RARE_WORK * failures[~kept & (failing < shortcuts.RARE)].sum()
    work += 2 * len(nodes) + checks.stops_planned(settings) * (len(nodes) / 8 + kept[0])
    work += 2 * records.PROBES * len(probed) + 5
    wanted = _SPARES_RUNS * min(Settings.precision / settings.precision, 1) ** 2
    first_stop = [settings.inspect_every] if inspected else timetable.times
    return Blueprint(
        state=state,
        rows=rows,
        nodes=nodes,
        links=links,
        serviced=np.flatnonzero(nodes["serviced"] == np.arange(len(nodes))),
        stop_times=np.append(np.asarray(first_stop, dtype=float), np.inf),
        due=timetable.due,
        series=records.Series(members, units, *timetable.due_times()),
        foresight=records.Foresight(probed, rare.log_hazards),
        surprises=surprises_of(tree, settings, rows, module, demand, rare),
        expected=np.where(kept, np.nan, _expected_failures(tree, module, demand, settings.horizon)),
        enough_for_spares=int(min(wanted, _SPARES_WORK / work, state["sampled_runs"][0])),
        routine_services=~kept * tree.copies * services[timetable.own].astype(float),
        routine_stops=0 if kept[0] else len(timetable.times),
        work=float(work),
        warnings=more_warnings + warnings,
        caveats=caveats(tree, settings, unit),
    )


def unrepaired_blueprint(tree: Tree, settings: Settings) -> Blueprint:
    """For runs that end at the object's first failure. No replacement times are needed."""
    timetable = timetable_of(tree, settings)
    rows = _rows(tree, np.arange(len(tree)), timetable)
    everything = np.ones(len(tree), dtype=bool)
    nodes, links = expand(tree, rows, everything, ~everything)
    state = _state(settings, records.NO_REPAIR)
    state["horizon"], state["bins_per_hour"] = np.inf, 0
    no_series = np.zeros(0, records.MEMBER), np.zeros(0, records.UNIT)
    return Blueprint(
        state=state,
        rows=rows,
        nodes=nodes,
        links=links,
        serviced=np.zeros(0, np.int64),
        stop_times=np.array([np.inf]),
        due=timetable.due,
        series=records.Series(*no_series, *timetable.due_times()),
        foresight=records.Foresight(np.zeros(0, np.int64), np.zeros((0, 2))),
        surprises=Surprises(np.zeros(0, np.int64), np.zeros(0), np.zeros((0, 4))),
        expected=np.full(len(tree), np.nan),
        enough_for_spares=0,
        routine_services=np.zeros(len(tree)),
        routine_stops=0,
        work=float(_CALENDAR_WORK * len(nodes)),
        warnings=(),
        caveats=(),
    )


def _rare_parts(
    tree: Tree, settings: Settings, rows: Records, module: Ints, demand: Demand, *, none: bool
) -> RareParts:
    """Enters them in `rows`. Only a loss that every failure of the part brings can be foreseen."""
    charged, stops = nearest(tree.is_redundant, tree.parent) == NOBODY, ~tree.is_protected
    if settings.group_repair == "online":
        delayed = nearest(tree.time_reserve > 0, tree.parent) != NOBODY
        charged, stops = tree.can_fail, tree.stops_when_swapped(rows["unit"]) & ~delayed
    rows["stops_object"] = stops
    # An inspection that reads wear knows more of a part than its age.
    read = tree.is_covered & tree.lives.wears & (settings.strategy in ("condition", "adaptive"))
    losses = np.array([stops * rows["repair_time"], charged * rows["repair_cost"]])
    size = np.append(subtree_sums(tree.copies.astype(float), tree.end), 0)[module]
    rare = rare_parts(tree, demand, losses, charged & ~read & (not none), size, settings.horizon)
    rare.enter(rows)
    return rare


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
    state["horizon"] = settings.horizon
    state["bins_per_hour"] = records.FLOW_BINS / settings.horizon
    state["interval"] = settings.inspect_every or 0.0
    state["inspection_time"] = settings.inspection_time
    for name, usual in USUAL.items():
        state[name] = usual if getattr(settings, name) is None else getattr(settings, name)
    return state


def _rows(tree: Tree, unit: Ints, timetable: Timetable) -> Records:
    rows = np.zeros(len(tree), records.ROW)
    unit = np.where(unit == NO_UNIT, np.arange(len(tree)), unit)
    swap_time, most = np.nan_to_num(tree.replace_time), np.iinfo(np.int32).max
    rows["scale"], rows["form"] = _sampler_parameters(tree.lives)
    rows["law"], rows["mean"], rows["wears"] = tree.lives.law, tree.lives.mean, tree.lives.wears
    rows["unit"], rows["pattern"] = unit, timetable.own
    rows["repair_time"] = tree.diagnose_time + swap_time[unit]
    rows["repair_cost"] = tree.diagnose_cost + tree.replace_cost[unit]
    rows["service_time"] = tree.service_time + tree.replace_probability * swap_time
    rows["service_cost"] = tree.service_cost + tree.replace_probability * tree.replace_cost
    rows["switch"], rows["outage_share"] = tree.switch, tree.outage_share
    rows["reserves"] = np.minimum(tree.members - tree.required, most)
    rows["quantity"] = np.minimum(np.where(tree.is_group, 1, tree.quantity), most)
    # From the id and not the position, so that a row keeps its lives when others come and go.
    rows["key"] = pd.util.hash_array(np.array(tree.ids, dtype=object), categorize=False)
    return rows


def _sampler_parameters(lives: Lives) -> tuple[Floats, Floats]:
    """A life is `scale` times a standard draw, whose one parameter is `form`."""
    scale, form = lives.mean.copy(), np.where(lives.law == Law.DN, lives.cv, 1.0)
    rows = lives.law == Law.WEIBULL
    scale[rows] /= weibull_mean_per_scale(lives.shape[rows])
    form[rows] = 1 / lives.shape[rows]
    rows = lives.law == Law.LOGNORMAL
    scale[rows] /= np.sqrt(1 + lives.cv[rows] ** 2)
    form[rows] = np.sqrt(np.log1p(lives.cv[rows] ** 2))
    rows = lives.law == Law.GAMMA
    scale[rows] *= lives.cv[rows] ** 2
    form[rows] = 1 / lives.cv[rows] ** 2
    return scale, form
