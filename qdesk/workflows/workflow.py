"""The declaration of a job, from which its command, menu entry and form are all made."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import Applies, always, check_settings
from qdesk.io.atomic import claiming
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
    applies: Applies = always

    def prepare(self, given: Any) -> Any:
        values = tuple(given or ()) if self.many else (() if given is None else (given,))
        if (not values and not self.optional) or not all(self.kind.accepts(value) for value in values):
            raise InputError(self.label, Flag(self.flag) if self.flag else "", f" needs {self.kind.noun}.")
        converted = tuple(self.kind.convert(value) for value in values)
        return converted if self.many else next(iter(converted), None)


@dataclass(frozen=True)
class Extra:
    """A further file that a result can be written to."""

    name: str
    help: str
    write: Callable[[Any, Path], object]
    flag: str = ""
    """The command option that gives its path."""
    beside: Callable[[Any, Collection[str], Path], Path | None] = lambda settings, inputs, output: None
    """Without a flag: its path, from the settings, the names of the given inputs and the main output."""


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

    It returns a stored, frozen dataclass with `warnings`, which is `Tabular` if it has rows; or plain data,
    such as a horizon or traces.
    """
    exports: Mapping[str, Callable[[Any, Path], tuple[str, ...] | None]] = field(default_factory=dict)
    """The writer of the result for each file suffix; the first is the default. It may return warnings."""
    streams: bool = False
    """The function also takes `output`, writes its SEG-Y there itself, and returns it opened."""
    extras: tuple[Extra, ...] = ()
    describe: Callable[[Any], Iterable[str]] = lambda result: ()
    """The findings in a few lines, which the command prints and which head the result in Python."""
    evidence: Mapping[str, Callable[[Any], Table]] = field(default_factory=dict)
    """Tables of what the window shows behind the answer, by the names that Python users ask for."""
    chosen: Callable[[Any], Mapping[str, Any]] = lambda result: {}
    """The value that a result took for each automatic setting, by the setting's flag."""

    def __post_init__(self) -> None:
        WORKFLOWS[self.name] = self

    def run(
        self, data: Mapping[str, Any], settings: Any, progress: Progress = SILENT, output: Path | None = None
    ) -> Any:
        check_settings(settings)
        arguments = {each.name: each.prepare(data.get(each.name)) for each in self.inputs}
        if self.streams:
            arguments["output"] = output
        with claiming(Path(output)) if output else nullcontext():
            result = self.function(settings=settings, progress=progress, **arguments)
        if repairs := _new_repairs(data.values()):
            # Results are frozen, but this one has not been handed out yet.
            warnings = dict.fromkeys((*getattr(result, "warnings", ()), *repairs))
            object.__setattr__(result, "warnings", tuple(warnings))
        return result

    def export(self, result: Any, path: Path) -> tuple[str, ...]:
        """Write the result, and return the writer's warnings."""
        return writer_for(self.exports, path)(result, path) or ()


def _new_repairs(inputs: Iterable[Any]) -> list[str]:
    """Warnings of the bad samples that were met in any traces, and not told of when those were opened."""
    given = (each for value in inputs for each in (value if isinstance(value, tuple | list) else [value]))
    return [
        sentence
        for each in given
        if isinstance(each, Seismic)
        for sentence in each.repairs()
        if sentence not in each.warnings
    ]
