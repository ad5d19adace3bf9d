"""A study as one workbook, or as one file of HTML."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import pandas as pd

from dashboard.report.html import document, pictures_html, sections_html, summary_html
from dashboard.report.pictures import Renderer
from dashboard.report.sections import all_sections, finished_sections
from dashboard.report.summary import Summary, summary_of
from dashboard.topics.common.words import in_a_line, setting_words
from dashboard.visit.chosen_settings import names_for
from dashboard.visit.what_ifs import with_copies_only
from dashboard.widgets.plain_words import in_plain_words
from dashboard.widgets.section import Section
from engine import __version__
from engine.control import Control, stage
from engine.decisions import Scenario, Study, packed_rest
from engine.model import Equipment
from engine.settings import SETTINGS, USED_BY, Settings
from engine.tables import OBJECT_SHEET, as_sheet, xlsx_bytes


def html_report(
    obj: Equipment, study: Study, more: Sequence[Section] = (), control: Control | None = None
) -> bytes:
    """`more` are analyses that are made only on request."""
    inputs = Section(
        "Inputs", "The workbook holds all the inputs, and the results as tables.",
        notes=[_chosen_settings(study.settings), *obj.warnings],
    )  # fmt: skip
    with Renderer() as renderer:

        def finish(section: Section) -> tuple[Section, list[str]]:
            return section, pictures_html(section, renderer)

        done = [*finished_sections(obj, study, finish, control), *map(finish, [*more, inputs])]
    first = summary_html(summary_of(obj, study, [section for section, _ in done]))
    return document(study.title, _byline(study), [first, *sections_html(done)]).encode()


def workbook(
    obj: Equipment, study: Study, more: Sequence[Section] = (), control: Control | None = None
) -> bytes:
    sections = [*all_sections(obj, study, stage(control, 0, 2)), *more]
    sheets = {OBJECT_SHEET: as_sheet(study.table), "Settings": _settings(obj, study)}
    for section in sections:
        for title, table in section.tables.items():
            if len(table):
                sheets[f"{section.title}, {title}" if title in sheets else title] = table
    sheets["Notes"] = pd.DataFrame(
        [(s.title, in_plain_words(line)) for s in sections for line in (s.sentence, *s.notes)],
        columns=["Topic", "Finding or assumption"], dtype="str",
    )  # fmt: skip
    front = _front(study, summary_of(obj, study, sections))
    return xlsx_bytes(
        sheets, stage(control, 1, 2), front=front, embedded=packed_rest(with_copies_only(study))
    )


def _front(study: Study, summary: Summary) -> list[tuple[str, str | pd.DataFrame]]:
    blocks: list[tuple[str, str | pd.DataFrame]] = [
        ("title", study.title),
        ("note", _byline(study)),
    ]
    blocks += [("answer", summary.answer), ("table", summary.numbers)]
    for part in summary.parts:
        blocks += [
            ("heading", part.title),
            *(("text", line) for line in part.lines),
            ("table", part.table),
        ]
    way_back = "Upload this workbook to Reliatree to carry on. Of its sheets, edit only Object."
    return [*blocks, ("note", way_back)]


def _settings(obj: Equipment, study: Study) -> pd.DataFrame:
    """Those in use, with a column for each scenario."""
    scenarios = study.scenarios or (Scenario("Value", obj, study.settings),)
    used = {"strategy"}.union(*(
        (*names_for(s.settings.model), *USED_BY[s.settings.strategy]) for s in scenarios
    ))  # fmt: skip
    names = [name for name in SETTINGS if name in used]
    columns: dict[str, list[Any]] = {"Setting": [SETTINGS[name].label for name in names]}
    for number, scenario in enumerate(scenarios, 1):
        values = scenario.settings.to_dict()
        header = f"{number}. {scenario.name}" if study.scenarios else scenario.name
        columns[header] = [_setting_cell(name, values[name]) for name in names]
    return pd.DataFrame(columns, dtype=object)


def _chosen_settings(settings: Settings) -> str:
    values, usual = settings.to_dict(), Settings().to_dict()
    chosen = [
        f"{SETTINGS[name].label}: {setting_words(name, value)}"
        for name, value in values.items()
        if value != usual[name]
    ]
    return in_a_line([*chosen, f"{'Other' if chosen else 'All'} settings are at their defaults."])


def _setting_cell(name: str, value: Any) -> str | float:
    is_plain = SETTINGS[name].kind in ("number", "count") and not SETTINGS[name].is_share
    return float(value) if is_plain and value is not None else setting_words(name, value)


def _byline(study: Study) -> str:
    now = f"{datetime.now(UTC).astimezone():%Y-%m-%d %H:%M}"
    return f"Reliatree {__version__}, {now}, seed {study.settings.seed}"
