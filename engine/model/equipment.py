"""The validated object."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from engine.errors import Problem
from engine.model.assumptions import count_assumed
from engine.model.table import digest_of
from engine.model.tree import Tree


@dataclass(frozen=True, eq=False)
class Equipment:
    """An object that passed validation. Get one from `engine.load`.

    `table` is its text, to be copied, changed and loaded again. `tree` is internal to Reliatree
    and may change between releases.
    """

    table: pd.DataFrame = field(repr=False)
    tree: Tree = field(repr=False)
    warnings: tuple[str, ...] = ()
    # Those of the warnings that are about single cells. Internal, like the tree.
    doubts: tuple[Problem, ...] = field(default=(), repr=False)
    # Those of the warnings that ask something about the file, each as the JSON output has it.
    questions: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)

    @property
    def rows(self) -> int:
        return len(self.table)

    @property
    def parts(self) -> int:
        """Parts, with every copy counted."""
        return int(self.tree.copies[self.tree.is_part].sum())

    @cached_property
    def assumed(self) -> Mapping[str, int]:
        """For each column that holds any, how many rows still have a filled-in default."""
        return count_assumed(self.table)

    @cached_property
    def digest(self) -> str:
        return digest_of(self.table)

    def summary(self) -> pd.DataFrame:
        counts = {
            "rows": self.rows,
            "parts": self.parts,
            "levels": int(self.tree.depth.max()) + int(self.tree.position[0] >= 0),
        }
        return pd.DataFrame({"result": list(counts), "value": list(counts.values())})

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Object": self.table}

    def to_dict(self) -> dict[str, Any]:
        said = {"warnings": list(self.warnings), "questions": list(self.questions)}
        return {"rows": self.rows, "parts": self.parts} | said
