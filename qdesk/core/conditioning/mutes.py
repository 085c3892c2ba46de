"""The top mute, for direct waves and refractions, and the inner mute, for ground roll."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.conditioning.pilot import Pilot
from qdesk.core.stored import stored

WATER_M_S = (1420.0, 1580.0)
_DIRECT_M_S = (500.0, 7000.0)
_ONSET_OVER_NOISE = 8.0
_ONSET_OF_PEAK = 3e-5
# In periods: how late at zero offset a direct wave may peak, and how long after its peak it is muted.
_LATEST_INTERCEPT, _MUTED_PERIODS = 2.5, 0.9
_GROUND_ROLL_M_S = np.geomspace(100, 1400, 25)
# Over the usual power at that time: within ground roll, and at its edge.
_GROUND_ROLL_POWER = (4.0, 2.0)
_POINTS = 5


@stored("mute")
@dataclass(frozen=True)
class Mute:
    """Straight lines through points in order of offset. Beyond them, the end lines go on."""

    offset_m: tuple[float, ...]
    time_s: tuple[float, ...]

    @classmethod
    def through(cls, offset_m: Floats, time_s: Floats) -> "Mute":
        """Rounded to metres and milliseconds. Of points at one offset, the last stays."""
        rounded = zip(np.round(offset_m).tolist(), np.round(time_s, 3).tolist(), strict=True)
        return cls(*zip(*sorted(dict(rounded).items()), strict=True))

    def times_s(self, offset_m: Floats) -> Floats:
        own_m, own_s = np.array(self.offset_m), np.array(self.time_s)
        if len(own_m) == 1:
            return np.full(np.shape(offset_m), own_s[0])
        line = np.searchsorted(own_m[1:-1], offset_m)
        return own_s[line] + (offset_m - own_m[line]) * (np.diff(own_s) / np.diff(own_m))[line]


@dataclass(frozen=True)
class FirstArrivals:
    mute: Mute
    velocity_m_s: float
    """Of the direct wave."""
    delay_s: float
    """From time zero to the peak of the source's wavelet."""


