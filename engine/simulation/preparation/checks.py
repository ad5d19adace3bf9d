"""Whether the settings suit the object: refusals before any memory is spent, and warnings."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.formatting import number
from engine.model import HOURS_PER_YEAR, NOBODY, Tree, week_of
from engine.settings import SETTINGS, STRATEGY_SETTINGS, USED_BY, Settings, hours_wanted, run_length

MOST_STOPS = 1_000_000
_MOST_STOPS_IN_ALL = 2_000_000_000
MOST_EVENTS = 1_000_000_000
_MOST_RENEWALS = 10_000_000
_MOST_TIMETABLE = 50_000_000

NO_STOP = "No stop falls within the horizon, so nothing is ever serviced."
NOTHING_MARKED = (
    "No row is marked for service. Write a kind of service, such as annual, in the service "
    "column of each row that is maintained."
)


def check_settings(tree: Tree, settings: Settings) -> tuple[str, ...]:
    """Raises InputError, or gives the warnings."""
    if problems := [*unknown_kinds(tree, settings), *_stop_problems(tree, settings)]:
        raise InputError(problems)
    if settings.model == "plant":
        _check_plant(tree, settings)
    else:
        check_published(tree)
    strategy, defaults = settings.strategy, Settings()
    warnings = [
        f"The setting {name} is ignored: the strategy {strategy} does not use it."
        for name in STRATEGY_SETTINGS
        if name not in USED_BY[strategy] and getattr(settings, name) != getattr(defaults, name)
    ]
    periods = dict(settings.schedule)
    if strategy == "scheduled" and (idle := [k for k in tree.service_kinds if k not in periods]):
        kinds = listing([quoted(kind) for kind in idle])
        warnings.append(f"These kinds of service have no period, so they never happen: {kinds}.")
    if strategy != "none" and stops_planned(settings) == 0:
        warnings.append(NO_STOP)
    if strategy in ("condition", "adaptive") and not tree.service:
        warnings.append(f"The inspections change nothing. {NOTHING_MARKED}")
    warnings += _ignored_efficiencies(tree, settings)
    if (tree.p0 < 1).any():
        warnings.append("The simulation ignores the column p0: every part works at the start.")
    return (*warnings, *unused_inputs(tree, settings))


def _ignored_efficiencies(tree: Tree, settings: Settings) -> list[str]:
    is_plant = settings.model == "plant"
    if settings.strategy == "none" or (is_plant and settings.partial_service):
        return []
    rows = np.flatnonzero(tree.can_fail & tree.is_covered & (tree.service_efficiency < 1))
    way_out = "Turn on" if is_plant else "Choose the plant model, and turn on"
    return [
        f"An efficiency below 1 is ignored, so each service is taken to make these as new: "
        f"{listing([tree.labels[row] for row in rows], 5)}. {way_out} partial_service to count it."
    ] * bool(len(rows))


def unused_inputs(tree: Tree, settings: Settings) -> tuple[str, ...]:
    """A warning about what only the other model reads."""
    other = [
        name
        for name, setting in SETTINGS.items()
        if setting.model not in ("", settings.model) and getattr(settings, name) != setting.default
    ]
    if settings.model == "plant":
        warnings = [f"The plant model repairs reserves at once, and ignores {n}." for n in other]
        if settings.crew_cost and settings.crews is None:
            warnings.append("The cost of a crew counts only once their number is given.")
        if settings.on_call and week_of(settings.crew_hours).is_always:
            warnings.append("Being on call changes nothing, since the crews work round the clock.")
        if settings.target is not None and settings.horizon < HOURS_PER_YEAR:
            warnings.append("The target is for whole years, and the horizon is shorter than one.")
        return tuple(warnings)
    if unused := [*tree.plant.filled, *other]:
        return (f"The published model ignores {listing(unused, 20)}. The plant model uses them.",)
    return ()


def check_published(tree: Tree) -> None:
    rows = {
        "needs": list(tree.plant.needs),
        "when_down": np.flatnonzero(tree.plant.when_down).tolist(),
        "structure": [tree.fleet] * (tree.fleet != NOBODY),
    }
    message = (
        "The published model knows no shared supplies, partial effects or fleets. Choose the plant "
        "model, as with --model plant."
    )
    if problems := [p for name in rows for p in tree.problems(rows[name][:1], name, message)]:
        raise InputError(problems)


def check_units(tree: Tree, unit: Ints) -> None:
    message = (
        "This row would be swapped whole when one machine of the fleet fails. Mark it as not "
        "replaceable, and give the machines or their parts a replacement time."
    )
    units = np.unique(unit[tree.can_fail & tree.in_machine])
    if problems := tree.problems(units[~tree.in_machine[units]], "replace_time", message):
        raise InputError(problems)


def _check_plant(tree: Tree, settings: Settings) -> None:
    aside = " If the column means something else, rename it or read it as unused."
    problems = [replace(p, message=p.message + aside) for p in tree.plant.problems]
    message = (
        "Nothing says what this renewal takes. Give the row a renewal time or cost, or a "
        "replacement time or cost."
    )
    free = (tree.plant.renew_every > 0) & (sum(tree.renewal_terms) == 0)
    problems += tree.problems(np.flatnonzero(free), "renew_every", message)
    ages = tree.plant.renew_every
    often = np.flatnonzero((ages > 0) & (ages * _MOST_RENEWALS < run_length(settings)))
    message = (
        f"This means over {_MOST_RENEWALS:,} renewals of each copy in a run. Lengthen it, check "
        "its unit, or shorten the horizon."
    )
    problems += tree.problems(often, "renew_every", message)
    if run_length(settings) > MOST_STOPS * HOURS_PER_YEAR:
        message = f"The plant model plays at most {MOST_STOPS:,} years in a run. Shorten it."
        problems.append(Problem(message, "horizon"))
    if problems:
        raise InputError(problems)
    if not hours_wanted(settings):
        message = "No running hour falls within the horizon, which begins on a Monday. Lengthen it."
        raise InputError(Problem(message, "horizon"))


def unknown_kinds(tree: Tree, settings: Settings) -> list[Problem]:
    known = tree.service_kinds
    kinds = f" The object has {listing([quoted(kind) for kind in known])}."
    return [
        Problem(
            f"No row has the kind of service {quoted(kind)}."
            + (suggestion(kind, known) + kinds if known else f" {NOTHING_MARKED}"),
            "schedule",
        )
        for kind, _ in settings.schedule
        if kind not in known
    ]


def stops_planned(settings: Settings) -> float:
    """Per run, counting kinds that fall due together apart, and adaptive at its first interval."""
    if settings.strategy == "scheduled":
        periods = [period for _, period in settings.schedule]
    else:
        used = settings.strategy != "none" and settings.inspect_every
        periods = [used] if used else []
    return sum(float(np.ceil(run_length(settings) / period)) - 1 for period in periods)


def check_events(tree: Tree, failures: Floats, renewals: Floats, services: Floats) -> None:
    """Each is about how many a row has in one run."""
    kinds = {
        "mean_life": ("failures", failures, "its life and its unit"),
        "renew_every": ("renewals", renewals, "this age and its unit"),
        "service": ("services", services, "the period of its service and its unit"),
    }
    if (total := failures.sum() + renewals.sum() + services.sum()) > MOST_EVENTS:
        column = max(kinds, key=lambda name: kinds[name][1].max())
        word, counts, suspect = kinds[column]
        message = (
            f"One run would take about {total:.1e} events, above all the {word} of this row; the "
            f"limit is {MOST_EVENTS:,}. Check {suspect} and its quantity, or shorten the horizon."
        )
        raise InputError(tree.problems([int(counts.argmax())], column, message))


def _stop_problems(tree: Tree, settings: Settings) -> list[Problem]:
    if settings.strategy == "none":
        return []
    name = "schedule" if settings.strategy == "scheduled" else "inspect_every"
    if name == "schedule" and not settings.schedule:
        if not tree.service:
            return [Problem(NOTHING_MARKED, name)]
        example = f"{tree.service_kinds[0]}=1y"
        return [Problem(f"Give a period to at least one kind of service, as in {example}.", name)]
    if name == "inspect_every" and settings.inspect_every is None:
        return [
            Problem(f"The strategy {settings.strategy} needs it. Give a time, as in 30d.", name)
        ]
    most = MOST_STOPS
    if name == "schedule":
        most = min(most, _MOST_TIMETABLE // max(len(set(tree.service.values())), 1))
    if (stops := min(stops_planned(settings), 1e300)) > most:
        message = (
            f"This means {number(stops, 3)} stops in each run; the limit is {most:,}. "
            "Lengthen the period, check its unit, or shorten the horizon."
        )
        return [Problem(message, name)]
    if (total := stops * (settings.runs or 0)) > _MOST_STOPS_IN_ALL:
        message = f"This means {number(total, 3)} stops in all. Ask for fewer runs, or fewer stops."
        return [Problem(message, "runs")]
    return []
