"""Stations: the CMP gathers of one column of cells, which are measured together."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.conditioning.pilot import in_units_of
from qdesk.core.data.seismic import SampleAxis, Seismic
from qdesk.core.gathers.moveout import sample_at, undo_nmo
from qdesk.core.vsp.hum import remove_hum

GatherType: TypeAlias = Literal["raw", "nmo", "migrated", "destretched"]

WILD_FACTOR = 3.0


@dataclass(frozen=True, eq=False)
class Station:
    traces: Ints
    """Trace numbers in the file, by offset."""
    shift_m: Floats
    """From the station's centre to each trace's midpoint, as rows of local x and y."""
    half_offset_m: Floats
    """From each midpoint to its receiver."""
    rms_m_s: Floats
    """At each sample of the time axis."""
    has_hum: bool
    amplitude: float
    """The unit of the traces as they are read, so that no scale overflows."""
    depths_m: Floats | None
    """For gathers in depth: the depth of each sample of the time axis."""

    @property
    def offset_m(self) -> Floats:
        return 2 * np.hypot(*self.half_offset_m.T)

    def within(self, reach_m: float) -> "Station":
        """The traces whose midpoints are near enough to the centre for dipping events to add up."""
        distance_m = np.hypot(*self.shift_m.T)
        near = distance_m <= max(reach_m, distance_m.min() + 1)
        return replace(
            self, traces=self.traces[near], shift_m=self.shift_m[near], half_offset_m=self.half_offset_m[near]
        )

    def read(self, gathers: Seismic, axis: SampleAxis, kind: GatherType) -> Floats:
        """The traces in time and without NMO stretch. Spiky and noisy ones read as dead."""
        traces = in_units_of(gathers.read(self.traces), self.amplitude)
        traces[_is_wild(traces)] = 0
        if self.has_hum:
            traces = remove_hum(traces, axis.step)[0]
        moveout_m_s = self.rms_m_s
        if self.depths_m is not None:
            traces = sample_at(traces, gathers.axis, np.tile(self.depths_m, (len(traces), 1)))
            moveout_m_s = _bent_ray_velocity_m_s(self.depths_m, axis.values(), self.offset_m)
        if kind in ("nmo", "migrated"):
            traces = undo_nmo(traces, axis, self.offset_m, moveout_m_s)
        return traces


def _is_wild(traces: Floats) -> Bools:
    """Traces far stronger than those at neighbouring offsets."""
    level = np.sqrt(np.einsum("ts,ts->t", traces, traces, dtype=float))
    wild, live = np.zeros(len(traces), bool), level > 0
    wild[live] = level[live] > WILD_FACTOR * scipy.ndimage.median_filter(level[live], 7, mode="reflect")
    return wild


def _bent_ray_velocity_m_s(depths_m: Floats, times_s: Floats, offset_m: Floats) -> Floats:
    """For each offset and time, the velocity whose hyperbola has the time of the bent ray.

    That is Castle's `t = t0 (1 − 1/S) + √(t0² / S² + x² / (S μ2))`, with `S = μ4 / μ2²` and μ the moments
    of the interval velocity over time.
    """
    square = np.maximum(2 * np.gradient(depths_m, times_s), 1) ** 2
    second, fourth = (np.cumsum(each) / np.arange(1, len(square) + 1) for each in (square, square**2))
    shift, offset_m = fourth / second**2, np.maximum(offset_m, 1)[:, None]
    bent_s = times_s * (1 - 1 / shift) + np.sqrt((times_s / shift) ** 2 + offset_m**2 / (shift * second))
    return offset_m / np.sqrt(bent_s**2 - times_s**2)


def group_into_stations(local_m: Floats, cell_m: Floats, spacing_m: Floats) -> tuple[Ints, list[Ints]]:
    """The column (i, j) of each station, and its CMPs. Columns begin half a CMP spacing before zero."""
    columns = np.floor((local_m + spacing_m / 2) / cell_m).astype(int)
    occupied, station = np.unique(columns, axis=0, return_inverse=True)
    order = np.argsort(station.ravel(), kind="stable")
    return occupied, np.split(order, np.cumsum(np.bincount(station.ravel()))[:-1])
