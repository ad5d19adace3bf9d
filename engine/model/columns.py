"""The columns of the object table, declared once for the reader, the editor and the docs."""

import math
from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "list", "choice", "count", "number", "cost", "duration", "rate"]

STRUCTURES = ("series", "parallel", "k_of_n", "standby", "network", "fleet")
LAWS = ("none", "exponential", "dn", "weibull", "lognormal", "gamma", "fixed")
NEVER = "never"
# The group of the columns that came with the plant model. The published one reads only `swap`.
PLANT = "Plant"
# The group of the columns that change no figure.
NOTES = "Notes"


@dataclass(frozen=True)
class Column:
    name: str
    group: str
    kind: Kind
    label: str
    help: str
    low: float = 0.0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    common: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.kind not in ("text", "list", "choice")

    @property
    def default_unit(self) -> str:
        return {"duration": "h", "rate": "1/h"}.get(self.kind, "")


_LONGEST = 1e15

COLUMNS = {
    column.name: column
    for column in (
        Column("id", "Tree", "text", "Id", "Names the row; no two rows share one.", common=True),
        Column(
            "parent", "Tree", "text", "Parent",
            "The id of the assembly that holds this row. Blank at the top.", common=True,
        ),
        Column("name", "Tree", "text", "Name", "What people call it.", common=True),
        Column(
            "quantity", "Tree", "count", "Quantity",
            "Independent copies in one parent, each with all beneath it. Blank is 1.",
            high=1e12, common=True,
        ),
        Column(
            "structure", "Structure", "choice", "Structure",
            "How the members keep the row working. Blank is series. On a part, it joins the "
            "part's copies into one group. In a fleet, each runs and stops on its own.",
            choices=STRUCTURES,
        ),
        Column(
            "required", "Structure", "count", "Required",
            "Members that must work in k_of_n, run in standby (blank is 1), or give a fleet's full "
            "output (blank is all).",
            low=1, high=1e12,
        ),
        Column(
            "fed_by", "Structure", "list", "Fed by",
            "In a network, the ids of the siblings that feed this member. Blank is the input.",
        ),
        Column(
            "switch", "Structure", "number", "Switch success",
            "In standby, the probability that a switch-over succeeds. Blank is 1.", high=1,
        ),
        Column(
            "time_reserve", "Structure", "duration", "Time reserve",
            "An outage shorter than this does not count. The row needs a replacement time.",
            high=_LONGEST,
        ),
        Column(
            "law", "Life", "choice", "Life law",
            "Blank is weibull with a shape, else dn with a cv, else exponential. "
            "A part with none never fails.", choices=LAWS, common=True,
        ),
        Column(
            "mean_life", "Life", "duration", "Mean life",
            "Mean time to failure of one part, such as 10000 or 5 y; or never.",
            high=_LONGEST, common=True,
        ),
        Column(
            "failure_rate", "Life", "rate", "Failure rate",
            "One over the mean life, such as 3e-6 or 400 FIT. Give this or the mean life.",
            high=1e6,
        ),
        Column(
            "cv", "Life", "number", "Spread of life",
            "Standard deviation of the life over its mean: its cv. Below 1, the part wears out.",
            high=10, common=True,
        ),
        Column(
            "shape", "Life", "number", "Weibull shape",
            "Weibull's beta, in place of cv.", low=0.2, high=200,
        ),
        Column(
            "scale", "Life", "duration", "Weibull scale",
            "Weibull's eta, in place of the mean life.", low=1e-6, high=_LONGEST,
        ),
        Column(
            "life_factor", "Life", "number", "Life factor",
            "How well the life is known: nine times in ten, the true one is within this factor of "
            "it, such as 2. Blank follows the setting.", low=1, high=100,
        ),
        Column(
            "p0", "Life", "number", "Chance it works when new",
            "The probability that the part works when new. Blank is 1. The simulation ignores it.",
            high=1,
        ),
        Column(
            "replace_time", "Repair", "duration", "Replacement time",
            "Time to swap one copy, such as 2 or 30 min. Blank if it cannot be swapped.",
            high=_LONGEST, common=True,
        ),
        Column(
            "replace_cost", "Repair", "cost", "Replacement cost",
            "Cost to swap one copy. Blank is 0.", high=1e18, common=True,
        ),
        Column(
            "diagnose_time", "Repair", "duration", "Diagnosis time",
            "Time to find that this part has failed. Blank is 0.", high=_LONGEST,
        ),
        Column(
            "diagnose_cost", "Repair", "cost", "Diagnosis cost",
            "Cost to find that this part has failed. Blank is 0.", high=1e18,
        ),
        Column(
            "replaceable", "Repair", "choice", "Replaceable",
            "No keeps the row from being swapped in mode a. Blank is yes.", choices=("yes", "no"),
        ),
        Column(
            "swap", PLANT, "text", "Swap",
            "The id of the row that is swapped for this part in mode a, under either model: itself "
            "or a row above it. Blank lets the rule decide.",
        ),
        Column(
            "replace_cv", PLANT, "number", "Spread of repair time",
            "Standard deviation of a repair's length over its mean; 1 is exponential. "
            "Blank is constant.", high=10,
        ),
        Column(
            "stock", PLANT, "count", "Stock",
            "Spares kept of this row, for all its copies together. Blank is 0.", high=1e9,
        ),
        Column(
            "lead_time", PLANT, "duration", "Lead time",
            "From ordering a spare to having it, such as 6 weeks. Blank is never short.",
            high=_LONGEST,
        ),
        Column(
            "shelf", PLANT, "text", "Shelf",
            "Rows that name one shelf share its stock and its lead time. Blank is its own.",
        ),
        Column(
            "age", PLANT, "duration", "Age today",
            "How long its parts have run since they were new. Blank follows the parent, else the "
            "plant's age.", high=_LONGEST,
        ),
        Column(
            "renew_every", PLANT, "duration", "Renewed every",
            "The running age at which each copy is made new on its own. Blank is never.",
            low=1e-3, high=_LONGEST,
        ),
        Column(
            "renew_time", PLANT, "duration", "Renewal time",
            "Time for that planned renewal. Blank is a service's, or with no service time or cost "
            "a replacement's.", high=_LONGEST,
        ),
        Column(
            "renew_cost", PLANT, "cost", "Renewal cost",
            "Cost of that planned renewal. Blank is a service's, or with no service time or cost "
            "a replacement's.", high=1e18,
        ),
        Column(
            "test_every", PLANT, "duration", "Tested every",
            "The part's failure stays hidden until a test, made at this period. Blank is seen at "
            "once.", low=1e-3, high=_LONGEST,
        ),
        Column(
            "warning_time", PLANT, "duration", "Warning time",
            "How long before the part fails an inspection can tell: its P-F interval. Blank takes "
            "wear to be read without error.", high=_LONGEST,
        ),
        Column(
            "common_cause", PLANT, "number", "Common cause",
            "On a redundant row, the share of failures that strike all its members at once, such "
            "as 5%. Blank is 0.", high=0.999,
        ),
        Column(
            "capacity", PLANT, "number", "Capacity",
            "The share of its block's duty that one copy can carry, such as 50%. Blank is 1 over "
            "the number required.", high=1,
        ),
        Column(
            "needs", PLANT, "list", "Needs",
            "The ids of rows elsewhere without which this one cannot run, such as air, SB1 or SB2.",
        ),
        Column(
            "when_down", PLANT, "number", "Output when down",
            "In a series, the share of output that is left while this row is down. With 100% it "
            "stops only the rows that need it. Blank is 0.", high=1,
        ),
        Column(
            "switch_back", PLANT, "choice", "Switches back",
            "In standby, whether the earliest member that can run takes over again. Blank is no.",
            choices=("yes", "no"),
        ),
        Column(
            "service", "Service", "list", "Serviced at",
            "The kinds of maintenance that renew this row, such as TO-1, TO-2.",
        ),
        Column(
            "service_time", "Service", "duration", "Service time",
            "Time to service one copy. Blank is 0.", high=_LONGEST,
        ),
        Column(
            "service_cost", "Service", "cost", "Service cost",
            "Cost to service one copy. Blank is 0.", high=1e18,
        ),
        Column(
            "replace_probability", "Service", "number", "Swapped at service",
            "The share of services that also take the replacement time and cost. Blank is 0.",
            high=1,
        ),
        Column(
            "efficiency", "Service", "number", "Service efficiency",
            "What a service gives back, on the periodic curves and with partial_service: 0 is "
            "nothing, 1 makes as new. Blank follows the parent, else 1.", high=1,
        ),
        Column(
            "failure_modes", NOTES, "text", "Failure modes",
            "Each mode's share of the part's failures, such as Open = 60%; Short = 40%. Results "
            "can be ranked by them.",
        ),
        Column(
            "assumed", NOTES, "text", "Assumed",
            "The defaults that were filled in, such as mean_life=1e5; replace_time=1. A cell "
            "counts as assumed while it still has that value.",
        ),
    )
}  # fmt: skip

GROUPS = tuple(dict.fromkeys(column.group for column in COLUMNS.values()))
PLANT_COLUMNS = tuple(name for name, column in COLUMNS.items() if column.group == PLANT)
NOTE_COLUMNS = tuple(name for name, column in COLUMNS.items() if column.group == NOTES)
