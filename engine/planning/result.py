"""What a plan gives."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from engine import formatting
from engine.model import HOURS_PER_YEAR, Equipment
from engine.planning.actions import Action
from engine.results import Estimate, Figures, json_rows
from engine.settings import Settings
from engine.simulation import Simulation

NOT_PROVEN = "This is the best plan found, and not a proven optimum."


@dataclass(frozen=True)
class Plan:
    """`before`, `after` and the savings come from random numbers that the search never saw.

    `obj` and `settings` have the actions applied. The actions' savings are shares of the total.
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

    @property
    def outlay(self) -> float:
        return float(sum(action.outlay for action in self.actions))

    @property
    def recommendation(self) -> str:
        count, currency = len(self.actions), self.settings.currency
        if not count:
            return "No change was found that pays."
        these = "This action" if count == 1 else f"These {count:,} actions"

        def clause(estimate: Estimate, unit: str, good: str, bad: str) -> tuple[str, str]:
            is_gain = (estimate.value or 0) > 0
            size = estimate if is_gain else _negative(estimate)
            verb = (good if is_gain else bad) + "s" * (count == 1)
            return verb, formatting.money(size, unit, 3)

        if _is_clear(self.saving_per_year):
            verb, money = clause(self.saving_per_year, currency or "in costs", "save", "cost")
            text = f"{these} {verb} {money}"
        else:
            verb, text = "", f"{these} make{'s' * (count == 1)} no clear difference in cost"
        if _is_clear(self.hours_saved_per_year):
            other, hours = clause(self.hours_saved_per_year, "h", "save", "lose")
            text += f" and {hours}" if other == verb else f" and {other} {hours}"
        text += " a year" * bool(verb or _is_clear(self.hours_saved_per_year))
        outlay = f"{formatting.number(self.outlay, 3)} {currency}".strip()
        return text + (f", for {outlay} in spares." if self.outlay else ", with nothing to buy.")

    def summary(self) -> pd.DataFrame:
        names = ["text", "saving_per_year", "outlay", "id", "column", "from", "to"]
        table = pd.DataFrame([a.to_dict() for a in self.actions], columns=names, dtype=object)
        return table.astype({"text": "str", "saving_per_year": float, "outlay": float})

    def tables(self) -> dict[str, pd.DataFrame]:
        cases = {"before": self.before, "after": self.after}
        results = [figures.summary().assign(case=case) for case, figures in cases.items()]
        return {
            "Actions": self.summary(),
            "Spares list": self.spares,
            "Renewal schedule": self.renewals,
            "Before and after": pd.concat(results, ignore_index=True),
            "Stock against downtime": self.stock_curve,
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "recommendation": self.recommendation,
            "before": Figures.to_dict(self.before),
            "after": Figures.to_dict(self.after),
            "saving_per_year": self.saving_per_year.to_dict(),
            "hours_saved_per_year": self.hours_saved_per_year.to_dict(),
            "outlay": self.outlay,
            "crews": self.settings.crews,
            "actions": [action.to_dict() for action in self.actions],
            "stock_curve": json_rows(self.stock_curve),
            "warnings": list(self.warnings),
        }


def gains(differences: dict[str, Estimate]) -> tuple[Estimate, Estimate]:
    """The money and the hours saved a year."""
    output = differences["output"]
    hours = (None if v is None else v * HOURS_PER_YEAR for v in vars(output).values())
    return _negative(differences["total_cost_per_year"]), Estimate(*hours)


def _negative(estimate: Estimate) -> Estimate:
    value, low, high = (None if v is None else 0.0 - v for v in vars(estimate).values())
    return Estimate(value, high, low)


def _is_clear(estimate: Estimate) -> bool:
    return (estimate.low or 0) > 0 or (estimate.high or 0) < 0
