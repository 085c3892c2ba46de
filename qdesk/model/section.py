"""Which traces of a survey are on screen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout, Seismic
from qdesk.core.maps.bins import BinGrid
from qdesk.core.maps.paths import Path
from qdesk.io.segy.headers import varies

TIME_SLICE = "Time slice"
ARBITRARY_LINE = "Arbitrary line"
_EVERY_TRACE = "All traces"
_COMPONENTS = ("Z", "X", "Y")

# The header fields that can label the horizontal axis.
HEADERS = {
    "Trace": None,
    "CDP": "cdp",
    "Inline": "inline",
    "Crossline": "crossline",
    "Offset (m)": "offset_m",
    "Depth (m)": "receiver_depth_m",
    "Shot": "shot",
    "X (m)": "x_m",
    "Y (m)": "y_m",
}
# For each way to cut a survey: the header that is held fixed, and the one that orders the traces.
_CUTS = {
    "Inline": ("inline", "Crossline"),
    "Crossline": ("crossline", "Inline"),
    "Gather": ("gather", "Offset (m)"),
    "Component": ("component", "Depth (m)"),
}

_READ_OUT = {
    Layout.VSP: ("Depth (m)",),
    Layout.LINE: ("CDP",),
    Layout.CUBE: ("Inline", "Crossline"),
    Layout.GATHERS: ("CDP", "Offset (m)"),
}
_DISTANCE = "Distance (m)"


@dataclass(frozen=True, eq=False)
class Section:
    """Column `i` of the viewer, at x = i, shows the file's trace `traces[i]`; −1 is a hole.

    The vertical coordinate is milliseconds, or metres in the depth domain. On a time slice `traces` is
    empty, x is the crossline and y the inline.
    """

    item_id: str
    seismic: Seismic
    direction: str
    number: int
    """The inline, crossline, gather or component; on a time slice, the sample; or which arbitrary line."""
    traces: Ints
    header: str
    """The header that labels the columns, unless the user chooses another."""
    bins: BinGrid | None = None
    """On a time slice."""
    distance_m: Floats | None = None
    """Of each column, along an arbitrary line."""

    @cached_property
    def geometry(self) -> Geometry:
        """The headers of each column. A hole has those of the file's last trace."""
        return self.seismic.geometry.take(self.traces)

    @property
    def columns(self) -> Floats:
        return np.arange(len(self.traces), dtype=float)

    @property
    def y_per_unit(self) -> float:
        """Takes the sample axis (s or m) to the vertical coordinate (ms or m)."""
        return 1000.0 if self.seismic.axis.domain == "time" else 1.0

    @property
    def place(self) -> str:
        """Which section of its survey it is, for a caption."""
        if self.direction == TIME_SLICE:
            unit = "ms" if self.seismic.axis.domain == "time" else "m"
            return f"Slice at {self.level_at(0) * self.y_per_unit:g} {unit}"
        if self.direction == "Component" and 0 <= self.number < len(_COMPONENTS):
            return f"Component {_COMPONENTS[self.number]}"
        return "" if self.direction == _EVERY_TRACE else f"{self.direction} {self.number}"

    def nearest_column(self, x: float) -> int:
        return int(np.clip(round(x), 0, len(self.traces) - 1))

    def nearest_sample(self, y: float) -> int:
        axis = self.seismic.axis
        return int(np.clip(round((y / self.y_per_unit - axis.start) / axis.step), 0, axis.count - 1))

    def level_at(self, y: float) -> float:
        """The time in seconds, or the depth in metres, at a vertical coordinate."""
        axis = self.seismic.axis
        return axis.start + self.number * axis.step if self.direction == TIME_SLICE else y / self.y_per_unit

    def trace_at(self, x: float, y: float) -> int | None:
        """The file's trace under a point; None in a hole."""
        trace = int(self.bins.point_at(x, y) if self.bins else self.traces[self.nearest_column(x)])
        return trace if trace >= 0 else None

    def describe(self, x: float, y: float) -> list[str]:
        """Where a point is, for the read-out."""
        trace, geometry = self.trace_at(x, y), self.seismic.geometry
        if trace is None:
            return ["no trace"]
        parts = []
        for header in _READ_OUT[geometry.layout]:
            if (values := getattr(geometry, HEADERS[header] or "")) is not None:
                name, _, unit = header.partition(" (")
                parts.append(f"{name} {values[trace]:.7g} {unit.rstrip(')')}".strip())
        level = self.level_at(y) * self.y_per_unit
        return [*parts, f"{level:.0f} {'ms' if self.seismic.axis.domain == 'time' else 'm'}"]

    def column_of(self, trace: int) -> int | None:
        found = np.flatnonzero(self.traces == trace)
        return int(found[0]) if len(found) else None

    def columns_near(self, traces: Ints, lines_away: float) -> Floats:
        """The column nearest to each of a cube's traces, NaN if it is more than so many lines from there."""
        at, live = self.seismic.geometry, np.flatnonzero(self.traces >= 0)
        assert at.inline is not None and at.crossline is not None
        wanted, back = np.unique(traces, return_inverse=True)
        apart = np.hypot(
            *(each[wanted, None] - each[self.traces[live]] for each in (at.inline, at.crossline))
        )
        return np.where(apart.min(axis=1) <= lines_away, live[apart.argmin(axis=1)], np.nan)[back]

    def header_values(self, header: str) -> Floats | None:
        if header == _DISTANCE:
            return self.distance_m
        field = HEADERS[header]
        values = self.traces + 1 if field is None else getattr(self.geometry, field)
        return None if values is None else np.where(self.traces >= 0, values, np.nan)


