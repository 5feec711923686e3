"""A cache for the engines' tables: bounded in memory, and safe across threads."""

from __future__ import annotations

import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class BoundedCache(Generic[Value]):
    """Keeps the newest values whose costs fit in a budget. Reading changes nothing, so it needs no lock."""

    def __init__(self, budget: int) -> None:
        self._budget = self._free = budget
        self._entries: dict[Hashable, tuple[Value, int]] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Value | None:
        entry = self._entries.get(key)
        return entry[0] if entry else None

    def keep(self, key: Hashable, value: Value, cost: int) -> Value:
        """Returns the value. One that is dearer than the whole budget is not kept."""
        with self._lock:
            if cost <= self._budget and key not in self._entries:
                self._entries[key] = value, cost
                self._free -= cost
                while self._free < 0:
                    self._free += self._entries.pop(next(iter(self._entries)))[1]
        return value
