"""Every page's results for one study, with the figures that the pages show."""

from dashboard.topics.compare import report as compare
from dashboard.topics.maintenance import report as maintenance
from dashboard.topics.periodic import report as periodic
from dashboard.topics.replacement import report as replacement
from dashboard.topics.simulation import report as simulation
from dashboard.topics.structure import report as structure
from dashboard.widgets.section import Section
from engine.control import Control, report, stage
from engine.decisions import Study
from engine.errors import InputError, describe
from engine.model import Equipment

_BUILDERS = {
    "What if": compare.sections,
    "Failures and repairs": simulation.sections,
    "Replacement": replacement.sections,
    "Maintenance": maintenance.sections,
    "Structure": structure.sections,
    "Periodic service": periodic.sections,
}


def all_sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    sections = []
    for place, (title, build) in enumerate(_BUILDERS.items()):
        share = stage(control, place, len(_BUILDERS))
        report(share, 0.0, title)
        try:
            sections += build(obj, study, share)
        except InputError as error:
            reasons = describe(error.problems, most_rows=10)[:10]
            sections.append(Section(title, "There is no result for this object.", notes=reasons))
    return sections
