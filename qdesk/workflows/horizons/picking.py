"""Picks made with the mouse."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout, Seismic
from qdesk.core.horizons.snapping import snap
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.horizons.track import Following, Pick

SAME_EVENT_PERIODS = 1.25
BEYOND_A_FAULT_PERIODS = 3.0
DRAWING_REACH_PERIODS = 0.4


@stored("horizon-picking")
@dataclass(frozen=True)
class Picking(Following):
    track: bool = option(True, "Track from a click", "Otherwise a click picks one trace.")
    snap: bool = option(True, "Snap drawn lines", "Otherwise a dragged line stays where it is drawn.")


def continues(times_s: Floats, geometry: Geometry, pick: Pick) -> bool:
    """Whether a pick corrects or extends the horizon with these times, rather than starting another."""
    picked = np.flatnonzero(np.isfinite(times_s))
    if len(picked) == 0:
        return True
    distance = np.abs(picked - pick.trace)
    if geometry.inline is not None and geometry.crossline is not None and geometry.layout is Layout.CUBE:
        inline, crossline = geometry.inline, geometry.crossline
        distance = np.hypot(inline[picked] - inline[pick.trace], crossline[picked] - crossline[pick.trace])
    nearest = picked[np.argmin(distance)]
    periods = SAME_EVENT_PERIODS if nearest == pick.trace else BEYOND_A_FAULT_PERIODS
    return bool(abs(times_s[nearest] - pick.time_s) < periods * pick.period_s)


def meeting(times_s: Floats, ends: Iterable[tuple[int, float]], reach: int) -> tuple[float, int]:
    """How near in time a stroke's ends come to a horizon, within `reach` columns, and at which column.

    `times_s` has the horizon's time in each column of a section, and each end is a column and a time.
    """
    picked, best = np.flatnonzero(np.isfinite(times_s)), (np.inf, -1)
    for column, time_s in ends if len(picked) else ():
        nearest = int(picked[np.argmin(np.abs(picked - column))])
        if abs(nearest - column) <= reach:
            best = min(best, (abs(times_s[nearest] - time_s), nearest))
    return best


def snapped_line(seismic: Seismic, traces: Ints, time_s: Floats, like: Pick) -> Floats:
    """Each time moved to the event of the kind that `like` is on, where one is near."""
    position = (time_s - seismic.start_s) / seismic.dt_s
    reach = max(DRAWING_REACH_PERIODS * like.period_s / seismic.dt_s, 1.5)
    found = snap(seismic.read(traces), position, like.event, reach)
    return np.where(np.isnan(found), time_s, seismic.start_s + found * seismic.dt_s)
