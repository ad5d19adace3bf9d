"""What the plant model keeps beside the published model's records."""

from typing import NamedTuple

from engine.simulation.kernels.records import PLANT_OUTCOMES, Record, Records, record

# A job's phases, the furthest along last. A hidden failure is a job that nobody has seen yet.
IDLE, RENEWING, UNSEEN, NO_SPARE, CALLED_OUT, QUEUED, IN_WORK = PHASES = range(7)
# A planned renewal that has not begun waits for a crew, for other jobs, or for its hours.
DUE, DEFERRED, BOOKED = -1, -2, -3
# The idle hours are those of the crews in which the object is not wanted.
RUNNING_HOURS, CREW_HOURS, IDLE_HOURS = range(3)
# What is kept of each year: failures, hours down, cost, and hours of full output lost.
YEAR_TOTALS = ("failures", "downtime", "cost", "lost_output")

# By row. `shelf` and `scatter` are those of the row's unit; NOBODY is a shelf that is never short.
# A hidden failure `shows` if its standby member is running. With all else working, a copy that is
# out `stops_alone` the object or a machine, and its renewal `lowers_output`. A row `costs_output`
# by its `when_down`. For branches: each spare member leaves a copy this `exposure` to taking its
# block down, which a `sticking` switch bounds from below. In a block with no spare left, `stake` is
# the boosted failure rate, and `peak` the greatest boost.
PLANT_ROW = record(
    f8="scatter age time_reserve test_every renewal_time renewal_cost "
    "exposure exposure_in_group sticking stake peak",
    i8="shelf first_target end_target",
    b1="shows stops_alone lowers_output awaits_shutdown costs_output",
)

# A supply of a load. One of each clause must be live. Loads come in the order of `PlantData.needs`.
NEED = record(i8="load supply", b1="ends_clause ends_load")

# A stretch of hours within the week, with the hours `before` it and `after` it, of a `total`. It
# `opens` and `closes` earlier or later if it spans Sunday's midnight. The last is the next week's
# first. Entry h also gives the first stretch to look at for hour h of the week, or of these hours.
STRETCH = record(f8="start end opens closes before after total", i8="by_hour by_open_hour")

# What a shock on a block can strike: see `common_cause.Lines`. They lie member after member.
TARGET = record(f8="start end", i8="member row copies")

# A failure that branches may stand for: of a part, or a block's shock with a point from `start` to
# `end`. `harm` is its boost when it would stop the object.
SOURCE = record(f8="harm start end", u8="key", i8="node")
# A smaller boost is not worth its branches.
LEAST_BOOST = 4.0
# What the branches add to a run's totals, less what the run leaves out.
FORESEEN = record(f8="failures downtime repair_cost partial discounted in_branches branches")

# A part fails within a run if a random number of 64 bits lies below its `bound`.
SLEEPER = record(u8="key bound", i8="node")

# A block that can give part of its output, and then its members. A series lists only those that
# can lower it while it runs, and a fleet none. `inner` is a member's own entry as a block, or
# NOBODY. In a series, `capacity` is the share of output that goes with the member.
GRADED = record(f8="output", i8="node is_series first end")
SHARE = record(f8="capacity", i8="node inner")

# By node. `since` is when the present wait or work began, and `expires` when the node's time
# reserve runs out. Open jobs are chained in the order of their opening, and those that wait at one
# shelf by `behind`. `cause` is the row of the part that failed. Work goes on `nonstop` outside the
# crew hours, or was `left_off` by its crew for such work. A part's `next_life` is drawn while it
# waits, and leaves its stream at `next_stream`.
JOB = record(
    f8="opened since length expires fell_due next_life",
    u8="stream next_stream",
    i4="phase cause earlier later behind",
    b1="nonstop left_off",
)

# Its orders' arrival times lie in a ring of `room` places from `ring`. `run` is the last run that
# has used it, which spares a large object the resetting of every shelf.
SHELF_TALLIES = ("demands", "met_at_once", "waited")
SHELF = record(
    f8=" ".join(SHELF_TALLIES) + " lead_time",
    i8="stock on_hand ring room first_order on_order waiting first_job last_job run",
)

# The settings, and the state of the run under way. `clock` is calendar time, counted from `start`.
# The `closed_` totals are those of the years that have ended, and the `marked_` ones those when the
# weight last changed. `wanted` is the running hours up to `clock`, and `manned` the share of the
# latest of them in which the crews worked. An object `is_tree` with no needs, when_down or fleet.
SITE = record(
    f8="start call_out price inspection_cost share_allowed yearly_discount "
    "hours_wanted shutdown_every shutdown_hour longest_idle whole_fleet fleet_lacks wanted "
    "manned closed_wanted "
    "clock stop_end year_end next_probe next_tick went_down planned discount "
    "closed_failures closed_downtime closed_cost closed_partial "
    "marked_failures marked_downtime marked_cost marked_partial "
    # Looks, on the clock of lives. `stake` is the boosted failure rate with every reserve whole.
    # `zeal` scales every boost, and halves at `next_plan`, when no more looks are left.
    "stake next_look look_gap shift planned_at next_plan looks_left zeal weight_before "
    + " ".join(PLANT_OUTCOMES),
    u8="salt look_salt probe_stream",
    i8="crews working queued deferred last_queued first_open last_open year probes run woken "
    "depth first_weakened nonstop lacking fleet_entry first_watched machines_running "
    "machines_failed",
    b1="looks left_out failed resting is_tree on_call has_running_hours has_crew_hours "
    "has_idle_hours stops_wait",
)


class Plant(NamedTuple):
    site: Record
    rows: Records
    jobs: Records
    shelves: Records
    orders: Records
    reserves: Records  # calendar of time reserves that are running out
    aged: Records  # the parts with an age of their own, and the assemblies renewed by theirs
    graded: Records  # inner blocks first, and the root last
    shares: Records
    targets: Records
    needs: Records
    weeks: Records  # by kind of hours
    sleepers: Records
    woken: Records
    sources: Records  # in the order of their nodes
    followed: Records  # by depth, the node whose failure began a branch or is left out
    memory: Records  # line 0 holds all that a run changes, and line d a copy from before depth d
    foreseen: Record
    causes: Records  # over the batch, by phase: hours down, and output lost while running
    year_sums: Records  # over the batch, by year and total
    years: Records  # this run's, as they happened
