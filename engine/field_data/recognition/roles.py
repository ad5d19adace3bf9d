"""What a column of field data can stand for. These are the names that --column takes."""

# A time with a state beside it; or the failures' times and the running units' in two columns.
TIME, FAILURE_TIME, RUNNING_TIME = "time", "failure_time", "running_time"
# In `failed`, yes and 1 mean a failure; in `running` they mean the opposite.
FAILED, RUNNING = "failed", "running"
LOWER, UPPER, LEFT_CENSORED = "lower", "upper", "left_censored"
ENTRY, START_READING, UNIT = "entry", "start_reading", "unit"
COUNT, FAILURE_COUNT, RUNNING_COUNT = "count", "failure_count", "running_count"
AT_RISK, REMAINING, INSPECTED = "at_risk", "remaining", "inspected"
# In a summary: the running time within which the row's failures came.
EXPOSURE = "exposure"
PART, ASSET = "part", "asset"
DATE, STARTED, FINISHED, INSTALLED, REMOVED = "date", "started", "finished", "installed", "removed"
LAST_WORKING = "last_working"
CLOCK, START_CLOCK, FINISH_CLOCK = "clock", "start_clock", "finish_clock"
EVENT, ORDER, ORDER_STATUS = "event", "order", "order_status"
REPAIR_TIME, METER = "repair_time", "meter"

LABELS = {
    TIME: "Time, with a status",
    FAILED: "Status (1 is failed)",
    RUNNING: "Status (1 is running)",
    COUNT: "Number of units",
    PART: "Part",
    ASSET: "Asset",
    UNIT: "Unit of the times",
    FAILURE_TIME: "Times of failures",
    RUNNING_TIME: "Times of running units",
    FAILURE_COUNT: "Number failed",
    EXPOSURE: "Running time in all",
    RUNNING_COUNT: "Number removed or running",
    AT_RISK: "Number at risk",
    REMAINING: "Number left afterwards",
    INSPECTED: "Number inspected",
    LOWER: "Age when last seen working",
    UPPER: "Age when found failed",
    LEFT_CENSORED: "Failed before this time",
    ENTRY: "Age when records began",
    START_READING: "Meter reading when fitted",
    DATE: "Date of the failure or order",
    CLOCK: "Time of day of the failure",
    STARTED: "Date the repair began",
    START_CLOCK: "Time of day the repair began",
    FINISHED: "Date the repair ended",
    FINISH_CLOCK: "Time of day the repair ended",
    INSTALLED: "Date of installation",
    REMOVED: "Date of removal",
    LAST_WORKING: "Date last seen working",
    EVENT: "Kind of order",
    ORDER: "Order number",
    ORDER_STATUS: "Order status",
    REPAIR_TIME: "Repair time",
    METER: "Meter reading",
}

# Any one of these makes the table a list of lives.
LIVES = (TIME, FAILURE_TIME, RUNNING_TIME, UPPER, LOWER, LEFT_CENSORED)
# These take a unit.
MEASURED = (*LIVES, EXPOSURE, ENTRY, START_READING, REPAIR_TIME, METER)
COUNTS = (COUNT, FAILURE_COUNT, RUNNING_COUNT, AT_RISK, REMAINING, INSPECTED)
DATES = (DATE, STARTED, FINISHED, INSTALLED, REMOVED, LAST_WORKING)
LIST_OF = {FAILED: FAILURE_TIME, RUNNING: RUNNING_TIME}
CLOCKS = {DATE: CLOCK, STARTED: START_CLOCK, FINISHED: FINISH_CLOCK}

# The four forms of table, and the columns that each of them reads.
LIST, SERVICE_DATES, LOG, SUMMARY = "list", "service dates", "log", "summary"
_SHARED = (FAILED, RUNNING, PART, ASSET, REPAIR_TIME)
READ_IN = {
    LIST: (*_SHARED, *LIVES, *COUNTS, ENTRY, START_READING, UNIT),
    SUMMARY: (EXPOSURE, FAILURE_COUNT, COUNT, PART, ASSET, REPAIR_TIME, UNIT),
    SERVICE_DATES: (*_SHARED, COUNT, INSTALLED, DATE, CLOCK, REMOVED, LAST_WORKING),
    LOG: (
        *_SHARED, *CLOCKS, *CLOCKS.values(), INSTALLED, REMOVED, EVENT, ORDER, ORDER_STATUS, METER,
        UNIT,
    ),
}  # fmt: skip

# As the unit of a number of failures: each row includes those above it.
CUMULATIVE = "cumulative"
