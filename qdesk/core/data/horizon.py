"""A picked surface in time."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.positions import MAP, Positions
from qdesk.core.data.seismic import Geometry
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
        points = self.points_on(geometry)
        times_s, found = np.append(self.time_s, np.nan)[points], np.flatnonzero(points >= 0)
        own = Positions.of(self)
        # A grid that is coarser than the bins would otherwise come out as steps.
        if (
            tuple(own.columns()) == MAP
            and len(found) > 2 * len(np.unique(points[found]))
            and own.is_distinct(MAP)
        ):
            between_s = own.place(Positions.of(geometry).take(found)).blend(self.time_s[:, None])[:, 0]
            times_s[found] = np.where(np.isfinite(between_s), between_s, times_s[found])
        return times_s

    def points_on(self, geometry: Geometry) -> Ints:
        """The index of the point at each trace, −1 where there is none."""
        if len(self.time_s) == 0:
            return np.full(len(geometry), -1)
        return Positions.of(self).match(geometry, "horizon")