class Slicer:
    """The ways to cut one survey into sections."""

    def __init__(self, item_id: str, seismic: Seismic) -> None:
        self.item_id, self.seismic = item_id, seismic
        self._numbers: dict[str, Ints] = {}
        geometry = seismic.geometry
        wanted = {
            Layout.CUBE: ("Inline", "Crossline"),
            Layout.GATHERS: ("Gather",),
            Layout.VSP: ("Component",),
            Layout.LINE: (),
        }[geometry.layout]
        self.directions = [name for name in wanted if getattr(geometry, _CUTS[name][0]) is not None]
        if len(self.directions) == 2:
            self.directions.append(TIME_SLICE)
        elif not self.directions or geometry.layout is Layout.GATHERS:
            self.directions.append(_EVERY_TRACE)

    @cached_property
    def bins(self) -> BinGrid:
        return BinGrid(self.seismic.geometry)

    def along(self, path: Path, number: int) -> Section:
        distance_m = None if self.bins.placement is None else path.distance
        header = "Trace" if distance_m is None else _DISTANCE
        return Section(
            self.item_id, self.seismic, ARBITRARY_LINE, number, path.traces, header, None, distance_m
        )

    def numbers(self, direction: str) -> Ints:
        """The sections that `direction` steps through."""
        if direction not in self._numbers:
            if direction in _CUTS:
                found = np.unique(getattr(self.seismic.geometry, _CUTS[direction][0]))
            else:
                found = np.arange(self.seismic.axis.count if direction == TIME_SLICE else 1)
            self._numbers[direction] = found
        return self._numbers[direction]

    def first_number(self, direction: str) -> int:
        numbers = self.numbers(direction)
        return int(numbers[0 if direction == "Component" else len(numbers) // 2])

    def number_of(self, direction: str, trace: int) -> int | None:
        """The section of this direction that holds a trace."""
        return int(getattr(self.seismic.geometry, _CUTS[direction][0])[trace]) if direction in _CUTS else None

    def label(self, direction: str, number: int) -> str:
        if direction == TIME_SLICE:
            axis = self.seismic.axis
            return f"{(axis.start + number * axis.step) * (1000 if axis.domain == 'time' else 1):g}"
        return _COMPONENTS[number] if direction == "Component" and 0 <= number < 3 else str(number)

    def section(self, direction: str, number: int) -> Section:
        geometry = self.seismic.geometry
        if direction == TIME_SLICE:
            return Section(
                self.item_id, self.seismic, direction, number, np.empty(0, dtype=int), "Trace", self.bins
            )
        traces, header = np.arange(len(geometry)), self._usual_header()
        if direction in _CUTS:
            field, header = _CUTS[direction]
            traces = np.flatnonzero(getattr(geometry, field) == number)
        order = getattr(geometry, HEADERS[header] or "", None)
        if order is None:
            header = "Trace"
        elif direction in _CUTS or geometry.layout is Layout.VSP:
            traces = traces[np.argsort(order[traces], kind="stable")]
            if geometry.layout is Layout.CUBE:
                traces = self._with_holes(traces, order[traces], self.numbers(header))
        return Section(self.item_id, self.seismic, direction, number, traces, header)

    def _usual_header(self) -> str:
        geometry = self.seismic.geometry
        if geometry.layout is Layout.VSP:
            return "Depth (m)"
        varying = (name for name in ("CDP", "Inline", "Crossline") if varies(getattr(geometry, name.lower())))
        return next(varying, "Trace")

    @staticmethod
    def _with_holes(traces: Ints, positions: Ints, all_positions: Ints) -> Ints:
        columns = np.full(len(all_positions), -1)
        columns[np.searchsorted(all_positions, positions)] = traces
        return columns
