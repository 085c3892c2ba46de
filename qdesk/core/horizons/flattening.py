"""Traces shifted so that a horizon lies flat."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.horizons.snapping import cut_around


@dataclass(frozen=True, eq=False)
class Flattened(Seismic):
    """For display alone: its times are not travel times."""

    source: Seismic
    shift_s: Floats
    """How much earlier each trace is shown."""
    axis: SampleAxis
    geometry: Geometry
    warnings: tuple[str, ...] = ()

    def read(self, traces: Ints | slice) -> Floats:
        half = self.axis.count // 2
        centre = half + self.shift_s[traces] / self.dt_s
        return cut_around(self.source.read(traces), centre, half)[:, : self.axis.count]


def flattened(seismic: Seismic, horizon: Horizon) -> Flattened:
    """At the horizon's median time. A trace in a hole moves as the nearest picked one does."""
    times_s, grid = horizon.times_on(seismic.geometry), trace_grid(seismic.geometry)
    if np.isnan(times_s).all():
        raise InputError("The horizon has no point on these traces, so they cannot be flattened on it.")
    spread_s = grid.spread(times_s)
    nearest = scipy.ndimage.distance_transform_edt(
        np.isnan(spread_s), return_distances=False, return_indices=True
    )
    shift_s = spread_s[tuple(nearest)][grid.row, grid.column] - np.nanmedian(times_s)
    return Flattened(seismic, shift_s, seismic.time_axis, seismic.geometry)
