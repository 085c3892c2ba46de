"""Traces that are computed from others as they are read."""

from dataclasses import dataclass, fields
from typing import Any

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic


@dataclass(eq=False)
class DerivedSeismic(Seismic):
    """It has its source's axis and headers. A subclass adds its own fields, and `read`."""

    source: Seismic

    def __post_init__(self) -> None:
        self.axis, self.geometry, self.warnings = self.source.axis, self.source.geometry, ()

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker has the source's headers already, and those of a large survey are too many to send."""
        return type(self), tuple(getattr(self, each.name) for each in fields(self))


@dataclass(eq=False)
class SomeTraces(DerivedSeismic):
    """A part of a survey, with its own headers."""

    traces: Ints

    def __post_init__(self) -> None:
        super().__post_init__()
        self.geometry = self.geometry.take(self.traces)

    def read(self, traces: Ints | slice) -> Floats:
        return self.source.read(self.traces[traces])
