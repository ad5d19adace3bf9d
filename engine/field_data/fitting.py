"""Fits the laws to field data, ranks them, and writes the chosen one into the object table."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from engine import formatting
from engine.arrays import Floats
from engine.control import Control, report
from engine.errors import InputError
from engine.field_data.columns import role_named
from engine.field_data.likelihood import FAMILIES, LEAST_CV, MOST_CV, Likelihood
from engine.field_data.observations import Records, read_records
from engine.field_data.table import find_field_table
from engine.model import header_of, with_cells
from engine.results import Estimate
from engine.tables import Book, Choices, Source, with_unit_written

LAW_NAMES = {
    "dn": "DN",
    "weibull": "Weibull",
    "lognormal": "lognormal",
    "exponential": "exponential",
}

_ENOUGH_FAILURES = 10
_FAILURES_FOR_SCATTER = 3
# Laws whose AIC differs by less than this are commonly held to fit equally well.
_TIE = 2.0
_MOST_POINTS = 400


@dataclass(frozen=True)
class LawFit:
    """`mean_life` is in hours, with its 95% interval. A lower `aic` is a better fit."""

    law: str
    mean_life: Estimate
    cv: float
    log_likelihood: float
    aic: float

    def failed_by(self, hours: Floats) -> Floats:
        """The share of units that this law expects to have failed."""
        family, arguments = FAMILIES[self.law]
        assert self.mean_life.value is not None
        return family.cdf(hours, *arguments(self.mean_life.value, self.cv))


@dataclass(frozen=True, eq=False)
class FieldFit:
    """`fits` is ranked, the best first. `observed` is the Kaplan-Meier estimate."""

    fits: tuple[LawFit, ...]
    failures: int
    running: int
    observed: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()

    def summary(self) -> pd.DataFrame:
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
            }
            for rank, each in enumerate(self.fits, start=1)
        ]
        return pd.DataFrame(rows).astype({"low": float, "high": float})

    def tables(self) -> dict[str, pd.DataFrame]:
        fitted = {each.law: each.failed_by(self.observed["hours"].to_numpy()) for each in self.fits}
        return {"Fitted laws": self.summary(), "Share failed": self.observed.assign(**fitted)}

    def to_dict(self) -> dict[str, Any]:
        return {
            "failures": self.failures,
            "running": self.running,
            "fits": [asdict(each) for each in self.fits],
            "warnings": list(self.warnings),
        }


def fit(
    source: Source,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    part: str | None = None,
    control: Control | None = None,
) -> FieldFit:
    """Fits the DN, Weibull, lognormal and exponential laws to a table of field data.

    The table has a `time` for each unit and a `status`, failed or running. `part` picks the rows
    of one part. The other options are as for `load`.
    """
    choices = Choices(sheet=sheet, columns=columns or {}, decimal=decimal)
    table = find_field_table(Book(source, choices.vocabulary(role_named)), choices)
    return fit_records(read_records(table, choices, part), control)


def fit_records(records: Records, control: Control | None = None) -> FieldFit:
    failures, running = records.times(failed=True), records.times(failed=False)
    if not len(failures):
        total = float(running.sum())
        raise InputError(
            f"No unit has failed in {formatting.number(total)} h of running, so no law can be "
            f"fitted. At a constant failure rate, the mean life is above "
            f"{formatting.number(total / -np.log(0.05), 3)} h with 95% confidence."
        )
    has_scatter = len(failures) >= _FAILURES_FOR_SCATTER and np.ptp(failures) > 0
    laws = list(FAMILIES) if has_scatter else ["exponential"]
    fits, warnings = [], list(records.warnings)
    for done, law in enumerate(laws):
        report(control, done / len(laws), f"the {LAW_NAMES[law]} law")
        likelihood = Likelihood(law, failures, running)
        if best := likelihood.best():
            peak, parameters = likelihood.at(*best), 1 if law == "exponential" else 2
            mean_life = Estimate(best[0], *likelihood.mean_bounds(*best))
            fits.append(LawFit(law, mean_life, best[1], peak, 2 * parameters - 2 * peak))
        else:
            warnings.append(
                f"The {LAW_NAMES[law]} law is left out: it has no best fit to these data with a "
                f"cv from {LEAST_CV} to {MOST_CV:g}."
            )
    fits.sort(key=lambda each: each.aic)
    observed = _kaplan_meier(failures, running)
    if not has_scatter:
        warnings.append(
            f"Only the exponential law is fitted. The others need at least {_FAILURES_FOR_SCATTER} "
            "failures, not all at one time."
        )
    warnings += _doubts(fits, len(failures), observed)
    return FieldFit(tuple(fits), len(failures), len(running), observed, tuple(warnings))


def with_law(table: pd.DataFrame, places: Sequence[int], chosen: LawFit) -> pd.DataFrame:
    """A copy in which these rows have the fitted law in place of their own."""
    for name in ("failure_rate", "cv", "shape", "scale"):
        if header_of(table, name):
            table = with_cells(table, name, places, "")
    mean_life = with_unit_written(table, "mean_life", f"{chosen.mean_life.value:.6g}")
    table = with_cells(with_cells(table, "law", places, chosen.law), "mean_life", places, mean_life)
    if chosen.law == "exponential":
        return table
    return with_cells(table, "cv", places, with_unit_written(table, "cv", f"{chosen.cv:.4g}"))


def chart_points(result: FieldFit) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The observed steps, thinned if they are many, and each law's curve in long form."""
    observed = result.observed
    kept = np.unique(np.linspace(0, len(observed) - 1, _MOST_POINTS).round().astype(int))
    hours = np.linspace(0, 1.1 * observed["hours"].max(), 150)
    curves = [
        pd.DataFrame({"hours": hours, "failed": each.failed_by(hours), "law": LAW_NAMES[each.law]})
        for each in result.fits
    ]
    return observed.iloc[kept], pd.concat(curves, ignore_index=True)


def _kaplan_meier(failures: Floats, running: Floats) -> pd.DataFrame:
    share = stats.ecdf(stats.CensoredData(uncensored=failures, right=running)).cdf
    hours = share.quantiles
    ended = {
        name: np.bincount(np.searchsorted(hours, times), minlength=len(hours))
        for name, times in (("failures", failures), ("running", running))
    }
    return pd.DataFrame({"hours": hours, **ended, "observed": share.probabilities})


def _doubts(fits: list[LawFit], failures: int, observed: pd.DataFrame) -> list[str]:
    doubts = []
    if failures < _ENOUGH_FAILURES:
        doubts.append(
            f"Too little data: with {formatting.counted(failures, 'failure')}, fewer than "
            f"{_ENOUGH_FAILURES}, the figures are rough and the ranking means little."
        )
    elif ties := [LAW_NAMES[each.law] for each in fits[1:] if each.aic - fits[0].aic < _TIE]:
        doubts.append(
            f"The data cannot tell the {LAW_NAMES[fits[0].law]} law from the {' or '.join(ties)}: "
            f"their AIC differs by less than {_TIE:g}."
        )
    longest = float(observed["hours"].max())
    if (fits[0].mean_life.value or 0) > longest:
        doubts.append(
            f"No unit has run longer than {formatting.number(longest)} h, so the mean life lies "
            "beyond the data and depends on the choice of law."
        )
    return doubts
