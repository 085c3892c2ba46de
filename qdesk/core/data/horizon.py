"""A picked surface in time."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry
from qdesk.core.errors import InputError
from qdesk.core.stored import stored


@stored("horizon")
@dataclass(frozen=True, eq=False)
class Horizon:
    """Times at points, placed by inline and crossline, by CDP, or by coordinates."""

    time_s: Floats
    cdp: Ints | None = None
    inline: Ints | None = None
    crossline: Ints | None = None
    x_m: Floats | None = None
    y_m: Floats | None = None
    confidence: Floats | None = None
    """From 0 to 1, where a tracker made the point."""
    warnings: tuple[str, ...] = ()

    def times_on(self, geometry: Geometry) -> Floats:
        """The time at each trace, NaN where the horizon has no point."""
        return np.append(self.time_s, np.nan)[self.points_on(geometry)]

    def points_on(self, geometry: Geometry) -> Ints:
        """The index of the point at each trace, −1 where there is none."""
        if len(self.time_s) == 0:
            return np.full(len(geometry), -1)
        own_keys, trace_keys = _bin_keys(self), _bin_keys(geometry)
        if own_keys is not None and trace_keys is not None:
            return _match(own_keys, trace_keys)
        if self.cdp is not None:
            return _match(self.cdp, geometry.cdp)
        if self.x_m is not None and geometry.x_m is not None:
            return _nearest(np.c_[self.x_m, self.y_m], np.c_[geometry.x_m, geometry.y_m])
        raise InputError(
            "The horizon and the seismic share no positions: both need CDP numbers, "
            "inlines and crosslines, or coordinates."
        )


def _bin_keys(placed: Horizon | Geometry) -> Ints | None:
    if placed.inline is None or placed.crossline is None:
        return None
    return (placed.inline.astype(np.int64) << 32) + placed.crossline.astype(np.int64)


def _match(point_keys: Ints, trace_keys: Ints) -> Ints:
    order = np.argsort(point_keys, kind="stable")
    candidates = order[np.minimum(np.searchsorted(point_keys[order], trace_keys), len(order) - 1)]
    return np.where(point_keys[candidates] == trace_keys, candidates, -1)


def _nearest(points_m: Floats, traces_m: Floats) -> Ints:
    tree = scipy.spatial.KDTree(points_m)
    spacing_m = np.median(tree.query(points_m[:5000], k=2)[0][:, 1]) if len(points_m) > 1 else 1.0
    distance_m, nearest = tree.query(traces_m)
    # Three quarters of the spacing reaches a cell's corner, but does not bridge a missing point.
    return np.where(distance_m <= max(0.75 * spacing_m, 1.0), nearest, -1)
