"""What-ifs: changes that are tried on the object without touching it.

A what-if holds only what was changed on purpose, so every other edit and setting reaches all
scenarios alike.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import chain, count
from typing import Any

from dashboard.visit.changes import CHANGES, Step, applied
from dashboard.visit.chosen_settings import checked_inputs, inputs_for, settings_of
from dashboard.visit.limits import HIGHEST, MOST_WHAT_IFS
from engine.decisions import Scenario, Study, identity
from engine.errors import InputError
from engine.model import Equipment
from engine.settings import SETTINGS, Settings

# The inputs under which a study keeps the what-ifs, and the name of the one that the others are
# set against, if that is not today.
STORED, BASELINE = "what_ifs", "baseline"


@dataclass(frozen=True, eq=False)
class WhatIf:
    """`own` are the inputs that differ on purpose. With a `copy`, it has an object of its own in
    place of `steps`; `made_from` is then the digest of the object that it was made for, if any."""

    name: str
    steps: tuple[Step, ...] = ()
    own: Mapping[str, Any] = field(default_factory=dict)
    copy: Equipment | None = None
    made_from: str = ""
    _latest: dict[str, Equipment | InputError] = field(default_factory=dict, init=False)

    def object_for(self, today: Equipment) -> Equipment | InputError:
        if self.copy:
            return self.copy
        if (found := self._latest.get(today.digest)) is None:
            try:
                found = reduce(applied, self.steps, today)
            except InputError as error:
                found = error.with_traceback(None)
            self._latest.clear()
            self._latest[today.digest] = found
        return found

    def with_step(self, step: Step) -> "WhatIf":
        if self.copy:
            return replace(self, copy=applied(self.copy, step))
        return replace(self, steps=(*self.steps, step))

    def to_json(self) -> dict[str, Any]:
        entry = {"name": self.name, "steps": [list(s) for s in self.steps], "own": dict(self.own)}
        return entry | ({"made_from": self.made_from} if self.copy else {})


def name_among(wanted: str, what_ifs: Sequence[WhatIf], also_taken: Sequence[str] = ()) -> str:
    taken = {what_if.name for what_if in what_ifs} | set(also_taken)
    numbered = (f"{wanted} ({number})" for number in count(2))
    return next(name for name in chain([wanted], numbered) if name not in taken)


def scenario_of(
    what_if: WhatIf, today: Equipment | None, inputs: Mapping[str, Any]
) -> Scenario | InputError:
    obj = what_if.copy or (today and what_if.object_for(today))
    if not isinstance(obj, Equipment):
        return obj or InputError("The object's table has problems.")
    merged = {name: value for name, value in {**inputs, **what_if.own}.items() if value is not None}
    return Scenario(what_if.name, obj, settings_of(obj, merged))


def scenarios_of(
    what_ifs: Sequence[WhatIf], today: Equipment | None, inputs: Mapping[str, Any]
) -> tuple[Scenario, ...]:
    """Those that apply, with today among them and the baseline first."""
    tried = (scenario_of(what_if, today, inputs) for what_if in what_ifs)
    found = [scenario for scenario in tried if isinstance(scenario, Scenario)]
    if today is None or not found:
        return tuple(found)
    present = Scenario(name_among("Today", what_ifs), today, settings_of(today, inputs))
    first = [scenario for scenario in found if scenario.name == inputs.get(BASELINE)]
    if not first:
        return present, *found
    is_new = identity(present) not in map(identity, found)
    return *first, *(s for s in found if s is not first[0]), *[present] * is_new


def own_inputs(scenario: Scenario, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The fewest that give the scenario its settings, where the rest are `inputs`."""
    settings = scenario.settings
    own = {
        name: getattr(settings, name)
        for name in ("model", "strategy")
        if getattr(settings, name) != inputs.get(name, getattr(Settings(), name))
    }
    wanted, shared = inputs_for(settings), inputs_for(settings_of(scenario.obj, {**inputs, **own}))
    return own | {n: wanted.get(n) for n in {**shared, **wanted} if wanted.get(n) != shared.get(n)}


def stored_what_ifs(
    study: Study, today: Equipment | None
) -> tuple[tuple[WhatIf, ...], dict[str, Any]]:
    """And the study's other inputs.

    A scenario with no entry was pinned whole, by an earlier release or by hand. It keeps its
    object and its settings, and the first such stays the baseline.
    """
    inputs = dict(study.inputs)
    entries, by_name = inputs.pop(STORED, None), {s.name: s for s in study.scenarios}
    found: list[WhatIf] = []
    for entry in entries if isinstance(entries, list) else ():
        if (what_if := _from_json(entry, by_name)) and what_if.name not in (w.name for w in found):
            found.append(what_if)
    present = today and (today.digest, settings_of(today, inputs))
    pinned = [
        WhatIf(s.name, own=own_inputs(s, inputs), copy=s.obj)
        for s in study.scenarios
        if s.name not in (w.name for w in found) and not (found and identity(s) == present)
    ]
    if pinned and not found:
        inputs[BASELINE] = pinned[0].name
    return (*found, *pinned)[:MOST_WHAT_IFS], inputs


def with_copies_only(study: Study) -> Study:
    """Its other scenarios follow from its table, which may be edited before it is opened again."""
    entries = study.inputs.get(STORED)
    if not isinstance(entries, list):
        return study
    copies = {entry["name"] for entry in entries if "made_from" in entry}
    return replace(study, scenarios=tuple(s for s in study.scenarios if s.name in copies))


def _from_json(entry: Any, scenarios: Mapping[str, Scenario]) -> WhatIf | None:
    """None where a hand has spoilt it. The scenario of its name is then taken as it stands."""
    if not isinstance(entry, dict):
        return None
    name, steps, own = entry.get("name"), entry.get("steps"), entry.get("own")
    if not (isinstance(name, str) and isinstance(steps, list) and isinstance(own, dict)):
        return None
    if not all(map(_is_step, steps)):
        return None
    own = {
        key: min(value, HIGHEST[key]) if key in HIGHEST and value else value
        for key, value in (
            checked_inputs(own) | {k: v for k, v in own.items() if v is None}
        ).items()
        if key.partition(":")[0] in SETTINGS
    }
    if "made_from" not in entry:
        return WhatIf(name, tuple(Step(*step) for step in steps), own)
    if name not in scenarios:
        return None
    return WhatIf(name, own=own, copy=scenarios[name].obj, made_from=str(entry["made_from"]))


def _is_step(step: object) -> bool:
    if not (isinstance(step, list) and all(isinstance(item, str) for item in step)):
        return False
    return len(step) == len(Step._fields) and step[0] in CHANGES
