"""What the plant model keeps beside the published model's records."""

from typing import NamedTuple

from engine.simulation.kernels.records import PLANT_OUTCOMES, Record, Records, record

# A job's phases, the furthest along last. A hidden failure is a job that nobody has seen yet.
IDLE, RENEWING, UNSEEN, NO_SPARE, CALLED_OUT, QUEUED, IN_WORK = PHASES = range(7)
# A planned renewal that has not begun waits for a crew, or for the other jobs in its block.
DUE, DEFERRED = -1, -2
# What is kept of each year: failures, hours down, cost, and hours of full output lost.
YEAR_TOTALS = ("failures", "downtime", "cost", "lost_output")

# By row. `shelf` and `scatter` are those of the row's unit; NOBODY is a shelf that is never short.
# A hidden failure `shows` if its standby member is running.
PLANT_ROW = record(
    f8="scatter age time_reserve test_every renewal_time renewal_cost",
    i8="shelf shows first_target end_target",
)

# What a shock on a block can strike: see `common_cause.Lines`. They lie member after member.
TARGET = record(f8="start end", i8="member row copies")

# A block that can give part of its output, and then its members, of which a series lists only
# those that are such blocks too. `inner` is a member's own entry as a block, or NOBODY.
GRADED = record(f8="output", i8="node is_series first end")
SHARE = record(f8="capacity", i8="node inner")

# By node. `since` is when the present wait or work began, and `expires` when the node's time
# reserve runs out. Open jobs are chained in the order of their opening, and those that wait at one
# shelf by `behind`. `cause` is the row of the part that failed.
JOB = record(f8="opened since length expires", u8="stream", i4="phase cause earlier later behind")

# Its orders' arrival times lie in a ring of `room` places from `ring`. `run` is the last run that
# has used it, which spares a large object the resetting of every shelf.
SHELF_TALLIES = ("demands", "met_at_once", "waited")
SHELF = record(
    f8=" ".join(SHELF_TALLIES) + " lead_time",
    i8="stock on_hand ring room first_order on_order waiting first_job last_job run",
)

# The settings, and the state of the run under way. `clock` is calendar time, counted from `start`.
# `extra_hours` and `extra_cost` are what foresight adds, and the `closed_` totals those of the
# years that have ended.
SITE = record(
    f8="start call_out price inspection_cost hours_allowed yearly_discount "
    "clock stop_end year_end next_probe next_tick went_down planned discount "
    "extra_hours extra_cost closed_failures closed_downtime closed_cost closed_partial "
    + " ".join(PLANT_OUTCOMES),
    u8="probe_stream salt",
    i8="crews working queued deferred last_queued first_open last_open year probes run",
    b1="counting failed",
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
    causes: Records  # over the batch, by phase: hours down, and output lost while running
    year_sums: Records  # over the batch, by year and total
    years: Records  # this run's, as they happened
