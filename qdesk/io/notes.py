"""What a reader tells the user about a file, beside the data."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from qdesk.core.errors import InputError


@dataclass(frozen=True)
class Guess:
    """One decision of a reader."""

    override: str
    """The field of `ReadOverrides` that changes it; empty if none does."""
    sentence: str
    doubtful: bool = False


@dataclass
class Notes:
    """Collects guesses while a file is read. The doubtful ones are the data's warnings."""

    guesses: list[Guess] = field(default_factory=list)
    has_other_unit: bool = False
    """The file states a unit of depth, and the user gave another."""
    columns: list[tuple[str, str]] = field(default_factory=list)
    """Of a table of text: each column's heading, and the standard name that it was given, if any."""
    parts: dict[str, Callable[[], tuple[Any, "Notes"]]] = field(default_factory=dict)
    """Of a file that holds several things: how to read each."""
    part: str = ""
    """Which of them was read."""

    def copy(self) -> "Notes":
        return replace(self, guesses=list(self.guesses))

    def guess(self, override: str, sentence: str) -> None:
        self.guesses.append(Guess(override, sentence))

    def warn(self, override: str, sentence: str) -> None:
        self.guesses.append(Guess(override, sentence, doubtful=True))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.sentence for each in self.guesses if each.doubtful))


class NeedsOverride(InputError):
    """The file is ambiguous, and reads once the user has set this field of `ReadOverrides`."""

    def __init__(self, message: str, override: str = "", candidates: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.override = override
        self.candidates = candidates


def prefixed(prefix: str, error: InputError) -> InputError:
    """The same kind of error, saying first where it arose."""
    if isinstance(error, NeedsOverride):
        return NeedsOverride(prefix + error.message, error.override, error.candidates)
    return InputError(prefix, error.message)
