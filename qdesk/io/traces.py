"""Traces that come from a file of any format."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread, is_live
from qdesk.core.data.bad_samples import PROBED_TRACES, Mender, clipped_samples, counted
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic, is_dead_code
from qdesk.core.messages import Message
from qdesk.io.overrides import ReadOverrides

_SAMPLES_A_BLOCK = 250_000
_SAMPLES_A_PROBE = 1_000_000


@dataclass(frozen=True)
class Census:
    """What a pass over the samples found, under the names that `qdesk info` prints."""

    checked_traces: int
    live_traces: int
    nan_samples: int
    spikes: int
    clipped_samples: int
    warnings: tuple[str, ...]


class TraceFile(Seismic):
    """A project refers to it by its path, and keeps no copy."""

    sample_format: str
    byte_order: str | None
    census: Census | None = None

    def __init__(self, path: Path, overrides: ReadOverrides) -> None:
        self.path, self.overrides = Path(path).absolute(), overrides
        self.version = version_of(self.path)

    @abstractmethod
    def read_as_stored(self, numbers: Ints) -> Floats:
        """A new float32 array of these traces, with dead traces and bad samples as they are."""

    @property
    def is_current(self) -> bool:
        """False once the file has been written to or removed; it must then be opened anew."""
        try:
            return version_of(self.path) == self.version
        except OSError:
            return False

    def repairs(self) -> tuple[str, ...]:
        return self._mender.warnings()

    def check_samples(self, most_samples: int) -> Census:
        """Take the `census`, of evenly spread traces if all have too many samples, and warn of its faults."""
        traces = evenly_spread(self.trace_count, max(1, most_samples // self.axis.count))
        step = max(1, _SAMPLES_A_BLOCK // self.axis.count)
        live, clipped = 0, np.zeros(len(traces), int)
        for first in range(0, len(traces), step):
            block = self.read(traces[first : first + step])
            live += int(is_live(block).sum())
            clipped[first : first + step] = clipped_samples(block)
        clipped[self.geometry.is_auxiliary[traces]] = 0
        warnings = self.repairs()
        if clipped.any():
            warnings += (
                Message(
                    f"Clipping flattens {counted(int(clipped.sum()), 'sample')} in "
                    f"{counted(int(np.count_nonzero(clipped)), 'trace')}. It adds high frequencies, so Q "
                    "from "
                    "windows that hold such samples is wrong."
                ),
            )
        if len(traces) < self.trace_count:
            share = f" Only {len(traces):,} of {self.trace_count:,} traces were checked."
            warnings = tuple(each + share for each in warnings)
        earlier = self.census.warnings if self.census else ()
        self.warnings = (*(each for each in self.warnings if each not in earlier), *warnings)
        found = self._mender.found.copy().values()
        missing, spikes = sum(each.missing for each in found), sum(each.spikes for each in found)
        self.census = Census(len(traces), live, missing, spikes, int(clipped.sum()), warnings)
        return self.census

    def _mended(self, numbers: Ints, codes: Ints | None) -> Floats:
        """`codes` are SEG-Y's, for every trace."""
        block = self.read_as_stored(numbers)
        if codes is not None:
            block[is_dead_code(codes[numbers])] = 0
        self._mender.mend(block, numbers, codes)
        return block

    @cached_property
    def _mender(self) -> Mender:
        count = min(PROBED_TRACES, max(1, _SAMPLES_A_PROBE // self.axis.count))
        probe = self.read_as_stored(evenly_spread(self.trace_count, count))
        return Mender(probe, self.overrides.spikes == "keep")


class LoadedFile(TraceFile):
    """Of a format that is read whole: its samples are in memory."""

    def __init__(
        self,
        path: Path,
        overrides: ReadOverrides,
        samples: Floats,
        axis: SampleAxis,
        geometry: Geometry,
        warnings: tuple[str, ...],
        coding: tuple[str, str | None],
    ) -> None:
        super().__init__(path, overrides)
        self._samples, self.axis, self.geometry, self.warnings = samples, axis, geometry, warnings
        self.sample_format, self.byte_order = coding

    def read(self, traces: Ints | slice) -> Floats:
        return self._mended(self._numbers(traces), self.geometry.trace_code)

    def read_as_stored(self, numbers: Ints) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.ascontiguousarray(self._samples[numbers], np.float32)


def version_of(path: Path) -> tuple[int, int]:
    """The size and the time of the last change; of a folder, those of its files together."""
    states = [each.stat() for each in (path.iterdir() if path.is_dir() else [path]) if each.is_file()]
    states = states or [path.stat()]
    return sum(each.st_size for each in states), max(each.st_mtime_ns for each in states)
