"""A stopping point for inner loops, which have no progress of their own to report."""

from engine.control import Cancelled, Control


def check(control: Control | None) -> None:
    if control is not None and control.cancelled:
        raise Cancelled
