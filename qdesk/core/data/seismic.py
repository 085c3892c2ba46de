"""Traces and where they were recorded."""

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, evenly_spread
from qdesk.core.data.bad_samples import PROBED_TRACES, Mender
from qdesk.core.errors import InputError
from qdesk.core.stored import stored

# SEG-Y's trace identification codes.
HYDROPHONE_CODE = 11
PILOT_CODES = (6, 18, 19, 20, 21)
MONITOR_CODES = (5, 9, 10)
_TIMING_CODES = (4, 7, 8, 22)
OTHER_COMPONENT = 3


def is_dead_code(trace_code: Ints) -> Bools:
    """Dead and dummy traces."""
    return (trace_code == 2) | (trace_code == 3)


def auxiliary_traces(trace_code: Ints) -> Bools:
    """Pilots, source monitors and timing traces, and hydrophones beside geophones; none if all would be."""
    auxiliary = np.isin(trace_code, (*PILOT_CODES, *MONITOR_CODES, *_TIMING_CODES))
    for marked in (auxiliary | (trace_code == HYDROPHONE_CODE), auxiliary):
        if (~marked & ~is_dead_code(trace_code)).any():
            return marked
    return np.zeros(len(trace_code), bool)


class Layout(StrEnum):
    """How traces were recorded or sorted."""

    VSP = "vsp"
    LINE = "line"
    CUBE = "cube"
    GATHERS = "gathers"

    @property
    def is_stack(self) -> bool:
        return self in (Layout.LINE, Layout.CUBE)


@stored("sample-axis")
@dataclass(frozen=True)
class SampleAxis:
    """Regular samples, in seconds or, in the depth domain, metres."""

    start: float
    step: float
    count: int
    domain: Literal["time", "depth"] = "time"

    def values(self) -> Floats:
        return self.start + self.step * np.arange(self.count)


@stored("geometry")
@dataclass(frozen=True, eq=False)
class Geometry:
    """One value a trace, in file order. None marks what the headers do not hold."""

    layout: Layout
    cdp: Ints
    """The CDP number, or the trace's number from 1 where the file has none."""
    inline: Ints | None = None
    crossline: Ints | None = None
    x_m: Floats | None = None
    """The midpoint."""
    y_m: Floats | None = None
    source_x_m: Floats | None = None
    source_y_m: Floats | None = None
    source_depth_m: Floats | None = None
    receiver_x_m: Floats | None = None
    receiver_y_m: Floats | None = None
    receiver_depth_m: Floats | None = None
    """Positive downwards."""
    offset_m: Floats | None = None
    """Signed as in the file."""
    shot: Ints | None = None
    gather: Ints | None = None
    """For gathers: the CDP or shot number that groups the traces."""
    component: Ints | None = None
    """For multicomponent data: 0 vertical, 1 in-line or first horizontal, 2 cross-line, 3 auxiliary."""
    first_break_s: Floats | None = None
    dead: Bools | None = None
    """Marked dead in the headers. All-zero traces are dead too; readers of samples must test for those."""
    trace_code: Ints | None = None
    """SEG-Y's trace identification code, such as 6 for a sweep, 9 for a gun signature."""
    source_elevation_m: Floats | None = None
    """Of the ground at the source, positive upwards."""
    receiver_elevation_m: Floats | None = None
    water_depth_m: Floats | None = None
    gauge_length_m: float | None = None
    """Of a fibre, where the file gives it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "layout", Layout(self.layout))  # A project's file holds it as text.

    def __len__(self) -> int:
        return len(self.cdp)

    @property
    def is_auxiliary(self) -> Bools:
        """The traces that are kept in the file's order, but are no part of the survey itself."""
        return np.zeros(len(self), bool) if self.trace_code is None else auxiliary_traces(self.trace_code)

    def take(self, traces: Ints | slice) -> "Geometry":
        columns: dict[str, Any] = {
            name: value[traces] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return dataclasses.replace(self, **columns)

    def line_through(self, trace: int) -> tuple[Ints, Ints, str]:
        """The traces of the line, or of the inline, their numbers along it, and the name of those."""
        if self.layout is Layout.CUBE and self.inline is not None and self.crossline is not None:
            traces = np.flatnonzero(self.inline == self.inline[trace])
            return traces, self.crossline[traces], "Crossline"
        return np.arange(len(self)), self.cdp, "CDP"


class Seismic(ABC):
    """Traces on one common sample axis, read on demand. Safe to read from several threads."""

    axis: SampleAxis
    geometry: Geometry
    warnings: tuple[str, ...]

    @abstractmethod
    def read(self, traces: Ints | slice) -> Floats:
        """A new float32 array of traces × samples. Bad samples are mended, and dead traces are zeros."""

    def repairs(self) -> tuple[str, ...]:
        """Warnings of the bad samples in the traces that have been read so far."""
        return ()

    @property
    def trace_count(self) -> int:
        return len(self.geometry)

    @property
    def time_axis(self) -> SampleAxis:
        if self.axis.domain != "time":
            raise InputError("These traces are in depth, and this method needs them in time.")
        return self.axis

    @property
    def dt_s(self) -> float:
        return self.time_axis.step

    @property
    def start_s(self) -> float:
        return self.time_axis.start

    @property
    def times_s(self) -> Floats:
        return self.time_axis.values()

    def _numbers(self, traces: Ints | slice) -> Ints:
        count = self.trace_count
        if isinstance(traces, slice):
            return np.arange(*traces.indices(count))
        numbers = np.asarray(traces)
        numbers = np.flatnonzero(numbers) if numbers.dtype == bool else numbers.astype(np.int64).ravel()
        if len(numbers) and not -count <= numbers.min() <= numbers.max() < count:
            raise IndexError(f"traces {numbers.min()} to {numbers.max()} of {count}")
        return numbers % max(count, 1)


@stored("traces")
@dataclass(frozen=True, eq=False)
class ArraySeismic(Seismic):
    """Traces held in memory."""

    samples: Floats
    axis: SampleAxis
    geometry: Geometry
    warnings: tuple[str, ...] = ()

    def read(self, traces: Ints | slice) -> Floats:
        with np.errstate(over="ignore"):
            block = np.array(self.samples[traces], dtype=np.float32)
        if self.geometry.dead is not None:
            block[self.geometry.dead[traces]] = 0
        self._mender.mend(block, self._numbers(traces), self.geometry.trace_code)
        return block

    def repairs(self) -> tuple[str, ...]:
        return self._mender.warnings()

    @cached_property
    def _mender(self) -> Mender:
        return Mender(np.asarray(self.samples[evenly_spread(len(self.samples), PROBED_TRACES)]))
