"""The kinds of data that a workflow can ask for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.time_depth import GivesTimeDepth
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError

_HEADINGS: WeakKeyDictionary[Tabular, Table] = WeakKeyDictionary()


@dataclass(frozen=True)
class Kind:
    """What may fill an input."""

    noun: str
    """Completes “This needs …”."""
    accepts: Callable[[Any], bool]
    """Whether a file's data, or a result, can serve. It must be quick."""
    convert: Callable[[Any], Any] = lambda value: value
    """Makes the workflow's argument of an accepted value."""
    read_as: str | None = None
    """How to read a text file that could be several things: a key of `io.reading.READ_AS`."""
    suits: Callable[[Any], bool] = lambda value: True
    """Which accepted values the window offers. Others reach the workflow, which says why they fail."""

    def fits(self, value: Any) -> bool:
        """Whether the window offers the value for an input of this kind."""
        try:
            return value is not None and self.accepts(value) and self.suits(value)
        except InputError:  # Its file can no longer be read, which the viewer reports.
            return False


def table_of(value: Any) -> Table | None:
    """The value itself if it is a table, or the table of a result."""
    if isinstance(value, Table):
        return value
    return value.table() if isinstance(value, Tabular) else None


def heading_of(value: Any) -> Table | None:
    """A table with the value's columns. It has no rows if the result is too large to tabulate at a glance."""
    if not isinstance(value, Tabular):
        return table_of(value)
    # The window asks many times at each step of a drag, and a result never changes.
    if value not in _HEADINGS:
        _HEADINGS[value] = value.heading()
    return _HEADINGS[value]


def seismic_kind(noun: str, *layouts: Layout) -> Kind:
    return Kind(
        noun,
        lambda value: isinstance(value, Seismic),
        suits=lambda seismic: seismic.geometry.layout in layouts and seismic.axis.domain == "time",
    )


def table_kind(noun: str, *columns: str, read_as: str = "table") -> Kind:
    return Kind(
        f"{noun} (columns {', '.join(columns)})",
        lambda value: isinstance(value, Table) and value.has(*columns),
        read_as=read_as,
    )


SEISMIC = seismic_kind("seismic traces", *Layout)
VSP = seismic_kind("a VSP", Layout.VSP)
STACK = seismic_kind("a stacked line or cube", Layout.LINE, Layout.CUBE)
GATHERS = seismic_kind("prestack gathers", Layout.GATHERS)
WELL = Kind("a well", lambda value: isinstance(value, Well), read_as="well")
HORIZON = Kind("a horizon", lambda value: isinstance(value, Horizon), read_as="horizon")
TOPS = table_kind("formation tops", "name", "depth_m", read_as="tops")
_SHOTS = table_kind("check shots", "depth_m", "time_ms")
CHECK_SHOTS = Kind(
    _SHOTS.noun,
    lambda value: isinstance(value, GivesTimeDepth) or _SHOTS.accepts(value),
    lambda value: value.time_depth() if isinstance(value, GivesTimeDepth) else value,
    read_as="check_shots",
)
DEVIATION = table_kind("a deviation survey", "depth_m", "tvd_m", read_as="deviation")
