"""The zero-offset trace of a well's logs, at the logs' own depths."""

import numpy as np

from qdesk.core.arrays import Floats

_SAMPLES_A_PERIOD = 32
_MOST_SAMPLES = 1_000_000


def trace_in_depth(depth_m: Floats, vp_m_s: Floats, density_kg_m3: Floats, peak_hz: float) -> Floats:
    """Primaries under a Ricker wavelet of height 1; a harder bed is positive. Gaps stay blank."""
    known = np.isfinite(vp_m_s + density_kg_m3)
    if np.count_nonzero(known) < 2:
        return np.full(len(depth_m), np.nan)
    slowness, log_impedance = (
        np.interp(depth_m, depth_m[known], each[known])
        for each in (1 / vp_m_s, np.log(vp_m_s * density_kg_m3))
    )
    time_s = np.concatenate([[0], np.cumsum(np.diff(depth_m) * (slowness[1:] + slowness[:-1]))])
    step_s = max(1 / (_SAMPLES_A_PERIOD * peak_hz), time_s[-1] / _MOST_SAMPLES)
    # Each reflection is shared between the two samples around it, so thin beds do not alias.
    cell, part = np.divmod((time_s[1:] + time_s[:-1]) / (2 * step_s), 1)
    cell, reflectivity, count = cell.astype(int), np.diff(log_impedance) / 2, int(time_s[-1] / step_s) + 2
    spikes = np.bincount(cell, reflectivity * (1 - part), count) + np.bincount(
        cell + 1, reflectivity * part, count
    )
    half = 3 * _SAMPLES_A_PERIOD // 2
    phase = (np.pi * peak_hz * step_s * np.arange(-half, half + 1)) ** 2
    trace = np.convolve(spikes, (1 - 2 * phase) * np.exp(-phase))[half:-half]
    return np.where(known, np.interp(time_s, step_s * np.arange(count), trace), np.nan)
