"""What a file's column can mean besides one of ours: it is used up in making the table."""

from typing import NamedTuple

from engine.model import COLUMNS

LEVEL, OUTLINE = "level", "outline"
CHILDREN, LOGIC, REFERENCES, MEASURE = "children", "logic", "references", "measure"
FITTED, NOT_FITTED, INSTALLED = "fitted", "not_fitted", "installed"
LIFE_UNIT, REPAIR_UNIT, TIME_UNIT = "life_unit", "repair_unit", "time_unit"
MODE, MODE_RATIO, MODE_RATE, MODE_LIFE = "mode", "mode_ratio", "mode_rate", "mode_life"
EFFECT_PROBABILITY, TOTAL_RATE = "effect_probability", "total_rate"


class Role(NamedTuple):
    label: str
    kind: str = "text"


ROLES = {
    LEVEL: Role("Level"),
    OUTLINE: Role("Outline number"),
    CHILDREN: Role("List of children"),
    LOGIC: Role("Voting, such as 2oo3"),
    REFERENCES: Role("References to count"),
    MEASURE: Role("Unit of measure"),
    FITTED: Role("Status: is it fitted"),
    NOT_FITTED: Role("Marks what is not fitted"),
    INSTALLED: Role("Date installed"),
    LIFE_UNIT: Role("Unit of the life or rate"),
    REPAIR_UNIT: Role("Unit of the replacement time"),
    TIME_UNIT: Role("Unit of both times"),
    TOTAL_RATE: Role("Failure rate of all copies", "rate"),
    MODE: Role("Failure mode"),
    MODE_RATIO: Role("Mode ratio"),
    MODE_RATE: Role("Failure rate of the mode", "rate"),
    MODE_LIFE: Role("Mean life of the mode", "duration"),
    EFFECT_PROBABILITY: Role("Failure effect probability"),
}
# These say something of a kind of part wherever it is used, so a second table may have them too.
OF_A_PART = (
    LIFE_UNIT, REPAIR_UNIT, TIME_UNIT, MODE, MODE_RATIO, MODE_RATE, MODE_LIFE, EFFECT_PROBABILITY,
)  # fmt: skip
TARGETS = (*COLUMNS, *ROLES)
LIVES = ("mean_life", "failure_rate", "scale")
TREES = ("parent", LEVEL, OUTLINE, CHILDREN)
REPEATABLE = (FITTED, NOT_FITTED)
# Under these headers, older tables have things of the user's own.
LATE = ("when_down", "switch_back", "renew_time", "renew_cost", "life_factor")
OF_THE_MODE = {"failure_rate": MODE_RATE, "mean_life": MODE_LIFE}
# Where a file lacks one of our columns, the first of these that it has takes its place.
STAND_INS = {"failure_rate": (MODE_RATE, TOTAL_RATE), "mean_life": (MODE_LIFE,)}
