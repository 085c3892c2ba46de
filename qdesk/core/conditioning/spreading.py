"""How much of the decay of amplitude with time is spreading."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.conditioning.pilot import Pilot

_WINDOW_PERIODS = 6
_MOST_TRACES = 150
_MOST_POWER = 2.0
# A window this much below a later one lies between reflections; one no further above the weakest is noise.
_NEPERS = 0.7


def decay_power(pilot: Pilot, weights: Floats) -> float:
    """n in `ln A = S(f) − n ln t − π f t / Q`: the decay that is the same at all frequencies.

    `weights` are the mutes of the pilot's traces. Windows that hold only noise are left out.
    """
    axis, length = pilot.axis, max(round(_WINDOW_PERIODS * pilot.period_s / pilot.axis.step), 8)
    if axis.count < 3 * length:
        return 0.0
    some = slice(None, len(weights) * 2 // 3 + 1, 1 + len(weights) // _MOST_TRACES)
    windows, clear = (
        np.lib.stride_tricks.sliding_window_view(each[some], length, axis=1)[:, :: length // 2]
        for each in (pilot.traces, weights * (pilot.traces != 0))
    )
    clear = clear.mean(axis=2) > 0.9
    frequency_hz = scipy.fft.rfftfreq(length, axis.step)
    band = (frequency_hz > 0.35 / pilot.period_s) & (frequency_hz < 1.2 / pilot.period_s)
    power = np.abs(scipy.fft.rfft(windows * np.hanning(length))[..., band]) ** 2
    time_s = axis.start + axis.step * (length / 2 + length // 2 * np.arange(windows.shape[1]))
    used = np.flatnonzero((clear.sum(axis=0) >= 3) & (time_s > 0))
    if len(used) < 4 or band.sum() < 2:
        return 0.0
    level = np.log([power[clear[:, n], n].mean(axis=0) + 1e-30 for n in used]) / 2
    # Between sparse reflections, the strongest near by speaks for the time.
    loudness = level.mean(axis=1)
    strongest = np.unique([n + loudness[n : n + 3].argmax() for n in range(len(used) - 2)])
    later = np.maximum.accumulate(loudness[::-1])[::-1]
    strongest = strongest[loudness[strongest] > later[strongest] - _NEPERS]
    if len(above_noise := strongest[loudness[strongest] > np.percentile(loudness, 15) + _NEPERS]) >= 3:
        strongest = above_noise
    if len(strongest) < 3:
        return 0.0
    level, time_s = level[strongest], time_s[used[strongest]]
    early, late = np.triu_indices(len(time_s), 1)
    apart = np.log(time_s[late] / time_s[early])[:, None]
    # The median slope of the pairs that lie far apart, so that one odd window counts little.
    slopes = np.median(((level[late] - level[early]) / apart)[apart[:, 0] >= np.median(apart)], axis=0)
    per_hz = min(np.polyfit(frequency_hz[band], slopes, 1)[0], 0)
    return float(per_hz * frequency_hz[band].mean() - slopes.mean())


def usual_power(decay: float, is_raw: bool) -> float:
    """The power of time that undoes a `decay`. Reflectors alone can make a small one."""
    return float(np.clip(round(decay, 1), 0, _MOST_POWER)) if is_raw or decay > 0.75 else 0.0
