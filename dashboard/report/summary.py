"""The one page that opens the report and the workbook."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common import words as common
from dashboard.topics.common.figures import COST, LOST, STOPS
from dashboard.topics.compare import report as compare
from dashboard.topics.object import words
from dashboard.topics.plan import report as plan
from dashboard.topics.plan.words import PACKAGES
from dashboard.topics.simulation.words import row_label, to_three_digits
from dashboard.widgets.plain_words import in_plain_words
from dashboard.widgets.section import Figure, Section
from dashboard.work import results
from engine.decisions import Study
from engine.errors import InputError, shorten
from engine.formatting import counted
from engine.model import Equipment
from engine.renewal import Solution
from engine.results import RANGE_MEANING
from engine.simulation import Likely, Simulation, find_out_sentence, is_uncertain, lives_words

SHARE = "Share, %"
_LISTED, _MOST_CAUTIONS, _LONGEST_LINE = 5, 3, 230


@dataclass(frozen=True)
class Part:
    title: str
    lines: Sequence[str] = ()
    table: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True)
class Summary:
    """`numbers` are the `figures` as a table."""

    answer: str
    figures: Sequence[Figure]
    numbers: pd.DataFrame
    parts: Sequence[Part]


def summary_of(obj: Equipment, study: Study, sections: Sequence[Section]) -> Summary:
    """Its results are those of the `sections`, and so are not computed again."""
    settings, by_title = study.settings, {section.title: section for section in sections}
    try:
        result = results.best(obj, settings) if obj.tree.can_fail.any() else None
    except InputError:
        result = None
    if result is None:
        first = next(
            (section for section in sections if section.figures), Section("", words.sentence(obj))
        )
        lacking = "Hours and money a year need each part's life and replacement time."
        if obj.tree.beyond_a_tree and settings.model != "plant":
            lacking = "Hours and money a year need the plant model, for such equipment."
        notes = [lacking, *_cautions([*common.default_cautions(obj), *first.notes])]
        return Summary(first.sentence, first.figures, pd.DataFrame(), [Part("Assumptions", notes)])
    likely = results.likely(obj, settings) if is_uncertain(obj.tree, settings) else None
    told = shown.with_doubt(obj, result, likely)
    names = [*shown.leading([result]), *shown.following([result])]
    rows = [
        (shown.table_label(n, settings), *shown.in_table(shown.estimate_of(result, n), n))
        for n in names
    ]
    # The value has the digits of the pages' large figures.
    rows = [
        (row[0], _number(figure.value), *row[2:])
        for row, figure in zip(rows, (shown.figure(told, n, settings) for n in names), strict=True)
    ]
    numbers = pd.DataFrame(rows, columns=["Result", "Value", "Low", "High"])
    basis = common.in_a_line(common.assumptions(obj, settings, common.method_of([result])))
    cautions = _cautions([*common.default_cautions(obj), *common.doubts(result)])
    parts = [
        *_how_sure(obj, result, likely),
        _worst(result),
        _plan(obj, study, by_title.get(plan.TITLE)),
    ]
    if compare.TITLE in by_title:
        # Whether to spend money is what the reader has to decide.
        is_priced = any(scenario.settings.investment for scenario in study.scenarios)
        parts.insert(0 if is_priced else len(parts), Part("What if", compare.headlines(study)))
    parts.append(Part("Assumptions", [f"{basis}.", *cautions]))
    numbers = numbers.astype(dict.fromkeys(numbers.columns[1:], float))
    if likely and likely.ranges:
        # The simulation's own interval is in the full table.
        ranges = ((n, shown.range_of(told, n)) for n in names)
        texts = [shown.range_text(ends, n).rstrip("%") if ends else "" for n, ends in ranges]
        numbers = numbers[["Result", "Value"]].assign(**{"Likely range": texts})
    sentence, figures = words.sentence(obj, result, likely), words.figures(obj, result, likely)
    return Summary(sentence, figures, numbers, parts)


def _how_sure(obj: Equipment, result: Solution | Simulation, likely: Likely | None) -> list[Part]:
    lines, settings = list[str](), result.settings
    if likely:
        meaning = f"With {lives_words(obj.tree, settings)}, {RANGE_MEANING}."
        first = find_out_sentence(likely.find_out_first, likely.doubt_in == shown.COST)
        found = f"{meaning} {first}".strip()
        lines += likely.warnings or [found]
    if isinstance(result, Simulation) and settings.model == "plant":
        lines += filter(None, [results.bad_year(obj, settings, "lost_output")])
    title = "How sure, and how bad a year can be" if len(lines) > 1 else "How sure"
    return [Part(title if likely else "A bad year", lines)] if lines else []


def _number(text: str) -> float | None:
    """None for a dash, or a mere bound."""
    with suppress(ValueError):
        return float(text.replace(",", "").removesuffix("%"))
    return None


def _worst(result: Solution | Simulation) -> Part:
    rows = result.by_row[result.by_row[LOST] > 0]
    top = rows.nlargest(_LISTED, LOST)
    top = top.assign(
        label=[shorten(row_label(*row)) for row in zip(top["id"], top["name"], strict=True)],
        share=(100 * top[LOST] / rows[LOST].sum()).round(),
    )
    labels = {"label": "Part", LOST: "Hours lost a year", "share": SHARE, STOPS: "Stops a year"}
    labels |= {COST: shown.label(COST, result.settings)} if top[COST].any() else {}
    return Part(
        "The worst contributors",
        [] if len(top) else ["No hour is lost."],
        to_three_digits(top, labels),
    )


def _plan(obj: Equipment, study: Study, section: Section | None) -> Part:
    if section is None:
        return Part("The plan", [plan.why_none(obj, study)])
    packages = section.tables.get(PACKAGES, pd.DataFrame())
    more = f" The {_LISTED} that save most:" * (len(packages) > _LISTED)
    return Part("The plan", [section.sentence + more], packages.head(_LISTED))


def _cautions(lines: Sequence[str]) -> list[str]:
    found = [shorten(in_plain_words(line), _LONGEST_LINE) for line in lines[:_MOST_CAUTIONS]]
    rest = len(lines) - len(found)
    return found + [f"And {counted(rest, 'more caution')}, further on."] * (rest > 0)
