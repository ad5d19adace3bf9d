"""The failures and stops of one run."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.control import Control
from engine.model import Equipment
from engine.options import Options
from engine.settings import Settings
from engine.simulation.execution.watched_batch import watched_batch
from engine.simulation.kernels.records import EVENT_KINDS, INSPECTION, OUTAGE, SERVICE, SPARE_WAIT
from engine.simulation.preparation.blueprint import blueprint_of

MOST_EVENTS = 3000
# The kernel logs each serviced copy; they are merged by row afterwards.
_MOST_LOGGED = 200_000


@dataclass(frozen=True)
class Timeline:
    """`events` has time, kind, id, name, hours, downtime and cost, for the time up to `until`.

    That is the horizon, unless the run has too many events to list. The kinds are "failure" (of
    the object), "part_failure" (which it survived), "inspection" (one per stop) and "service" (one
    per row and stop). The plant model counts calendar time, and adds kinds that last `hours` from
    their `time`: "spare_wait", "crew_wait", "repair", "renewal", "unseen", and "outage" (of the
    object).
    """

    events: pd.DataFrame = field(repr=False)
    until: float


def timeline(
    obj: Equipment, settings: Settings | None = None, run: int = 0, control: Control | None = None
) -> Timeline:
    settings, tree = settings or Settings(), obj.tree
    with Options() as check:
        run = check.count("run", run, 0)
    blueprint = blueprint_of(tree, settings, control, general=True)
    seconds = max(settings.time_limit, 1.0)
    log = watched_batch(blueprint, range(run, run + 1), seconds, control, _MOST_LOGGED).log
    inspections = log["kind"] == INSPECTION
    log["downtime"][inspections] = settings.inspection_time
    log["cost"][inspections] = settings.inspection_cost

    lasting = log["kind"] >= SPARE_WAIT
    events = pd.DataFrame(log).assign(hours=0.0)
    # A stretch is logged at its end, and may have begun before the start.
    events["hours"] = np.minimum(log["downtime"], log["time"]) * lasting
    events["downtime"] = np.where(
        lasting, events["hours"] * (log["kind"] == OUTAGE), log["downtime"]
    )
    # Services share the number of their stop, and so fall together by row.
    events["step"] = np.cumsum(log["kind"] != SERVICE)
    events = events.groupby(["step", "time", "kind", "row"], sort=False, as_index=False).sum()
    until = settings.horizon
    if len(events) > MOST_EVENTS or len(log) == _MOST_LOGGED:
        until = float(events["time"].iloc[min(MOST_EVENTS, len(events) - 1)])
        whole_instants = events[events["time"] < until]
        events = whole_instants if len(whole_instants) else events.head(MOST_EVENTS)
    events = events.assign(time=events["time"] - events["hours"]).sort_values("time", kind="stable")
    # The extra last entries are what an event of the whole object indexes.
    ids, names = [*tree.ids, ""], [*tree.names, "Inspection"]
    table = pd.DataFrame(
        {
            "time": events["time"].to_numpy(),
            "kind": pd.array([EVENT_KINDS[kind] for kind in events["kind"]], dtype="str"),
            "id": pd.array([ids[row] for row in events["row"]], dtype="str"),
            "name": pd.array([names[row] for row in events["row"]], dtype="str"),
            "hours": events["hours"].to_numpy(),
            "downtime": events["downtime"].to_numpy(),
            "cost": events["cost"].to_numpy(),
        }
    )
    table.loc[table["kind"] == "outage", "name"] = "The object"
    return Timeline(table, until)
