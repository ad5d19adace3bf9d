"""One browser tab's work: the table with its history, the inputs and the scenarios."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from dashboard.visit.chosen_settings import inputs_from, settings_of
from dashboard.visit.limits import within_limits
from engine.decisions import Scenario, Study, identity
from engine.errors import InputError, Problem
from engine.model import Equipment, digest_of, validate

_UNDO_STEPS = 50
_UNDO_CELLS = 10_000_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """One state of the table, validated at most once. Its rows count from 1."""

    table: pd.DataFrame

    @cached_property
    def checked(self) -> Equipment | InputError:
        try:
            return validate(self.table)
        except InputError as error:
            return error

    @property
    def obj(self) -> Equipment | None:
        return self.checked if isinstance(self.checked, Equipment) else None

    @property
    def problems(self) -> tuple[Problem, ...]:
        return self.checked.problems if isinstance(self.checked, InputError) else ()

    @cached_property
    def digest(self) -> str:
        return self.obj.digest if self.obj else digest_of(self.table)


def sheet_of(table: pd.DataFrame) -> Sheet:
    return Sheet(table.set_axis(pd.RangeIndex(1, len(table) + 1)))


@dataclass(frozen=True)
class _Step:
    """What an undo brings back: the sheet, and after an opening all the rest too."""

    sheet: Sheet
    rest: tuple[str, dict[str, Any], tuple[Scenario, ...]] | None = None


@dataclass
class Workspace:
    title: str
    sheet: Sheet
    inputs: dict[str, Any] = field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = ()
    # Part of every widget's key, so that opening another object resets the widgets.
    openings: int = 0
    # What was changed on opening, until it has been shown.
    notices: tuple[str, ...] = ()
    _history: list[_Step] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        return self.sheet.table

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def edit(self, table: pd.DataFrame) -> None:
        sheet = sheet_of(table)
        if not sheet.table.equals(self.table):
            self._remember(_Step(self.sheet))
            self.sheet = sheet

    def open(
        self,
        title: str,
        table: pd.DataFrame,
        inputs: Mapping[str, Any] | None = None,
        scenarios: tuple[Scenario, ...] | None = None,
    ) -> None:
        """Another object. The scenarios stay unless given, so that two files can be compared."""
        self._remember(_Step(self.sheet, (self.title, self.inputs, self.scenarios)))
        self.title, self.sheet, self.inputs = title, sheet_of(table), dict(inputs or {})
        self.scenarios = self.scenarios if scenarios is None else scenarios
        self.openings += 1

    def open_study(self, study: Study) -> None:
        opened = workspace_of(study)
        self.open(opened.title, opened.table, opened.inputs, opened.scenarios)
        self.notices = opened.notices

    def undo(self) -> None:
        if not self._history:
            return
        step = self._history.pop()
        self.sheet = step.sheet
        if step.rest:
            self.title, self.inputs, self.scenarios = step.rest
            self.openings += 1

    def to_study(self) -> Study:
        settings = settings_of(self.sheet.obj, self.inputs)
        return Study(self.title, self.table, settings, dict(self.inputs), self.scenarios)

    def fingerprint(self) -> tuple[object, ...]:
        """Equal for equal work."""
        scenarios = tuple((s.name, *identity(s)) for s in self.scenarios)
        return self.title, self.sheet.digest, json.dumps(self.inputs, sort_keys=True), scenarios

    def _remember(self, step: _Step) -> None:
        # Only the table is kept: the validated object is several times its size.
        self._history.append(_Step(Sheet(step.sheet.table), step.rest))
        del self._history[:-_UNDO_STEPS]
        while self._history[1:] and sum(s.sheet.table.size for s in self._history) > _UNDO_CELLS:
            del self._history[0]


def workspace_of(study: Study) -> Workspace:
    """Every study comes in through here: uploaded, linked or drafted."""
    study, notices = within_limits(replace(study, inputs=inputs_from(study)))
    sheet = sheet_of(study.table)
    return Workspace(study.title, sheet, dict(study.inputs), study.scenarios, notices=notices)
