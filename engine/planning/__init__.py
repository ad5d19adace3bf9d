"""What to swap, what to stock and when to renew, for the least cost in the long run."""

from engine.planning.actions import Action
from engine.planning.choices import MAY_VARY, NO_PRICE, VARIED, flattered
from engine.planning.packages import Package
from engine.planning.planner import plan, with_only
from engine.planning.result import NO_SUM, NOT_PROVEN, Plan, differ_much, gains

__all__ = [
    "MAY_VARY", "NOT_PROVEN", "NO_PRICE", "NO_SUM", "VARIED", "Action", "Package", "Plan",
    "differ_much", "flattered", "gains", "plan", "with_only",
]  # fmt: skip
