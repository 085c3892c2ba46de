"""Keeps the slow steps of the last few runs, so that a dragged boundary or band costs only a refit."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from qdesk.core.progress import Progress

T = TypeVar("T")


class Recent:
    """Data count as the same only if they are one object, so this suits data that never change."""

    def __init__(self, count: int) -> None:
        self._count, self._lock = count, threading.Lock()
        self._values: dict[Hashable, dict[Hashable, Any]] = {}

    def of(self, function: Callable[..., T], *arguments: Hashable, progress: Progress) -> T:
        """`function(*arguments, progress)`."""
        with self._lock:
            values = self._values.setdefault(function, {})
            value = values.pop(arguments, None)
        value = function(*arguments, progress) if value is None else value
        with self._lock:
            values[arguments] = value
            if len(values) > self._count:
                del values[next(iter(values))]
        return value


NOTHING_KEPT = Recent(0)
RECENT = Recent(3)
