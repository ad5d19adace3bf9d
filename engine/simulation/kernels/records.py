"""The records and codes that the Python side fills in and the compiled kernels work on."""

from typing import Any, NamedTuple

import numpy as np

from engine.model import NOBODY as NOBODY

# One element of an array of records, or such an array. Compiled code reads fields as attributes.
Record = Any
Records = Any

FLOW_BINS = 40
# So many times in a run, the chances of the rare, costly failures are added up.
PROBES = 8
# The step of SplitMix64: odd, and 2^64 over the golden ratio.
KEY_STEP = np.uint64(0x9E3779B97F4A7C15)
# Instants this close, relatively, are the same one: three lives of 0.1 h end at a stop at 0.3 h.
SAME_INSTANT = 1e-11

PART, COUNTING, STANDBY, NETWORK = range(4)
# A standby member is STUCK when the switch-over after its failure did not work.
RUNNING, WAITING, FAILED, STUCK = range(4)
LAST, ALL, ONLINE, NO_REPAIR, PLANT = range(5)
NO_STOPS, SCHEDULED, CONDITION, ADAPTIVE = range(4)
# The last six are stretches of time, logged at their ends.
EVENT_KINDS = (
    "failure", "part_failure", "service", "inspection",
    "spare_wait", "crew_wait", "repair", "outage", "unseen", "renewal",
)  # fmt: skip
FAILURE, PART_FAILURE, SERVICE, INSPECTION = range(4)
SPARE_WAIT, CREW_WAIT, REPAIR, OUTAGE, HIDDEN, RENEWAL = range(4, 10)


def record(**fields: str) -> np.dtype[np.void]:
    """From the names of each type; listing the widest first leaves no padding."""
    named = [(name, kind) for kind, names in fields.items() for name in names.split()]
    return np.dtype(named, align=True)


# What all copies of a row share. `scale` and `form` are the law's parameters as its sampler wants
# them, `pattern` is the row's own line in the timetable, `reserves` is how many members it can do
# without, and `quantity` is how many members it gives its parent. Between the ages `youngest` and
# `oldest` a rare part's failures are foreseen: see `foresight`. No `warning_time` is -1.
ROW = record(
    f8="scale form mean repair_time repair_cost service_time service_cost switch outage_share "
    "youngest oldest warning_time shock_rate renew_every efficiency",
    u8="key",
    i4="law unit pattern reserves quantity curve",
    b1="wears stops_object is_probed",
)

# One copy of a row in the general kernel, in depth-first order. A group has a node of its own.
NODE = record(
    # `due` is when a running part fails, and the life that a cold one has left.
    # `ready` is when the unit's online repair ends. `rate` is the estimated rate of wear.
    # `renew_at` is to its planned renewal what `due` is to its failure.
    f8="due renew_at life ready rate",
    u8="key stream",
    # Nodes: the unit swapped, the outermost redundant block, the nearest serviced one at or above,
    # and in a network the first copy of the same row. Then the number of its machine in a fleet.
    i4="row parent end unit block serviced lead machine "
    # Counts: members down, reasons for which it does not age, standby blocks in which it waits,
    # places that no standby member holds, members waiting, and on a `lead` its copies that work.
    "down cold dormant vacant waiting alike "
    # Scratch: where the search for a spare starts, two chains of nodes, the last searches to have
    # passed, and the failed part that calls for this unit. Then its first source of branches.
    "first_spare next_failed next_visit mark cut culprit source",
    i1="kind role",
    # A node is `out` of service for its swap, `resting` during a stop, and `buffered` while it
    # has failed but its time reserve still keeps it up.
    # A `tested` part can fail and stay `hidden`. A block that `shocks` has a life, as a part has.
    b1="up starts_waiting has_reserve listed out resting buffered tested hidden shocks renews "
    # A part that has `failed`, or is being renewed, is down; so is any node that `lacks` a supply.
    # A `detached` node never takes its parent down. A life that runs `by_calendar` goes on outside
    # the running hours. For `asleep`, see `sleepers`.
    "failed lacks needed detached switches_back by_calendar asleep",
)

# One of a fleet. `paused` is the time of its own services in the stop that is being made, `whole`
# its output when new, and `lacks` the share of the fleet's output that it now fails to give. The
# entries are its graded blocks. `culprit` is the unit whose job keeps it down.
MACHINE = record(
    f8="capacity whole lacks paused stop_end",
    i8="node first_entry end_entry culprit next_watched",
    b1="watched troubled failed in_stop",
)

