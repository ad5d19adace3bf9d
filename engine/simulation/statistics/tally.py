"""Sums over runs. Batches are added in the order of their runs, so rounding never varies."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints

# Runs are also summed in blocks, for comparing two simulations. Blocks double in length whenever
# the run number doubles, so that a million runs need under 2,000 and any two results line up.
_BLOCK_BITS = 7


@dataclass(eq=False)
class Tally:
    runs: int
    sums: Floats  # of each outcome
    scatter: Floats  # products of the outcomes' deviations from their means
    first_block: int
    blocks: Floats  # per block: its runs, then the sum of each outcome
    tables: dict[str, Floats]  # sums by row, shelf, time bin and year
    demands: list[Ints]
    years: list[Floats]

    def add(self, later: "Tally") -> None:
        shift = later.sums / later.runs - self.sums / self.runs
        weight = self.runs * later.runs / (self.runs + later.runs)
        self.scatter = self.scatter + later.scatter + weight * np.outer(shift, shift)
        self.runs += later.runs
        self.sums = self.sums + later.sums
        for name, table in later.tables.items():
            self.tables[name] = np.require(self.tables[name], requirements=["C", "W"])
            self.tables[name] += table
        self.years += later.years
        self.demands += later.demands
        blocks = np.zeros((later.first_block + len(later.blocks), self.blocks.shape[1]))
        blocks[: len(self.blocks)] = self.blocks
        blocks[later.first_block :] += later.blocks
        self.blocks = blocks

    @property
    def spread(self) -> float | None:
        """1.96 standard deviations of one run's failures, over their mean."""
        if self.runs < 2 or not self.sums[0]:
            return None
        return float(
            1.96 * np.sqrt(self.scatter[0, 0] / (self.runs - 1)) * self.runs / self.sums[0]
        )


def tally_of(
    runs: range, outcomes: Floats, tables: dict[str, Floats], demands: Ints, years: Floats
) -> Tally:
    values = np.ascontiguousarray(outcomes.T)
    sums = values.sum(axis=1)
    deviations = values - sums[:, None] / len(runs)
    first, last = _block_of(runs[0]), _block_of(runs[-1])
    starts = np.maximum(_start_of(np.arange(first, last + 1)) - runs.start, 0)
    blocks = np.vstack((np.diff(starts, append=len(runs)), np.add.reduceat(values, starts, axis=1)))
    return Tally(
        runs=len(runs),
        sums=sums,
        # Not a matrix product: its rounding would depend on the threads of the BLAS library.
        scatter=np.einsum("ir,jr->ij", deviations, deviations),
        first_block=first,
        blocks=blocks.T,
        tables=tables,
        years=[years] if years.size else [],
        demands=[demands] if len(demands) else [],
    )


def _block_of(run: int) -> int:
    doublings = max(run.bit_length() - _BLOCK_BITS - 1, 0)
    return (doublings << _BLOCK_BITS) + (run >> doublings)


def _start_of(blocks: Ints) -> Ints:
    doublings = np.maximum((blocks >> _BLOCK_BITS) - 1, 0)
    return (blocks - (doublings << _BLOCK_BITS)) << doublings
