"""Edits of a horizon on a survey. Each returns a new horizon."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import TraceGrid, trace_grid


def horizon_on(
    geometry: Geometry, time_s: Floats, confidence: Floats | None = None, warnings: tuple[str, ...] = ()
) -> Horizon:
    """The horizon with these times, one a trace; NaN leaves a hole."""
    picked = np.flatnonzero(np.isfinite(time_s))
    at = geometry.take(picked)
    sureness = None if confidence is None else confidence[picked]
    return Horizon(time_s[picked], at.cdp, at.inline, at.crossline, at.x_m, at.y_m, sureness, warnings)


def with_picks(
    horizon: Horizon,
    geometry: Geometry,
    traces: Ints,
    time_s: Floats | float,
    confidence: Floats | float = 1.0,
) -> Horizon:
    """The horizon with new times at `traces`; NaN erases. Its points off this survey are kept."""
    points = horizon.points_on(geometry)
    times_s = horizon.times_on(geometry)
    known = np.ones(len(horizon.time_s)) if horizon.confidence is None else horizon.confidence
    sureness = np.append(known, np.nan)[points]
    times_s[traces], sureness[traces] = time_s, confidence
    edited = horizon_on(geometry, times_s, sureness)
    elsewhere = np.ones(len(horizon.time_s) + 1, dtype=bool)
    elsewhere[points] = False
    if not (elsewhere := elsewhere[:-1]).any():
        return edited
    places = {
        name: np.r_[getattr(edited, name), getattr(horizon, name)[elsewhere]]
        for name in ("time_s", "cdp", "inline", "crossline", "x_m", "y_m")
        if getattr(edited, name) is not None and getattr(horizon, name) is not None
    }
    return Horizon(**places, confidence=np.r_[edited.confidence, known[elsewhere]])


def filled(horizon: Horizon, geometry: Geometry) -> Horizon:
    """The horizon with its holes interpolated, at confidence 0. It is never extended beyond its picks."""
    times_s = horizon.times_on(geometry)
    if np.isfinite(times_s).sum() < 2:
        raise InputError("Filling needs at least two picks on this survey. Pick or track some first.")
    grid = trace_grid(geometry)
    between_s = _interpolated(grid, times_s)
    holes = np.flatnonzero(np.isnan(times_s) & np.isfinite(between_s))
    return with_picks(horizon, geometry, holes, between_s[holes], 0.0)


def _interpolated(grid: TraceGrid, times_s: Floats) -> Floats:
    """Linear between picks: over triangles, or along the one line that holds them all."""
    known = np.isfinite(times_s)
    holes = np.flatnonzero(~known)
    between_s = np.full(len(times_s), np.nan)
    for along, across in ((grid.column, grid.row), (grid.row, grid.column)):
        if np.ptp(across[known]) == 0:
            holes = holes[across[holes] == across[known][0]]
            order = np.argsort(along[known])
            between_s[holes] = np.interp(
                along[holes], along[known][order], times_s[known][order], np.nan, np.nan
            )
            return between_s
    # Only picks beside a hole can be corners of its triangles.
    rim = known & scipy.ndimage.binary_dilation(np.isnan(grid.spread(times_s)))[grid.row, grid.column]
    cells = np.c_[grid.row, grid.column]
    if len(holes):
        try:
            between_s[holes] = scipy.interpolate.griddata(cells[rim], times_s[rim], cells[holes])
        except scipy.spatial.QhullError:
            return between_s  # The rim is straight, and so encloses nothing.
    return between_s
