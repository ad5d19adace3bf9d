"""Keeps a computation's result for all visitors."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from dashboard.running import store

T = TypeVar("T")


def cached(key: Hashable, compute: Callable[[], T], rows: int) -> T:
    """`key` must cover all that the value depends on; `rows` is the size of its object."""
    value = store.RESULTS.get(key)
    if value is None:
        value = compute()
        store.RESULTS.put(key, value, rows)
    return value
