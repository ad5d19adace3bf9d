"""Plain words for the settings and for what a result rests on, on every page alike."""

from collections.abc import Collection, Iterable
from typing import Any

from engine import formatting, simulation, site_words
from engine.model import COLUMNS, Equipment, Week
from engine.renewal import Solution
from engine.results import HOW
from engine.settings import GROUP_REPAIRS, SETTINGS, STRATEGIES, Settings
from engine.simulation import Simulation

MODE_TITLES = {"a": "Mode a: swap the unit", "b": "Mode b: swap the part"}
REPAIR_POLICIES = {
    "last": "A failed reserve stays failed. When it stops, only the part that stopped it "
    "is repaired, and its group goes on without reserve.",
    "all": "A failed reserve stays failed until it stops. Then every failed part in that "
    "redundant block is repaired, one after another.",
    "online": "Every failed part is repaired at once, while the equipment runs on its reserve.",
}
BEST_CASE = "On condition and predictive assume that wear is read without error: a best case."
_MODES = {"a": "units swapped (mode a)", "b": "parts swapped (mode b)"}
_LIMITS = {"time_limit": "the time limit", "max_runs": "the limit on runs"}


def assumptions(
    obj: Equipment,
    settings: Settings,
    method: str = "",
    *,
    mode: bool = True,
    strategy: bool = True,
) -> list[str]:
    """Each in a few words. `method` is a key of HOW, and is no boast over made-up inputs."""
    horizon, age = formatting.duration(settings.horizon), settings.start_age
    if settings.model == "plant":
        start = f"from an age of {formatting.duration(age)}" if age else "from new"
        start = "from the parts' ages" if "age" in obj.tree.plant.filled and not age else start
        found = ["Plant model", site_words.running_words(settings), _crews(settings)]
        found += [site_words.OF_A_FLEET] * (obj.tree.machines > 1)
        found.append(f"{horizon} {start}")
        found += ["parts age in stops"] * settings.ageing_while_down
    else:
        found = ["Textbook model: nobody waits", f"{horizon} of running"]
        if obj.tree.is_redundant.any():
            found.append(f"reserves repaired: {GROUP_REPAIRS[settings.group_repair].lower()}")
    found.insert(1, simulation.lives_words(obj.tree, settings))
    found = list(filter(None, found))
    found += [_MODES[settings.mode]] * mode + ["cheapest unit swapped"] * (settings.rule == "cost")
    # Under the published model, that is a departure from the publication.
    found += ["soonest unit swapped"] * (
        (settings.model, settings.rule) == ("published", "soonest")
    )
    if settings.downtime_cost:
        price = f"{formatting.number(settings.downtime_cost, 7)} {settings.currency}".strip()
        found.append(f"{price} a lost hour")
    else:
        found.append("downtime has no price")
    found += [strategy_text(settings)] * strategy
    return found + (
        ["rests on defaults"] if obj.assumed else [HOW[method]] if method in HOW else []
    )


def on_the_calendar(life: float, week: Week) -> str:
    running, calendar = (formatting.rough_duration(hours) for hours in (life, life / week.share))
    return f"{running} of running is about {calendar} on the calendar."


def in_a_line(terms: Iterable[str]) -> str:
    return " · ".join(terms)


def method_of(results: Iterable[Solution | Simulation]) -> str:
    """Blank where they differ."""
    methods = {r.method if isinstance(r, Solution) else "simulation" for r in results}
    return methods.pop() if len(methods) == 1 else ""


def default_cautions(obj: Equipment, columns: Collection[str] = COLUMNS) -> list[str]:
    """For a result that depends on these columns."""
    filled = [
        f"the {COLUMNS[name].label.lower()} of {formatting.counted(count, 'row')}"
        for name, count in obj.assumed.items()
        if name in columns
    ]
    return [f"This rests on filled-in defaults, not on data: {' and '.join(filled)}."] * bool(
        filled
    )


def best_case_notes(lines: Iterable[str]) -> list[str]:
    """These warnings, with those on perfect readings last and put to the two strategies."""
    distinct = list(dict.fromkeys(lines))
    partly = [line for line in distinct if line.startswith(simulation.PARTLY_BEST_CASE)]
    others = [line for line in distinct if line not in (simulation.BEST_CASE, *partly)]
    notes = [f"On condition and predictive: w{line[1:]}" for line in partly]
    return others + notes + [BEST_CASE] * (simulation.BEST_CASE in distinct)


def strategy_text(settings: Settings) -> str:
    if settings.strategy == "none":
        return STRATEGIES["none"].lower()
    if settings.strategy == "scheduled":
        if len(settings.schedule) == 1:
            return f"serviced every {formatting.duration(settings.schedule[0][1])}"
        return setting_words("schedule", dict(settings.schedule))
    every = formatting.duration(settings.inspect_every or 0)
    worn = f"serviced at {formatting.percent(settings.threshold)} wear"
    if settings.strategy == "condition":
        return f"inspected every {every}, {worn}"
    return f"inspected first after {every}, then by the wear seen, {worn}"


def setting_words(name: str, value: Any) -> str:
    setting = SETTINGS[name]
    if value is None or value == {}:
        return "no limit" if name == "crews" else "none"
    if setting.kind == "schedule":
        return ", ".join(f"{kind} every {formatting.duration(p)}" for kind, p in value.items())
    if setting.kind == "duration":
        return formatting.duration(value)
    if setting.kind == "hours":
        return site_words.hours_words(value)
    if setting.kind == "switch":
        return "yes" if value else "no"
    if setting.is_share:
        return formatting.percent(value, 10)
    return (
        setting.choices.get(value, value)
        if isinstance(value, str)
        else formatting.number(value, 15)
    )


def method_note(result: Solution | Simulation) -> str:
    if isinstance(result, Solution):
        return (
            result.warnings[0]
            if result.method == "calculation"
            else f"{HOW[result.method].capitalize()}."
        )
    text = f"{formatting.counted(result.runs, 'simulated run')}, seed {result.seed}"
    if result.stopped_by == "precision":
        text += f", precision {formatting.percent(result.settings.precision)} or better"
    if result.stopped_by in _LIMITS:
        text += f", stopped by {_LIMITS[result.stopped_by]}"
    return text + "."


def doubts(result: Solution | Simulation) -> tuple[str, ...]:
    """Its warnings. A calculation's first only says what it is."""
    return result.warnings[method_of([result]) == "calculation" :]


def _crews(settings: Settings) -> str:
    crews = site_words.crew_words(settings)
    return crews + f", call-out {formatting.duration(settings.call_out)}" * bool(settings.call_out)
