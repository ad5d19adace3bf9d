"""What an unused column may be, by its header's words and its cells."""

from collections.abc import Callable

from engine.tables.recognition import contents
from engine.tables.recognition.suspicions import figures, states, units
from engine.tables.recognition.suspicions.suspect import Suspect, Suspicion

# The first that has an idea is believed.
_TESTS: tuple[Callable[[Suspect], Suspicion | None], ...] = (
    states.supplies,
    figures.effect_probability,
    states.status,
    units.measure,
    units.time_unit,
    states.votes,
    figures.references,
    states.dates,
    figures.by_words,
    states.link,
    figures.misspelt,
    figures.counts,
    figures.rate_or_time,
)


def suspicion_of(suspect: Suspect) -> Suspicion | None:
    if not contents.sample(suspect.cells):
        return None
    return next(filter(None, (test(suspect) for test in _TESTS)), None)
