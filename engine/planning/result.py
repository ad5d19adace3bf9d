"""What a plan gives."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

import pandas as pd

from engine import formatting
from engine.model import Equipment
from engine.planning.actions import Action
from engine.planning.packages import Package
from engine.results import LOST_OUTPUT, Estimate, Figures, json_rows
from engine.settings import Settings
from engine.simulation import Simulation, is_uncertain

NOT_PROVEN = "This is the best plan found, and not a proven optimum."
NO_SUM = "A package's saving is what leaving it out would lose, so the savings do not add up."
_MUCH = 0.25


@dataclass(frozen=True)
class Plan:
    """`before`, `after` and the savings come from random numbers that the search never saw.

    `obj` and `settings` have the actions applied. The actions' savings are shares of the total.
    All but the long run's figures are those of the horizon and the typed lives.
    """

    actions: tuple[Action, ...]
    before: Simulation = field(repr=False)
    after: Simulation = field(repr=False)
    saving_per_year: Estimate
    hours_saved_per_year: Estimate  # of full output
    obj: Equipment = field(repr=False, compare=False)
    settings: Settings = field(repr=False)
    spares: pd.DataFrame = field(repr=False, compare=False)
    renewals: pd.DataFrame = field(repr=False, compare=False)
    stock_curve: pd.DataFrame = field(repr=False, compare=False)
    warnings: tuple[str, ...]
    # Ids by the column whose blank kept the plan from advising.
    lacking: dict[str, tuple[str, ...]] = field(repr=False, hash=False)
    packages: tuple[Package, ...]
    long_run_saving_per_year: Estimate
    shutdowns: pd.DataFrame = field(repr=False, compare=False)
    until_horizon: bool

    @property
    def outlay(self) -> float:
        return float(sum(action.outlay for action in self.actions))

    @property
    def today(self) -> Settings:
        """The settings without the actions."""
        was = self.before.settings
        return replace(self.settings, crews=was.crews, shutdown_every=was.shutdown_every)

    @property
    def recommendation(self) -> str:
        return " ".join(self.sentences())

    def sentences(self, digits: int = 3, remark: str = "") -> list[str]:
        """What it saves, with a `remark` after the money; then the long run, if that differs."""
        count, currency = len(self.packages), self.settings.currency
        if not count:
            return ["No change was found that pays."]
        these = "This package" if count == 1 else f"These {count:,} packages"

        def clause(estimate: Estimate, unit: str, good: str, bad: str) -> tuple[str, str]:
            is_gain = (estimate.value or 0) > 0
            size = estimate if is_gain else _negative(estimate)
            verb = (good if is_gain else bad) + "s" * (count == 1)
            return verb, formatting.money(size, unit, digits)

        if _is_clear(self.saving_per_year):
            unit = "in costs" if (self.saving_per_year.value or 0) > 0 else "more"
            verb, money = clause(self.saving_per_year, currency or unit, "save", "cost")
            text = f"{these} {verb} {money}{remark}"
        else:
            verb, text = "", f"{these} make{'s' * (count == 1)} no clear difference in cost"
        if _is_clear(self.hours_saved_per_year):
            other, hours = clause(self.hours_saved_per_year, "h", "save", "lose")
            text += f" and {hours}" if other == verb else f" and {other} {hours}"
        text += " a year" * bool(verb or _is_clear(self.hours_saved_per_year))
        outlay = f"{formatting.number(self.outlay, 3)} {currency}".strip()
        text += f", for {outlay} in spares." if self.outlay else ", with nothing to buy."
        long_run = self.long_run_saving_per_year
        if _is_clear(long_run) and differ_much(self.saving_per_year.value, long_run.value):
            verb, money = clause(long_run, currency, "save", "cost")
            when = "In the long run"
            if self.until_horizon:
                when = "Allowing for the doubt in the lives"
            elif self._doubts_lives:
                when += ", and allowing for the doubt in the lives,"
            return [text, f"{when} {'it' if count == 1 else 'they'} {verb} {money} a year."]
        return [text]

    @property
    def _doubts_lives(self) -> bool:
        return is_uncertain(self.obj.tree, self.settings)

    def package_labels(self) -> list[str]:
        """Their texts, marked where the horizon and the typed lives show next to no saving."""
        cases = ["later"] * (not self.until_horizon) + ["if lives differ"] * self._doubts_lives
        mark = f" (pays only {', or '.join(cases)})" * bool(cases)
        return [package.text + mark * package.pays_only_later for package in self.packages]

    def package_table(self) -> pd.DataFrame:
        names = [entry.name for entry in fields(Package)]
        table = pd.DataFrame([package.to_dict() for package in self.packages], columns=names)
        return table.astype(dict.fromkeys(names, float) | {"text": "str"})

    def summary(self) -> pd.DataFrame:
        names = ["text", "saving_per_year", "outlay", "id", "column", "from", "to", "package"]
        table = pd.DataFrame([a.to_dict() for a in self.actions], columns=names, dtype=object)
        return table.astype(
            {"text": "str", "saving_per_year": float, "outlay": float, "package": int}
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        cases = {"before": self.before, "after": self.after}
        results = [figures.summary().assign(case=case) for case, figures in cases.items()]
        return {
            "Actions": self.summary(),
            "Spares list": self.spares,
            "Renewal schedule": self.renewals,
            "Before and after": pd.concat(results, ignore_index=True),
            "Stock against downtime": self.stock_curve,
            "Packages": self.package_table(),
            **({"Shutdown calendar": self.shutdowns} if len(self.shutdowns) else {}),
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "recommendation": self.recommendation,
            "before": Figures.to_dict(self.before),
            "after": Figures.to_dict(self.after),
            "saving_per_year": self.saving_per_year.to_dict(),
            "hours_saved_per_year": self.hours_saved_per_year.to_dict(),
            "long_run_saving_per_year": self.long_run_saving_per_year.to_dict(),
            "outlay": self.outlay,
            "crews": self.settings.crews,
            "shutdown_every": self.settings.shutdown_every,
            "packages": [package.to_dict() for package in self.packages],
            "actions": [action.to_dict() for action in self.actions],
            "stock_curve": json_rows(self.stock_curve),
            "warnings": list(self.warnings),
        }


def gains(differences: dict[str, Estimate]) -> tuple[Estimate, Estimate]:
    """The money and the hours saved a year."""
    return _negative(differences["total_cost_per_year"]), _negative(differences[LOST_OUTPUT])


def differ_much(first: float | None, second: float | None) -> bool:
    sizes = first or 0.0, second or 0.0
    return abs(sizes[0] - sizes[1]) > _MUCH * max(map(abs, sizes))


def _negative(estimate: Estimate) -> Estimate:
    value, low, high = (None if v is None else 0.0 - v for v in vars(estimate).values())
    return Estimate(value, high, low)


def _is_clear(estimate: Estimate) -> bool:
    return (estimate.low or 0) > 0 or (estimate.high or 0) < 0
