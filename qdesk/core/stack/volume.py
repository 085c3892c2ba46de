"""Layers of 1/Q as traces, for a colour overlay or a SEG-Y file."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic


@dataclass(frozen=True, eq=False)
class LayerVolume(Seismic):
    """1/Q between boundaries as it was measured, negative values included, and zero elsewhere."""

    axis: SampleAxis
    geometry: Geometry
    time_s: Floats
    """Boundaries × traces."""
    inv_q: Floats
    """Layers × traces."""
    warnings: tuple[str, ...] = ()

    def read(self, traces: Ints | slice) -> Floats:
        return np.nan_to_num(self.sampled(traces, self.times_s), copy=False)

    def sampled(self, traces: Ints | slice, times_s: Floats) -> Floats:
        """Traces × times, NaN where nothing was measured."""
        bounds_s, inv_q = self.time_s[:, traces, None], self.inv_q[:, traces, None]
        times_s = times_s.astype(bounds_s.dtype)
        values = np.full((bounds_s.shape[1], len(times_s)), np.nan, np.float32)
        for top_s, base_s, layer in zip(bounds_s[:-1], bounds_s[1:], inv_q, strict=True):
            np.copyto(values, layer, where=(times_s >= top_s) & (times_s < base_s))
        return values
