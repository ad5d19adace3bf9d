"""What a column of field data can stand for. These are the names that --column takes."""

LABELS: dict[str, str] = {}


def _role(name: str, label: str) -> str:
    LABELS[name] = label
    return name


TIME = _role("time", "Time, with a status")
FAILED = _role("failed", "Status (1 is failed)")
RUNNING = _role("running", "Status (1 is running)")
COUNT = _role("count", "Number of units")
PART = _role("part", "Part")
ASSET = _role("asset", "Asset")
UNIT = _role("unit", "Unit of the times")
FAILURE_TIME = _role("failure_time", "Times of failures")
RUNNING_TIME = _role("running_time", "Times of running units")
FAILURE_COUNT = _role("failure_count", "Number failed")
EXPOSURE = _role("exposure", "Running time in all")
RUNNING_COUNT = _role("running_count", "Number removed or running")
AT_RISK = _role("at_risk", "Number at risk")
REMAINING = _role("remaining", "Number left afterwards")
INSPECTED = _role("inspected", "Number inspected")
LOWER = _role("lower", "Age when last seen working")
UPPER = _role("upper", "Age when found failed")
LEFT_CENSORED = _role("left_censored", "Failed before this time")
ENTRY = _role("entry", "Age when records began")
START_READING = _role("start_reading", "Meter reading when fitted")
DATE = _role("date", "Date of the failure or order")
CLOCK = _role("clock", "Time of day of the failure")
STARTED = _role("started", "Date the repair began")
START_CLOCK = _role("start_clock", "Time of day the repair began")
FINISHED = _role("finished", "Date the repair ended")
FINISH_CLOCK = _role("finish_clock", "Time of day the repair ended")
INSTALLED = _role("installed", "Date of installation")
REMOVED = _role("removed", "Date of removal")
LAST_WORKING = _role("last_working", "Date last seen working")
EVENT = _role("event", "Kind of order")
ORDER = _role("order", "Order number")
ORDER_STATUS = _role("order_status", "Order status")
REPAIR_TIME = _role("repair_time", "Repair time")
METER = _role("meter", "Meter reading")

# Any one of these makes the table a list of lives.
LIVES = (TIME, FAILURE_TIME, RUNNING_TIME, UPPER, LOWER, LEFT_CENSORED)
# These take a unit.
MEASURED = (*LIVES, EXPOSURE, ENTRY, START_READING, REPAIR_TIME, METER)
STATUS = (FAILED, RUNNING)
# The counts of a life table: of the units that leave it, and of those that are in it.
LEAVING, PRESENT = (FAILURE_COUNT, RUNNING_COUNT), (AT_RISK, REMAINING, INSPECTED)
COUNTS = (COUNT, *LEAVING, *PRESENT)
DATES = (DATE, STARTED, FINISHED, INSTALLED, REMOVED, LAST_WORKING)
LIST_OF = {FAILED: FAILURE_TIME, RUNNING: RUNNING_TIME}
CLOCKS = {DATE: CLOCK, STARTED: START_CLOCK, FINISHED: FINISH_CLOCK}

# The four forms of table, and the columns that each of them reads.
LIST, SERVICE_DATES, LOG, SUMMARY = "list", "service dates", "log", "summary"
_SHARED, _OF_ORDERS = (*STATUS, PART, ASSET, REPAIR_TIME), (EVENT, ORDER, ORDER_STATUS)
READ_IN = {
    LIST: (*_SHARED, *LIVES, *COUNTS, ENTRY, START_READING, UNIT),
    SUMMARY: (EXPOSURE, FAILURE_COUNT, COUNT, PART, ASSET, REPAIR_TIME, UNIT),
    SERVICE_DATES: (*_SHARED, COUNT, INSTALLED, DATE, CLOCK, REMOVED, LAST_WORKING),
    LOG: (*_SHARED, *CLOCKS, *CLOCKS.values(), INSTALLED, REMOVED, *_OF_ORDERS, METER, UNIT),
}

# As the unit of a number of failures: each row includes those above it.
CUMULATIVE = "cumulative"