# A part or a swapped assembly, as a member of the unit that renews it in the series kernel.
# `hazard` is -log P(a new copy outlives the horizon), and `reach` sums it over the rare members.
MEMBER = record(f8="hazard reach", i8="copies", i4="row unit pattern")

# A swapped assembly in the series kernel. Its members lie in four runs: common triggers from
# `first`, then rare triggers, rare inner members and common inner members up to `end`. Only one
# copy of a unit is at work at a time, so the state of its cycle is kept here too.
UNIT = record(
    f8="start finish limit mark",
    u8="key outer_salt salt stream",
    i8="copy cycle inner_copy",
    i4="parent first rare_triggers rare_inner common_inner end cursor culprit",
)

# Totals of one row over a batch, and its replacements in the run under way.
TALLIES = ("failures", "part_failures", "replacements", "services", "downtime", "cost")
# `renewing` is the hours for which its planned renewals stop the object, and `overdue` those for
# which they wait.
ACCOUNT_SUMS = (*TALLIES, "partial", "renewals", "renewing", "fell_due", "overdue")
ACCOUNT = record(f8=" ".join(ACCOUNT_SUMS), i8="this_run")

# `foreseen` is what foresight adds to the failures that were counted.
OUTCOMES = (
    "failures", "downtime", "service_time", "repair_cost", "service_cost", "stops", "foreseen",
)  # fmt: skip
# `partial` is the output lost while the object runs, in hours of full output. Last is the plain
# count of the failures in branches.
PLANT_OUTCOMES = ("partial", "crew_hours", "years_below", "discounted", "in_branches")
# A failure that the series kernel hands to the plant model, at its operating time.
FED = record(f8="time", i8="row")
EVENT = record(f8="time downtime cost", i4="kind row")

# The settings, and the state of the run under way. `paused` is the downtime so far, which
# separates the wall clock of online repairs from the operating clock `now`. The log's times are
# `now` plus `log_shift`. Lives by the calendar are `lag` ahead of `now`, and `pace` is the
# calendar hours to a running hour. It is `unsettled` while a supply has changed and its loads have
# not. Failures and what they bring go to the rows' accounts times the `weight`, and all else only
# while it is `counting`: see `branches`.
STATE = record(
    f8="horizon end bins_per_hour interval threshold lead smoothing inspection_time pace weight "
    "now lag paused log_shift next_stop next_worn first_failure " + " ".join(OUTCOMES),
    u8="seed",
    i8="policy strategy sampled_runs instants touched logged stamp stop_number fed buffered",
    b1="ageing_while_down has_tests unsettled counting",
)


class Simulator(NamedTuple):
    """Everything that a batch of runs reads and writes."""

    state: Record
    halt: Records  # one byte, set from another thread
    rows: Records
    accounts: Records
    touched: Records  # the rows replaced in this run
    instants: Records  # the time bins of failures not yet counted in `flow`
    flow: Records  # this run's failures by time bin
    log: Records  # empty unless a timeline is wanted
    nodes: Records
    awake: Records  # the nodes that every run sets up
    machines: Records
    lives: Records  # calendar of failures
    lives_by_calendar: Records
    repairs: Records  # calendar of online repairs
    worn: Records  # when each node's wear reaches the threshold
    links: Records  # see `nodes.network_links`
    serviced: Records  # the nodes with a service entry
    stop_times: Records
    due: Records  # by stop and pattern


class Series(NamedTuple):
    """What the series kernel needs besides."""

    members: Records
    units: Records
    due_times: Records  # each pattern's service times, closed by infinity
    due_starts: Records
    fed: Records  # a heap, for the plant model


class Harvest(NamedTuple):
    """What a batch gathers. A demand is a row and its replacements in one run."""

    outcomes: Records  # a line for each run
    flow: Records  # each bin's failures, and their squares
    demands: Records
    years: Records  # a line for each run that is sampled: its years' totals, year after year


class Foresight(NamedTuple):
    """The rare, costly parts."""

    nodes: Records  # those that are probed
    log_hazards: Records  # by `curve`, in equal steps of log age from `youngest` to `oldest`
