"""A well's path, and the traces along it."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message
from qdesk.workflows.horizons.track import trace_named

FARTHEST_M = 1000.0
WORTH_A_WARNING_M = 100.0


class Hole:
    """The hole; vertical without a survey, and straight down below its end."""

    def __init__(self, deviation: Table | None) -> None:
        columns = np.zeros((4, 1))
        if deviation is not None:
            names = ("depth_m", "tvd_m", "east_m", "north_m")
            given = np.array(
                [deviation.numbers(n) if deviation.has(n) else np.zeros(len(deviation)) for n in names]
            )
            given = given[:, np.isfinite(given).all(axis=0) & (given[0] > 0)]
            columns = np.c_[columns, given[:, np.argsort(given[0])]]
        self._measured, tvd_m, *self._sideways = np.c_[columns, columns[:, -1] + [1e5, 1e5, 0, 0]]
        # Time must rise along the hole, even where that runs level.
        self._vertical = np.maximum.accumulate(tvd_m) + 1e-6 * self._measured

    def vertical_m(self, depth_m: Floats) -> Floats:
        return np.where(depth_m < 0, depth_m, np.interp(depth_m, self._measured, self._vertical))

    def measured_m(self, vertical_m: Floats) -> Floats:
        return np.where(vertical_m < 0, vertical_m, np.interp(vertical_m, self._vertical, self._measured))

    def sideways_m(self, depth_m: Floats) -> Floats:
        return np.column_stack([np.interp(depth_m, self._measured, each) for each in self._sideways])


def place_path(
    geometry: Geometry, well: Well, at: tuple[float, ...], sideways_m: Floats
) -> tuple[Ints, tuple[float, float] | None, tuple[str, ...]]:
    """The trace nearest to each point of the path, the head's coordinates if they were used, and warnings."""
    survey_m = None if geometry.x_m is None or geometry.y_m is None else np.c_[geometry.x_m, geometry.y_m]
    if at:
        trace = trace_named(geometry, at, Message("place", Flag("--at")), "")
        if survey_m is None or not sideways_m.any():
            return np.full(len(sideways_m), trace), None, ()
        return _nearest(survey_m, survey_m[trace] + sideways_m)[1], None, ()
    if survey_m is None or well.x_m is None or well.y_m is None:
        raise InputError(
            "The well and the seismic do not both have coordinates. Give the well's trace", Flag("--at"), "."
        )
    distance_m, traces = _nearest(survey_m, sideways_m + np.array([well.x_m, well.y_m]))
    if distance_m.min() > FARTHEST_M:
        raise InputError(
            f"The well is {distance_m.min() / 1000.0:,.1f} km from this survey. Give its trace",
            Flag("--at"),
            ".",
        )
    far = f"The well is up to {distance_m.max():.0f} m off the traces. It is drawn and tied at the nearest."
    return traces, (well.x_m, well.y_m), (far,) if distance_m.max() > WORTH_A_WARNING_M else ()


def _nearest(survey_m: Floats, path_m: Floats) -> tuple[Floats, Ints]:
    from_head_m = np.hypot(*(survey_m - path_m[0]).T)
    near = np.flatnonzero(from_head_m <= from_head_m.min() + 2 * np.hypot(*(path_m - path_m[0]).T).max())
    distance_m, index = scipy.spatial.KDTree(survey_m[near]).query(path_m)
    return distance_m, near[index]


def traces_along(seismic: Seismic, time_s: Floats, traces: Ints, each_side: int) -> Floats:
    """Each sample from the trace that the hole is at then, and from its neighbours; zero beyond the line."""
    at_sample = traces[np.minimum(np.searchsorted(time_s, seismic.times_s), len(traces) - 1)]
    found = np.zeros((2 * each_side + 1, seismic.axis.count))
    for trace in np.unique(at_sample):
        line, numbers, _ = seismic.geometry.line_through(trace)
        line = line[np.argsort(numbers, kind="stable")]
        places = np.flatnonzero(line == trace)[0] + np.arange(-each_side, each_side + 1)
        on_line, here = (places >= 0) & (places < len(line)), at_sample == trace
        found[np.ix_(on_line, here)] = seismic.read(line[places[on_line]])[:, here]
    return found
