"""Marks the data classes that a project file may hold.

A project names classes by these tags and never by module, so code can move and a project can never
name code to run. Tags and field names are part of the file format.
"""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

CLASS_OF_TAG: dict[str, type] = {}
TAG_OF_CLASS: dict[type, str] = {}


def stored(tag: str) -> Callable[[type[T]], type[T]]:
    """Register a frozen dataclass whose fields hold numbers, text, None, arrays, tuples, dicts with text
    keys, or other stored classes."""

    def register(cls: type[T]) -> type[T]:
        if CLASS_OF_TAG.setdefault(tag, cls) is not cls:
            raise TypeError(f"two classes are stored as {tag!r}")
        TAG_OF_CLASS[cls] = tag
        return cls

    return register
