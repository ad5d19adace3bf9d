"""Fits a file of field data: all of its rows together, and each of its parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from engine.control import Control, muted, report
from engine.errors import InputError, Problem, listing, quoted
from engine.field_data.applying import Applied, apply_fits, matched_rows, usual_law
from engine.field_data.fitting.observed import observed_shares
from engine.field_data.fitting.parts import PartFit, fit_part, law_dicts, part_row, parts_table
from engine.field_data.fitting.ranking import FAILURES_FOR_SCATTER, LawFit
from engine.field_data.matching import Register
from engine.field_data.reading.reader import read_records
from engine.field_data.recognition.headers import role_named
from engine.field_data.recognition.table import find_field_table
from engine.field_data.records import Records
from engine.model import Equipment, validate
from engine.tables import FIELD_DATA, Book, Choices, Refusal, Routine, Source, with_answers

# Each takes some hundredths of a second.
MOST_PARTS = 1000


@dataclass(frozen=True, eq=False)
class FieldFit:
    """`fits` is ranked, the best first, and is for all rows together; `parts` has each part's own.

    `observed` is the share failed by the data alone. `obj` is the object that was given, with the
    fits applied.
    """

    fits: tuple[LawFit, ...]
    failures: int
    running: int
    observed: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()
    parts: tuple[PartFit, ...] = ()
    obj: Equipment | None = field(default=None, repr=False)
    # Those of the warnings that ask something about the file, each as the JSON output has it.
    questions: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)

    def summary(self) -> pd.DataFrame:
        return ranking_table(self.fits)

    def tables(self) -> dict[str, pd.DataFrame]:
        fitted = {each.law: each.failed_by(self.observed["hours"].to_numpy()) for each in self.fits}
        tables = {"Fitted laws": self.summary(), "Share failed": self.observed.assign(**fitted)}
        rows = [part_row(part, next(iter(part.fits), None)) for part in self.parts]
        return tables | ({"Parts": parts_table(rows)} if rows else {})

    def to_dict(self) -> dict[str, Any]:
        return {
            "failures": self.failures,
            "running": self.running,
            "fits": law_dicts(self.fits),
            "parts": [part.to_dict() for part in self.parts],
            "warnings": list(self.warnings),
            "questions": list(self.questions),
        }


def fit(
    source: Source,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    part: str | None = None,
    usage: str | None = None,
    dates: str | None = None,
    since: str | None = None,
    until: str | None = None,
    events: Mapping[str, str] | None = None,
    obj: Equipment | None = None,
    control: Control | None = None,
    rows: Mapping[int, str] | None = None,
    silent: Mapping[str, str] | None = None,
    answers: str | Path | bytes | None = None,
) -> FieldFit:
    """Fits the DN, Weibull, lognormal and exponential laws to lives, or to a log of work orders.

    `part` picks the rows of one part or asset. `usage`, such as "40 km/h" or "16 h/day", turns
    distances, cycles or calendar time into running hours. `dates` is "dmy", "mdy" or "ymd".
    `since` and `until` are the dates between which the records are complete. `events` says what
    words mean, as in `{"PM02": "failure"}`. `silent` says "retired" or "running" of assets whose
    orders stop. With `obj`, the result's `obj` has the fits applied. The rest is as for `load`.
    """
    if obj is not None and not isinstance(obj, Equipment):
        raise InputError("obj must be an object, as engine.load gives it.")
    choices = with_answers(
        answers, FIELD_DATA, sheet=sheet, columns=columns, decimal=decimal, rows=rows, usage=usage,
        dates=dates, since=since, until=until, events=events, silent=silent,
    )  # fmt: skip
    register = Register(obj.table) if obj else None
    result, applied = fit_records(read_file(source, choices, part, register), register, control)
    return replace(result, obj=validate(applied.table)) if applied else result


def read_file(
    source: Source, choices: Choices, part: str | None, register: Register | None
) -> Records:
    book = Book(source, choices.vocabulary(role_named))
    table = find_field_table(book, choices, register.known_ids if register else frozenset())
    records = read_records(table, choices, part)
    return by_part_number(records, register) if register and part is None else records


def fit_records(
    records: Records, register: Register | None, control: Control | None
) -> tuple[FieldFit, Applied | None]:
    """The `register` need not be a valid object: it may have no lives until it gets these."""
    warnings = [*records.cautions, *records.notes]
    names = records.part_names
    whole = fit_part(names[0] if len(names) == 1 else "", records, control)
    if not whole.fits:
        # A wrong guess may be the cause.
        lines = f"{records.outcome} {whole.warnings[0]}", *(f"Note: {line}" for line in warnings)
        raise Refusal(map(Problem, lines), records.questions)
    parts: tuple[PartFit, ...] = (whole,)
    if len(names) > 1:
        try:
            parts = fit_parts(records, control)
        except InputError as error:
            parts, warnings = (), [*warnings, str(error)]
        together = listing([quoted(name) for name in names], most=5)
        warnings.append(Routine(f"The times of {together} are also fitted together."))
    warnings += whole.warnings
    if len(parts) > 1:
        warnings += part_warnings(parts, are_applied=register is not None)
    applied = None
    if register:
        laws = {each.part: usual_law(each, alone=len(parts) == 1) for each in parts}
        applied = apply_fits(register, parts, laws, matched_rows(register, parts))
        warnings += applied.warnings
    sample = records.sample
    observed = observed_shares(sample, float(whole.fits[0].failed_by(sample.entry.min())))
    observed = observed.iloc[:0] if sample.is_summary else observed
    result = FieldFit(
        whole.fits, whole.failures, whole.running, observed,
        (*map(str, records.questions), *warnings), parts,
        questions=tuple(question.to_dict() for question in records.questions),
    )  # fmt: skip
    return result, applied


def by_part_number(records: Records, register: Register) -> Records:
    """A log's assets, grouped as the object's part numbers say."""
    numbers = register.part_numbers(records)
    headers = " or ".join(map(quoted, register.number_headers))
    note = f"Assets with the same {headers} in the object are fitted together."
    return replace(records.renamed(numbers), notes=(*records.notes, note)) if numbers else records


def fit_parts(records: Records, control: Control | None = None) -> tuple[PartFit, ...]:
    if (count := len(records.part_names)) > MOST_PARTS:
        raise InputError(
            f"The table has {count:,} {'assets' if records.by_asset else 'parts'}, and at most "
            f"{MOST_PARTS:,} are fitted one by one. Add a column with their part numbers, or "
            "choose one, as with --part."
        )
    fits = []
    for done, (name, own) in enumerate(records.by_part().items()):
        report(control, done / count, name)
        fits.append(fit_part(name, own, muted(control)))
    return tuple(fits)


def part_warnings(parts: tuple[PartFit, ...], are_applied: bool) -> list[str]:
    """What matters most among the parts' own warnings. Applying them names the thin ones."""
    warnings = []
    if trending := [f"{quoted(part.part)} ({part.trend})" for part in parts if part.trend]:
        warnings.append(
            f"The gaps between failures show a trend for {listing(trending)}. A life law takes "
            "every repair to make the asset as new, so it is wrong for these. Fit the recent "
            "orders only, as with --since."
        )
    thin = [quoted(part.part) for part in parts if part.failures < FAILURES_FOR_SCATTER]
    if thin and not are_applied:
        few = f"Fewer than {FAILURES_FOR_SCATTER} failures, which is too few to trust"
        warnings.append(Routine(f"{few}: {listing(thin)}."))
    return warnings


def ranking_table(fits: tuple[LawFit, ...]) -> pd.DataFrame:
    rows = [
        {
            "rank": rank,
            "law": each.law,
            "mean_life": each.mean_life.value,
            "low": each.mean_life.low,
            "high": each.mean_life.high,
            "cv": each.cv,
            "log_likelihood": each.log_likelihood,
            "aic": each.aic,
            "shape": each.shape,
        }
        for rank, each in enumerate(fits, start=1)
    ]
    return pd.DataFrame(rows).astype({"low": float, "high": float, "shape": float})
