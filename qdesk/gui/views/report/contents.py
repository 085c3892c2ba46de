"""What a report holds, as plain data."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from qdesk.core.data.table import Table
from qdesk.gui.views.plots.figure import Figure


@dataclass(frozen=True)
class Exhibit:
    title: str
    content: Figure | Table


@dataclass(frozen=True)
class Chapter:
    """One item of the project."""

    title: str
    findings: Sequence[str]
    method: str
    warnings: Sequence[str]
    exhibits: Callable[[], Iterable[Exhibit]]
    """Called when the chapter is printed, so that few figures are held at once."""
    facts: Sequence[tuple[str, str]]
    """Its inputs and settings."""
    command: str


@dataclass(frozen=True)
class Report:
    title: str
    client: str
    logo: str
    log_scale: int
    key: Chapter
    """The one whose first figure is on page one."""
    chapters: Sequence[Chapter]
    files: Sequence[tuple[str, str]]
