"""Progress and cancellation of a long computation, across threads."""

from collections.abc import Callable

import numpy as np


class Cancelled(Exception):
    """The computation was stopped through its `Control`."""


class Control:
    """Pass one to a long computation to follow it, or to cancel it from another thread."""

    def __init__(self, on_progress: Callable[[float, str], None] | None = None) -> None:
        self._on_progress = on_progress
        # An array, so that compiled code can poll it without the interpreter.
        self._flag = np.zeros(1, dtype=np.uint8)
        self._start, self._width = 0.0, 1.0

    @property
    def cancelled(self) -> bool:
        return bool(self._flag[0])

    def cancel(self) -> None:
        self._flag[0] = 1


def check(control: Control | None) -> None:
    """Stops a cancelled computation, where there is no progress to announce."""
    if control is not None and control.cancelled:
        raise Cancelled


def report(control: Control | None, fraction: float, activity: str = "") -> None:
    """Announce progress. This is also where a cancelled computation stops."""
    check(control)
    if control is not None and control._on_progress:
        done = control._start + control._width * min(max(fraction, 0.0), 1.0)
        control._on_progress(done, activity)


def stage(control: Control | None, index: int, count: int) -> Control | None:
    """A control for one of `count` equal stages: same cancellation, a share of the progress."""
    if control is None:
        return None
    part = Control(control._on_progress)
    part._flag = control._flag
    part._width = control._width / count
    part._start = control._start + index * part._width
    return part


def muted(control: Control | None) -> Control | None:
    """A control that is cancelled with this one, but announces no progress."""
    if control is None:
        return None
    quiet = Control()
    quiet._flag = control._flag
    return quiet
