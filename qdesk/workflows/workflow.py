"""The declaration of a job, from which its command, menu entry and form are all made."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import check_settings
from qdesk.workflows.kinds import Kind
from qdesk.workflows.saving import writer_for

WORKFLOWS: dict[str, "Workflow"] = {}


@dataclass(frozen=True)
class Input:
    """One data argument: a file on the command line, an item in the window."""

    name: str
    """The keyword under which the workflow's function receives it."""
    label: str
    kind: Kind
    flag: str = ""
    """The command option; empty for a positional argument."""
    optional: bool = False
    many: bool = False
    """The function receives a tuple."""
    filled: bool = False
    """Though it is optional, the window gives it what belongs to the first input."""

    def prepare(self, given: Any) -> Any:
        values = tuple(given or ()) if self.many else (() if given is None else (given,))
        if (not values and not self.optional) or not all(self.kind.accepts(value) for value in values):
            where = f"{self.label} ({self.flag})" if self.flag else self.label
            raise InputError(f"{where} needs {self.kind.noun}.")
        converted = tuple(self.kind.convert(value) for value in values)
        return converted if self.many else next(iter(converted), None)


@dataclass(frozen=True, eq=False)
class Workflow:
    """A job. Declaring one registers it under its name, which projects store."""

    name: str
    """Also the name of its command."""
    title: str
    summary: str
    inputs: tuple[Input, ...]
    settings: type
    function: Callable[..., Any]
    """Called with the keywords `settings`, `progress`, and one for each input.

    It returns a stored, frozen dataclass with `warnings`, and `table()` if it has rows; or plain data,
    such as a horizon or traces.
    """
    exports: Mapping[str, Callable[[Any, Path], None]] = field(default_factory=dict)
    """The writer of the result for each file suffix; the first is the default."""
    streams: bool = False
    """The function also takes `output`, writes its SEG-Y there itself, and returns it opened."""

    def __post_init__(self) -> None:
        WORKFLOWS[self.name] = self

    def run(
        self, data: Mapping[str, Any], settings: Any, progress: Progress = SILENT, output: Path | None = None
    ) -> Any:
        check_settings(settings)
        arguments = {each.name: each.prepare(data.get(each.name)) for each in self.inputs}
        if self.streams:
            arguments["output"] = output
        return self.function(settings=settings, progress=progress, **arguments)

    def export(self, result: Any, path: Path) -> None:
        writer_for(self.exports, path)(result, path)