def find_first_arrivals(pilot: Pilot, on_land: bool) -> FirstArrivals | None:
    """None unless the first energy lies on a straight line from the shot, as no reflection does.

    On land the direct wave may be lost in noise, and the line of refractions passes below the shot.
    """
    offset_m, peak_s = _first_peaks(pilot)
    near = slice(max(len(offset_m) // 3, 4))
    if len(offset_m) < 4:
        return None
    slowness = scipy.stats.siegelslopes(peak_s[near], offset_m[near])[0]
    intercept_s = np.median((peak_s - slowness * offset_m)[near])
    if not 1 / _DIRECT_M_S[1] < slowness < 1 / _DIRECT_M_S[0]:
        return None
    if intercept_s > _LATEST_INTERCEPT * pilot.period_s:
        if not on_land or intercept_s > slowness * np.median(offset_m[near]):
            return None
        slowness, intercept_s = np.median(peak_s[near] / offset_m[near]), 0.0
    if WATER_M_S[0] < 1 / slowness < WATER_M_S[1] and not on_land:
        # Water does not absorb, so its direct wave lasts beyond the offset where refractions overtake it.
        points_m = pilot.offset_m[[0, -1]]
        points_s = intercept_s + slowness * points_m
    else:
        points_m = np.linspace(pilot.offset_m[0], offset_m[-1], _POINTS)
        points_s = np.minimum(np.interp(points_m, offset_m, peak_s), intercept_s + slowness * points_m)
    return FirstArrivals(
        Mute.through(points_m, points_s + _MUTED_PERIODS * pilot.period_s), 1 / slowness, intercept_s
    )


def _first_peaks(pilot: Pilot) -> tuple[Floats, Floats]:
    """For each class of offsets that has one, the time of the first peak that stands out of the noise."""
    offset_m, power = pilot.power_by_offset
    width = max(round(pilot.period_s / pilot.axis.step), 1)
    before = np.cumsum(power, axis=1) / np.arange(1, power.shape[1] + 1)
    quiet = np.percentile(power, 10, axis=1, keepdims=True)
    noise = np.hstack([np.repeat(quiet, 2 * width, axis=1), np.maximum(before[:, width:], quiet / 4)])
    least = _ONSET_OVER_NOISE * noise[:, : power.shape[1]] + _ONSET_OF_PEAK * power.max(axis=1, keepdims=True)
    is_peak = (power > least) & (power >= scipy.ndimage.maximum_filter1d(power, width | 1, axis=1))
    peak_s = pilot.axis.values()[is_peak.argmax(axis=1)]
    # Where noise hides the first arrival, the first peak is ground roll, or the noise itself.
    found = is_peak.any(axis=1) & (offset_m < _DIRECT_M_S[1] * (peak_s + pilot.period_s))
    earliest_s = np.minimum.accumulate(np.where(found, peak_s, np.inf)[::-1])[::-1]
    found &= peak_s <= earliest_s + pilot.period_s
    return offset_m[found], peak_s[found]


def find_ground_roll(pilot: Pilot) -> Mute | None:
    """The edge of the cone of slow waves that are far stronger than other offsets are at that time."""
    offset_m, power = pilot.power_by_offset
    times_s, period_s = pilot.axis.values(), pilot.period_s
    power = scipy.ndimage.uniform_filter1d(power, max(round(3 * period_s / pilot.axis.step), 1), axis=1)
    if len((peaks := _first_peaks(pilot))[0]) == 0:
        return None
    first_s = np.interp(offset_m, *peaks)
    live = (times_s > first_s[:, None] + 2 * period_s) & (power > 1e-12)
    ranked = np.sort(np.where(live, power, np.inf), axis=0)
    usual = np.take_along_axis(ranked, live.sum(axis=0, keepdims=True) // 3, axis=0)
    live &= live.sum(axis=0) >= 6
    fan = np.searchsorted(_GROUND_ROLL_M_S, offset_m[:, None] / np.maximum(times_s, 1e-6))[live]
    if (fast := fan == len(_GROUND_ROLL_M_S)).any():  # What is far weaker than the reflections does no harm.
        usual = np.maximum(usual, 0.01 * np.percentile(power[live][fast], 90))
    excess = power[live] / np.broadcast_to(usual, power.shape)[live]
    cells, loud, raised = (
        np.bincount(fan, excess > least, len(_GROUND_ROLL_M_S) + 1)[1:-1]
        for least in (0, *_GROUND_ROLL_POWER)
    )
    # A reflection crosses each fan briefly; ground roll fills it from end to end.
    rolling = (loud > 0.7 * cells) & (cells > 20 * period_s / pilot.axis.step)
    if not (rolling[1:] & rolling[:-1]).any():
        return None
    last = np.flatnonzero(rolling[1:] & rolling[:-1])[-1] + 1
    last += np.logical_and.accumulate((raised > 0.6 * cells)[last + 1 :]).sum()
    edge_m_s = 1.1 * _GROUND_ROLL_M_S[last + 1]
    points_m = np.array([0, min(offset_m[-1], 0.7 * edge_m_s * times_s[-1])])
    return Mute.through(points_m, points_m / edge_m_s - 2 * period_s)


def mute_weights(times_s: Floats, first_s: Floats, last_s: Floats, taper_s: float) -> Floats:
    """Traces × samples: zero outside each trace's two times, and one from `taper_s` inside them."""
    times, first, last = ((each / taper_s).astype(np.float32) for each in (times_s, first_s, last_s))
    # Many traces share their offset, and so their mutes.
    ends, same = np.unique(first + 1j * last, return_inverse=True)
    share = np.clip(np.minimum(times - ends.real[:, None], ends.imag[:, None] - times), 0, 1)
    return (share * share * (3 - 2 * share))[same]
