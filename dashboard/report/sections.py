"""Every page's results for one study, with the figures that the pages show."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from dashboard.running.budget import processors
from dashboard.topics.compare import report as compare
from dashboard.topics.maintenance import report as maintenance
from dashboard.topics.periodic import report as periodic
from dashboard.topics.plan import report as plan
from dashboard.topics.replacement import report as replacement
from dashboard.topics.simulation import report as simulation
from dashboard.topics.structure import report as structure
from dashboard.widgets.section import Section
from engine.control import Control, report
from engine.decisions import Study
from engine.errors import InputError, describe
from engine.model import Equipment

T = TypeVar("T")

_BUILDERS = {
    "What if": compare.sections,
    "Failures and repairs": simulation.sections,
    "Plan": plan.sections,
    "Replacement": replacement.sections,
    "Maintenance": maintenance.sections,
    "Structure": structure.sections,
    "Periodic service": periodic.sections,
}
# For a large object this takes as long as all the others together, so it starts first.
_SLOWEST = "Periodic service"
_AT_ONCE = 2


def all_sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    return finished_sections(obj, study, lambda section: section, control)


def finished_sections(
    obj: Equipment, study: Study, finish: Callable[[Section], T], control: Control | None = None
) -> list[T]:
    """Each section after `finish`, which runs while others are still being computed."""
    done = dict.fromkeys(_BUILDERS, 0.0)

    def build(title: str) -> list[T]:
        def note(fraction: float, _activity: str = "") -> None:
            done[title] = max(done[title], fraction)
            report(control, sum(done.values()) / len(done), title)

        note(0.0)
        finished = [finish(section) for section in _sections(title, obj, study, Control(note))]
        note(1.0)
        return finished

    with ThreadPoolExecutor(min(_AT_ONCE, processors())) as pool:
        order = sorted(_BUILDERS, key=lambda title: title != _SLOWEST)
        building = {title: pool.submit(build, title) for title in order}
        return [section for title in _BUILDERS for section in building[title].result()]


def _sections(title: str, obj: Equipment, study: Study, control: Control) -> list[Section]:
    try:
        return _BUILDERS[title](obj, study, control)
    except InputError as error:
        reasons = describe(error.problems, most_rows=10)[:10]
        return [Section(title, "There is no result for this equipment.", notes=reasons)]
