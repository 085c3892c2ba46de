"""Values that views derive from the project, kept until their arguments change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from qdesk.core.errors import InputError
from qdesk.gui.controllers.jobs import Jobs

T = TypeVar("T")
_MOST_KEPT = 64


@dataclass
class _Entry:
    arguments: tuple[Any, ...]
    value: Any = None
    problem: str = ""

    def read(self) -> Any:
        if self.problem:
            raise InputError(self.problem)
        return self.value


class Memo:
    """Keeps one value under each name. A failure is kept too, and raised again as `InputError`."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._entries: dict[str, _Entry] = {}

    def now(self, name: str, function: Callable[..., T], *arguments: Any) -> T:
        """`function(*arguments)`, computed on this thread."""
        if not self._holds(name, arguments):
            try:
                self._keep(name, _Entry(arguments, function(*arguments)))
            except InputError as error:
                self._keep(name, _Entry(arguments, problem=error.message))
        return self._entries[name].read()

    def later(self, name: str, function: Callable[..., T], *arguments: Any) -> T | None:
        """`function(*arguments, progress)` from a job titled `name`; None until a refresh brings it."""
        if not self._holds(name, arguments):
            entry = self._keep(name, _Entry(arguments))
            self._jobs.start(
                f"memo {name}",
                name,
                lambda progress: function(*arguments, progress),
                done=lambda value: setattr(entry, "value", value),
                failed=lambda problem: setattr(entry, "problem", problem),
                stopped=lambda: setattr(entry, "problem", "This view was cancelled."),
            )
        return self._entries[name].read()

    def _holds(self, name: str, arguments: tuple[Any, ...]) -> bool:
        if name not in self._entries:
            return False
        return _same(self._keep(name, self._entries[name]).arguments, arguments)

    def _keep(self, name: str, entry: _Entry) -> _Entry:
        self._entries.pop(name, None)
        self._entries[name] = entry
        if len(self._entries) > _MOST_KEPT:
            del self._entries[next(iter(self._entries))]
        return entry


def _same(one: Any, other: Any) -> bool:
    """Arrays count as the same only if they are one object."""
    if one is other:
        return True
    if type(one) is not type(other) or isinstance(one, np.ndarray):
        return False
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(one == other)
