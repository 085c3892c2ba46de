"""Elevation statics: the vertical time from each source and receiver to a flat datum."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, evenly_spread
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.gathers.moveout import balance
from qdesk.core.gathers.sorting import Midpoints

_LEAST_RELIEF_M = 1.0
_DEEPEST_TOW_M = 30.0
_GATHERS_TRIED, _NEIGHBOURS, _MOST_TRACES = 16, 5, 150


def heights_m(geometry: Geometry) -> Floats | None:
    """For each trace, the mean elevation of its source and receiver; None on flat ground or at sea."""
    source_m, receiver_m = geometry.source_elevation_m, geometry.receiver_elevation_m
    if source_m is None or receiver_m is None or is_at_sea(geometry):
        return None
    height_m = (source_m.astype(float) + receiver_m) / 2
    # Marine files hold minus the depths of gun and cable there.
    towed = height_m.min() > -_DEEPEST_TOW_M and max(source_m.max(), receiver_m.max()) <= 0
    if towed or not np.isfinite(height_m).all() or np.ptp(height_m) < _LEAST_RELIEF_M:
        return None
    return height_m


def is_at_sea(geometry: Geometry) -> bool:
    return geometry.water_depth_m is not None and bool(np.median(geometry.water_depth_m) > 0)


def are_applied(gathers: Seismic, midpoints: Midpoints, static_s: Floats) -> bool:
    """Whether traces of like offset and place agree clearly better without these statics than with them."""
    full = np.flatnonzero(midpoints.fold >= max(np.median(midpoints.fold), 3))
    frequency_hz = scipy.fft.rfftfreq(gathers.axis.count, gathers.axis.step)
    gains = []
    for first in full[evenly_spread(len(full), _GATHERS_TRIED)]:
        numbers = midpoints.traces(np.arange(first, min(first + _NEIGHBOURS, len(midpoints))))
        numbers = numbers[np.argsort(midpoints.offset_m[numbers], kind="stable")][:_MOST_TRACES]
        apart_m = np.diff(midpoints.offset_m[numbers])
        spectra = scipy.fft.rfft(balance(gathers.read(numbers), gathers.axis))
        cross = spectra[1:] * spectra[:-1].conj() * (apart_m <= np.percentile(apart_m, 40))[:, None]
        turn = np.exp(-2j * np.pi * np.diff(static_s[numbers])[:, None] * frequency_hz)
        gains.append((cross * (turn - 1)).real.sum() / (np.abs(cross).sum() + 1e-30))
    return len(gains) > 3 and bool(np.mean(gains) < -0.01 - 3 * np.std(gains) / len(gains) ** 0.5)
