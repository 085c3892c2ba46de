"""The water layer, from the headers or from the seabed's reflection."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread, is_live
from qdesk.core.conditioning.mutes import WATER_M_S, FirstArrivals, Mute
from qdesk.core.conditioning.pilot import Pilot, in_units_of
from qdesk.core.conditioning.statics import is_at_sea
from qdesk.core.data.seismic import Geometry, Seismic
from qdesk.core.gathers.moveout import balance
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.stored import stored

SOUND_IN_WATER_M_S = 1490.0
_SOUNDINGS = 200
_MOVEOUTS_TRIED, _MOVEOUT_TRACES = 7, 24
_TRIALS_M_S = np.geomspace(1200, 2400, 71)
_LEAST_OF_STRONGEST = 0.25


@stored("water-layer")
@dataclass(frozen=True, eq=False)
class Water:
    depth_m: Floats
    """Under each CMP, in the order of `sort_midpoints`."""
    origin: str
    """Completes “The water is … m deep, …”."""
    is_raw: bool = False
    """The records hold their direct wave, and so most likely their multiples."""

    @property
    def seabed_s(self) -> Floats:
        return 2 * self.depth_m / SOUND_IN_WATER_M_S


def stated_water(
    geometry: Geometry, midpoints: Midpoints, depth_m: float | None, is_raw: bool
) -> Water | None:
    """As deep as `depth_m`, or else as the headers say."""
    if depth_m is not None:
        return Water(np.full(len(midpoints), depth_m), "as given", is_raw) if depth_m else None
    if geometry.water_depth_m is None or not is_at_sea(geometry):
        return None
    sums_m = np.add.reduceat(geometry.water_depth_m[midpoints.order].astype(float), midpoints.starts[:-1])
    return Water(sums_m / midpoints.fold, "by the headers", is_raw)


def sounded_water(
    gathers: Seismic, midpoints: Midpoints, pilot: Pilot, direct: FirstArrivals | None
) -> Water | None:
    """Down to the first reflection, if it or the direct wave has the speed of water."""
    nearest = midpoints.order[midpoints.starts[:-1]]
    sounded = np.flatnonzero(midpoints.offset_m[nearest] <= np.percentile(midpoints.offset_m, 8))
    sounded = sounded[evenly_spread(len(sounded), _SOUNDINGS)]
    traces = in_units_of(gathers.read(nearest[sounded]), pilot.amplitude)
    sounded, traces = sounded[is_live(traces)], traces[is_live(traces)]
    if len(sounded) == 0:
        return None
    offset_m = midpoints.offset_m[nearest[sounded]]
    arrival_s = _first_reflections_s(traces, offset_m, pilot, direct.mute if direct else None)
    if direct is None:
        tried = evenly_spread(len(sounded), _MOVEOUTS_TRIED)
        speed_m_s = np.median(
            [_moveout_m_s(gathers, midpoints, pilot, sounded[n], arrival_s[n]) for n in tried]
        )
    else:
        speed_m_s, arrival_s = direct.velocity_m_s, arrival_s - direct.delay_s
    if not WATER_M_S[0] < speed_m_s < WATER_M_S[1]:
        return None
    found_m = np.sqrt(np.maximum((SOUND_IN_WATER_M_S * arrival_s) ** 2 - offset_m**2, 0)) / 2
    bins = midpoints.bins()
    near = scipy.spatial.KDTree(bins[sounded]).query(bins, k=[1, 2, 3, 4, 5][: len(sounded)])[1]
    return Water(np.median(found_m[near], axis=1), "by the seabed's reflection", direct is not None)


def _first_reflections_s(traces: Floats, offset_m: Floats, pilot: Pilot, top: Mute | None) -> Floats:
    times_s, width = pilot.axis.values(), round(pilot.period_s / pilot.axis.step)
    envelope = np.abs(scipy.signal.hilbert(traces, axis=1))
    is_peak = envelope >= scipy.ndimage.maximum_filter1d(envelope, width | 1, axis=1)
    if top is not None:
        envelope = envelope * (times_s > top.times_s(offset_m)[:, None])
    least = _LEAST_OF_STRONGEST * (envelope * is_peak).max(axis=1, keepdims=True)
    return times_s[(is_peak & (envelope >= least)).argmax(axis=1)]


def _moveout_m_s(gathers: Seismic, midpoints: Midpoints, pilot: Pilot, cmp: int, arrival_s: float) -> float:
    """The velocity of the hyperbola through the nearest trace's `arrival_s` that stacks best; 0 if none."""
    bins, own_m = midpoints.bins(), midpoints.offset_m[midpoints.order[midpoints.starts[cmp]]]
    numbers: Ints = midpoints.traces(np.argsort(np.abs(bins - bins[cmp]).sum(axis=1))[:_MOVEOUT_TRACES])
    numbers = numbers[midpoints.offset_m[numbers] < own_m + SOUND_IN_WATER_M_S * arrival_s][:_MOVEOUT_TRACES]
    squares_s2 = (midpoints.offset_m[numbers] ** 2 - own_m**2) / _TRIALS_M_S[:, None] ** 2
    times_s = np.sqrt(np.maximum(arrival_s**2 + squares_s2, 0))
    if len(numbers) < 3 or np.ptp(times_s, axis=0).max() < pilot.period_s:
        return 0.0
    analytic = scipy.signal.hilbert(balance(gathers.read(numbers), pilot.axis), axis=1)
    sample = np.clip(np.rint((times_s - pilot.axis.start) / pilot.axis.step), 0, pilot.axis.count - 1)
    return float(
        _TRIALS_M_S[np.abs(analytic[np.arange(len(numbers)), sample.astype(int)].sum(axis=1)).argmax()]
    )
