"""The bare form of the tree, which the rules for the plant's columns go by."""

from dataclasses import dataclass
from enum import IntEnum

from engine.arrays import Flags, Ints


class Structure(IntEnum):
    """In the order of the `structure` column's choices."""

    SERIES = 0
    PARALLEL = 1
    K_OF_N = 2
    STANDBY = 3
    NETWORK = 4
    FLEET = 5


@dataclass(frozen=True, eq=False)
class Shape:
    """By row of the tree; see `Tree` for the meanings."""

    position: Ints
    parent: Ints
    end: Ints
    quantity: Ints
    structure: Ints
    is_part: Flags
    is_group: Flags
    is_redundant: Flags
    replaceable: Flags


def has_reserves(structure: Ints, members: Ints, required: Ints) -> Flags:
    """A fleet has none: its machines do not stand in for each other."""
    spare = (required < members) & (structure != Structure.FLEET)
    return spare | (structure == Structure.NETWORK)
