"""A study as one workbook, or as one page of HTML."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import partial

import pandas as pd

from dashboard.report.html import document, section_html
from dashboard.report.pictures import Renderer
from dashboard.report.sections import all_sections, finished_sections
from dashboard.widgets.section import Section
from engine import __version__
from engine.control import Control, stage
from engine.decisions import Study, setting_text
from engine.model import Equipment
from engine.settings import Settings
from engine.tables import xlsx_bytes


def html_report(
    obj: Equipment, study: Study, more: Sequence[Section] = (), control: Control | None = None
) -> bytes:
    """`more` are analyses that are made only on request."""
    inputs = Section(
        "Inputs",
        "The settings and the object behind these figures.",
        tables={"Settings": _settings(study), "Object": _filled_columns(study.table)},
        notes=obj.warnings,
    )
    byline = f"Reliatree {__version__}, {_now()}, seed {study.settings.seed}"
    with Renderer() as renderer:
        finish = partial(section_html, renderer=renderer)
        parts = [*finished_sections(obj, study, finish, control), *map(finish, [*more, inputs])]
    return document(study.title, byline, parts).encode()


def workbook(
    obj: Equipment, study: Study, more: Sequence[Section] = (), control: Control | None = None
) -> bytes:
    sections = [*all_sections(obj, study, stage(control, 0, 2)), *more]
    lines = [("Study", study.title), ("Reliatree version", __version__), ("Written", _now())]
    lines.append(("Seed", str(study.settings.seed)))
    for section in sections:
        lines += [("", ""), (section.title, section.sentence)]
        lines += [
            (f.label, f"{f.value} ({f.note})" if f.note else f.value) for f in section.figures
        ]
        lines += [("Note", note) for note in section.notes]
    sheets = {
        "Summary": pd.DataFrame(lines, columns=["Item", "Value"]),
        "Object": study.table,
        "Settings": _settings(study),
    }
    for section in sections:
        for title, table in section.tables.items():
            sheets[f"{section.title}, {title}" if title in sheets else title] = table
    for number, scenario in enumerate(study.scenarios, 1):
        sheets[f"Scenario {number} {scenario.name}"] = scenario.obj.table
    return xlsx_bytes(sheets, stage(control, 1, 2))


def _settings(study: Study) -> pd.DataFrame:
    """A column for the present work and one for each scenario; then the pages' other inputs."""

    def texts(settings: Settings) -> dict[str, str]:
        return {name: setting_text(value) for name, value in settings.to_dict().items()}

    present = texts(study.settings)
    present |= {k: setting_text(v) for k, v in study.inputs.items() if not present.get(k)}
    pinned = {f"{n}. {s.name}": texts(s.settings) for n, s in enumerate(study.scenarios, 1)}
    table = pd.DataFrame({"Present": present, **pinned}, index=list(present)).fillna("")
    return table.rename_axis("Setting (times in hours)").reset_index()


def _filled_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[:, (table != "").any()]


def _now() -> str:
    return f"{datetime.now(UTC).astimezone():%Y-%m-%d %H:%M}"
