"""Change events, without Qt."""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Event(Generic[P]):
    def __init__(self) -> None:
        self._listeners: list[Callable[P, object]] = []

    def connect(self, listener: Callable[P, object]) -> None:
        self._listeners.append(listener)

    def emit(self, *arguments: P.args, **keywords: P.kwargs) -> None:
        for listener in tuple(self._listeners):
            listener(*arguments, **keywords)


class Watched(Generic[T]):
    """A value that signals only real changes."""

    def __init__(self, value: T) -> None:
        self.value = value
        self.changed: Event[[]] = Event()

    def set(self, value: T) -> None:
        if value != self.value:
            self.value = value
            self.changed.emit()
