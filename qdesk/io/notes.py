"""What a reader tells the user about a file, beside the data."""

from dataclasses import dataclass, field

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
