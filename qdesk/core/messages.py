"""Sentences for the user, which the command line and the window each put in their own words."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Self, TypeAlias


@dataclass(frozen=True)
class Flag:
    """Follows a setting's name in words. Only the command line adds the option, in brackets."""

    option: str

    def __str__(self) -> str:
        return f" ({self.option})"


@dataclass(frozen=True)
class Override:
    """An option of reading, named by itself. The window puts its label in the import preview in its place."""

    option: str

    def __str__(self) -> str:
        return self.option


class Weight(IntEnum):
    """How much a warning says against a result."""

    NOTE = 0
    """What was done or assumed; the answer stands."""
    CAUTION = 1
    """The answer may be off by more than its interval."""
    SERIOUS = 2
    """The answer should not be used as it is."""


@dataclass(frozen=True)
class Remedy:
    """A change of settings that answers a warning. The window offers it as a button."""

    label: str
    options: dict[str, str] = field(default_factory=dict)
    """For each command option, its value as it would be typed; "true" or "false" for a switch."""


Part: TypeAlias = str | Flag | Override


class Message(str):
    """As text, it is what the command line prints. `+` and `joined` keep its parts; an f-string does not.

    >>> note = Message("The window", Flag("--window"), " is too long.")
    >>> print("Level 3: " + note)
    Level 3: The window (--window) is too long.
    >>> ("Level 3: " + note).without_options()
    'Level 3: The window is too long.'
    """

    parts: tuple[Part, ...]
    weight: Weight
    remedy: Remedy | None

    def __new__(cls, *parts: Part, weight: Weight | None = None, remedy: Remedy | None = None) -> Self:
        inner = [part for part in parts if isinstance(part, Message)]
        self = super().__new__(cls, "".join(map(str, parts)))
        self.parts = tuple(
            each for part in parts for each in (part.parts if isinstance(part, Message) else (part,))
        )
        self.weight = (
            max((each.weight for each in inner), default=Weight.CAUTION) if weight is None else weight
        )
        self.remedy = remedy or next((each.remedy for each in inner if each.remedy), None)
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Part, ...], dict[str, Any]]:
        return self.parts, {"weight": self.weight, "remedy": self.remedy}

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)

    def removeprefix(self, prefix: str) -> "Message":
        first, *rest = self.parts or ("",)
        first = first.removeprefix(prefix) if isinstance(first, str) else first
        return Message(first, *rest, weight=self.weight, remedy=self.remedy)

    @property
    def options(self) -> tuple[str, ...]:
        """The command options that it names."""
        return tuple(part.option for part in self.parts if not isinstance(part, str))

    def without_options(self, label_of: Callable[[str], str] = str) -> str:
        """The sentence with no `Flag`, and with `label_of` each `Override`."""
        kept = (part for part in self.parts if not isinstance(part, Flag))
        return "".join(label_of(part.option) if isinstance(part, Override) else part for part in kept)


def joined(separator: str, sentences: Iterable[str]) -> Message:
    """`separator.join(sentences)`, with their parts kept."""
    return Message(*[part for sentence in sentences for part in (separator, sentence)][1:])


def worst_first(warnings: Iterable[str]) -> list[Message]:
    return sorted((Message(each) for each in warnings), key=lambda each: -each.weight)
