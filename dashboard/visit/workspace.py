"""One browser tab's work: the table with its history, the inputs and the what-ifs."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from dashboard.visit.chosen_settings import inputs_from, settings_of
from dashboard.visit.limits import within_limits
from dashboard.visit.what_ifs import STORED, WhatIf, scenarios_of, stored_what_ifs, with_copies_only
from engine.decisions import Scenario, Study
from engine.editing import Doubt, Outline, doubtful_cells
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
    def outline(self) -> Outline:
        return Outline(self.table)

    @cached_property
    def doubts(self) -> dict[tuple[int, str], Doubt]:
        return doubtful_cells(self.table)

    @cached_property
    def digest(self) -> str:
        return self.obj.digest if self.obj else digest_of(self.table)


def sheet_of(table: pd.DataFrame) -> Sheet:
    return Sheet(table.set_axis(pd.RangeIndex(1, len(table) + 1)))


@dataclass(frozen=True)
class _Rest:
    title: str
    inputs: dict[str, Any]
    what_ifs: tuple[WhatIf, ...]
    lineage: int


@dataclass(frozen=True)
class _Step:
    """What an undo brings back: the table, and after more than an edit all the rest too."""

    table: pd.DataFrame
    rest: _Rest | None = None


@dataclass
class Workspace:
    title: str
    sheet: Sheet
    inputs: dict[str, Any] = field(default_factory=dict)
    what_ifs: tuple[WhatIf, ...] = ()
    # Part of every widget's key, so that new inputs reset the widgets.
    openings: int = 0
    # Changes when another piece of work takes this one's place, and so needs a draft of its own.
    lineage: int = 0
    # What was changed on opening, until it has been shown.
    notices: tuple[str, ...] = ()
    _history: list[_Step] = field(default_factory=list)
    _undone: list[_Step] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        return self.sheet.table

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return scenarios_of(self.what_ifs, self.sheet.obj, self.inputs)

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def undoes_adoption(self) -> bool:
        """Whether the last step was one of `adopt`."""
        rest = self._history[-1].rest if self._history else None
        return rest is not None and rest.lineage == self.lineage

    def edit(self, table: pd.DataFrame) -> None:
        sheet = sheet_of(table)
        if not sheet.table.equals(self.table):
            self._remember(_Step(self.table))
            self.sheet = sheet

    def adopt(
        self, table: pd.DataFrame, inputs: Mapping[str, Any], what_ifs: tuple[WhatIf, ...]
    ) -> None:
        """The same work with more than its table changed, in one step."""
        self._remember(_Step(self.table, self._rest()))
        self.sheet, self.inputs, self.what_ifs = sheet_of(table), dict(inputs), what_ifs
        self.openings += 1

    def open(
        self,
        title: str,
        table: pd.DataFrame,
        inputs: Mapping[str, Any] | None = None,
        what_ifs: tuple[WhatIf, ...] = (),
    ) -> None:
        """Another piece of work. The what-ifs stay behind with the object that they were for."""
        self.adopt(table, inputs or {}, what_ifs)
        self.title, self.lineage = title, self.openings

    def open_study(self, study: Study) -> None:
        opened = workspace_of(study)
        self.open(opened.title, opened.table, opened.inputs, opened.what_ifs)
        self.sheet, self.notices = opened.sheet, opened.notices

    def undo(self) -> None:
        self._step(self._history, self._undone)

    def redo(self) -> None:
        self._step(self._undone, self._history)

    def to_study(self, *, whole: bool = True) -> Study:
        """Unless it is `whole`, it lacks the scenarios that follow from the table anyway."""
        settings, inputs = settings_of(self.sheet.obj, self.inputs), dict(self.inputs)
        if self.what_ifs:
            inputs[STORED] = [what_if.to_json() for what_if in self.what_ifs]
        tried = [what_if for what_if in self.what_ifs if whole or what_if.copy]
        scenarios = scenarios_of(tried, self.sheet.obj, self.inputs)
        study = Study(self.title, self.table, settings, inputs, scenarios)
        return study if whole else with_copies_only(study)

    def fingerprint(self) -> tuple[object, ...]:
        """Equal for equal work."""
        tried = [(w.to_json(), w.copy and w.copy.digest) for w in self.what_ifs]
        return self.title, self.sheet.digest, json.dumps([self.inputs, tried], sort_keys=True)

    def _rest(self) -> _Rest:
        return _Rest(self.title, self.inputs, self.what_ifs, self.lineage)

    def _step(self, source: list[_Step], target: list[_Step]) -> None:
        if not source:
            return
        step = source.pop()
        target.append(_Step(self.table, step.rest and self._rest()))
        self.sheet = Sheet(step.table)
        if rest := step.rest:
            self.title, self.inputs, self.what_ifs = rest.title, rest.inputs, rest.what_ifs
            self.lineage, self.openings = rest.lineage, self.openings + 1

    def _remember(self, step: _Step) -> None:
        self._history.append(step)
        self._undone.clear()
        del self._history[:-_UNDO_STEPS]
        while self._history[1:] and sum(s.table.size for s in self._history) > _UNDO_CELLS:
            del self._history[0]


def workspace_of(study: Study) -> Workspace:
    """Every study comes in through here: uploaded, linked or drafted."""
    study, notices = within_limits(replace(study, inputs=inputs_from(study)))
    sheet = sheet_of(study.table)
    has_what_ifs = bool(study.scenarios or study.inputs.get(STORED))
    what_ifs, inputs = stored_what_ifs(study, sheet.obj if has_what_ifs else None)
    return Workspace(study.title, sheet, inputs, what_ifs, notices=notices)
