"""Typical structures that a user of the library adds to the bank."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.control import Control, check
from engine.errors import InputError, Problem, quoted
from engine.structure.hazards import fails, hazard_of, works

MOST_COPIES = 10_000
_STEP = 1e-6
_ROUNDING = 1e-9


@dataclass(frozen=True)
class TypicalStructure:
    """A structure of your own, for the `structures` of `reliability`, `curves` and `optimize`.

    `matches(row)` picks the assemblies and groups that it reduces; `row` maps the table's headers
    to that row's text. `formula(row, r, q)` gets the members' reliability and unreliability, a row
    per copy in table order and a column per case. It returns the block's R for each column, or the
    pair (R, Q) to keep the digits of a tiny Q. R must not fall when a member's rises.
    """

    name: str
    matches: Callable[[Mapping[str, str]], bool]
    formula: Callable[[Mapping[str, str], Floats, Floats], Any]
    exact: bool = True


@dataclass(frozen=True, eq=False)
class CustomRule:
    """A user's structure on one row. Its slopes are central differences."""

    structure: TypicalStructure
    row: Mapping[str, str]
    row_number: int

    @property
    def name(self) -> str:
        return self.structure.name

    def hazard(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        copies = _expanded(members, counts)
        return hazard_of(*self._apply(works(copies), fails(copies)))[None]

    def slopes(self, members: Floats, counts: Floats, control: Control | None) -> Floats:
        copies = _expanded(members, counts)
        r, q, slopes = works(copies), fails(copies), np.empty(members.shape)
        ends = np.cumsum(counts).astype(int)
        for member, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
            check(control)
            rise, drop = np.minimum(q[start], _STEP), np.minimum(r[start], _STEP)
            shift = np.zeros((2, *r.shape))
            shift[0, start:end], shift[1, start:end] = rise, -drop
            (r_high, q_high), (r_low, q_low) = (self._apply(r + s, q - s) for s in shift)
            change = np.where(r_high < 0.5, r_high - r_low, q_low - q_high)
            slopes[member, 0] = change / (rise + drop) / (end - start)
        return slopes

    def _apply(self, r: Floats, q: Floats) -> tuple[Floats, Floats]:
        given = self.structure.formula(self.row, r, q)
        pair = np.array(
            given if isinstance(given, tuple) else (given, 1 - np.asarray(given)), float
        )
        sound = pair.shape == (2, r.shape[1]) and (pair >= -_ROUNDING).all()
        if not (sound and (abs(pair.sum(axis=0) - 1) <= _ROUNDING).all()):
            message = (
                f"The formula of {quoted(self.name)} must return one probability per column, "
                "or a pair (R, Q) of them that adds up to 1."
            )
            raise InputError(Problem(message, "structure", self.row_number, self.row["id"]))
        return pair[0].clip(0, 1), pair[1].clip(0, 1)


def _expanded(members: Floats, counts: Floats) -> Floats:
    return np.repeat(members[:, 0], counts.ravel().astype(int), axis=0)
