"""What to swap, what to stock and when to renew, for the least total cost."""

from engine.planning.actions import Action
from engine.planning.choices import NO_PRICE, VARIED
from engine.planning.planner import plan, with_only
from engine.planning.result import NOT_PROVEN, Plan, gains

__all__ = [
    "NOT_PROVEN", "NO_PRICE", "VARIED", "Action", "Plan", "gains", "plan", "with_only",
]  # fmt: skip
