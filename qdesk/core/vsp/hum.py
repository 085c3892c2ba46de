"""Mains hum, subtracted as sinusoids: a notch filter would also cut the arrival's spectrum."""

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats

MAINS_HZ = (50.0, 60.0)
MAINS_DRIFT_HZ = 0.6
HIGHEST_HZ = 500.0
LEAST_PROMINENCE = 15.0
"""A line's power over the median of the spectrum beside it. Noise alone exceeds this once in 30,000."""
_BESIDE = np.r_[-9:-2, 3:10]
"""Where the background is read, in frequency steps of the record."""


def remove_hum(traces: Floats, dt_s: float) -> tuple[Floats, float | None]:
    """The traces less their hum, and the mains frequency; the same traces and None if there is no hum."""
    times_s = dt_s * np.arange(traces.shape[1])
    some = traces[:: max(1, len(traces) // 100)]
    weighted = some * _quiet_weight(some, dt_s)
    lines = {mains: _harmonics_hz(mains, dt_s) for mains in MAINS_HZ}
    found = {
        mains: [hz for hz in harmonics if _is_common(_find_line(weighted, times_s, hz, hz / mains)[1])]
        for mains, harmonics in lines.items()
    }
    mains = max(found, key=lambda each: len(found[each]))
    if not found[mains]:
        return traces, None
    cleaned = traces
    # The hum itself hides the arrivals from the first pass's weights.
    for _ in range(2):
        weight, cleaned = _quiet_weight(cleaned, dt_s), traces.copy()
        for hz in found[mains]:
            line_hz, prominence = _find_line(cleaned * weight, times_s, hz, hz / mains)
            hums = prominence > LEAST_PROMINENCE / 2
            cleaned[hums] -= _sinusoids(cleaned[hums], weight[hums], times_s, line_hz[hums])
        # Strong hum makes a trace's median a poor measure of its offset, so that is taken off again.
        cleaned -= np.median(cleaned, axis=1, keepdims=True)
    return cleaned, mains


def _harmonics_hz(mains_hz: float, dt_s: float) -> Floats:
    return np.arange(mains_hz, min(HIGHEST_HZ, 0.49 / dt_s), mains_hz)


def _is_common(prominence: Floats) -> bool:
    return bool(prominence.max() > 10 * LEAST_PROMINENCE or np.sum(prominence > LEAST_PROMINENCE) > 2)


def _quiet_weight(traces: Floats, dt_s: float) -> Floats:
    """Small wherever there are arrivals, so that they do not leak into the fit."""
    power = scipy.ndimage.uniform_filter1d(traces**2, max(3, round(0.05 / dt_s)), axis=1)
    # Without the second term, the rounding errors of a noise-free trace would be searched for hum.
    floor = np.quantile(power[:, ::4], 0.25, axis=1, keepdims=True) + 1e-6 * power.max(axis=1, keepdims=True)
    return (floor + 1e-30) / (np.maximum(power, floor) + 1e-30)


def _find_line(weighted: Floats, times_s: Floats, near_hz: float, harmonic: float) -> tuple[Floats, Floats]:
    """For each trace, the frequency of the strongest line near `near_hz`, and its prominence."""
    step_hz = 1 / times_s[-1]
    reach = int(np.ceil(4 * MAINS_DRIFT_HZ * harmonic / step_hz))
    trial_hz = near_hz + MAINS_DRIFT_HZ * harmonic * np.linspace(-1, 1, 2 * min(reach, 40) + 1)
    beside_hz = near_hz + _BESIDE * max(step_hz, 0.5)
    power = np.abs(_transform(weighted, times_s, np.r_[trial_hz, beside_hz])) ** 2
    lines, background = power[:, : len(trial_hz)], np.median(power[:, len(trial_hz) :], axis=1)
    audible = (1e-4 * np.abs(weighted).max(axis=1) * len(times_s)) ** 2
    return trial_hz[lines.argmax(axis=1)], lines.max(axis=1) / (background + audible + 1e-30)


def _transform(traces: Floats, times_s: Floats, frequency_hz: Floats) -> Complexes:
    phase = (2 * np.pi * times_s[:, None] * frequency_hz).astype(np.float32)
    return traces @ np.cos(phase) - 1j * (traces @ np.sin(phase))


def _sinusoids(traces: Floats, weight: Floats, times_s: Floats, line_hz: Floats) -> Floats:
    """The weighted fit of a sinusoid whose amplitude and phase may drift linearly."""
    fitted = np.empty_like(traces)
    drift = np.linspace(-1, 1, len(times_s))
    for hz in np.unique(line_hz):
        rows, phase = line_hz == hz, 2 * np.pi * hz * times_s
        basis = np.array([np.cos(phase), np.sin(phase), drift * np.cos(phase), drift * np.sin(phase)])
        normal = (weight[rows] @ (basis[:, None] * basis).reshape(16, -1).T).reshape(-1, 4, 4)
        right = (traces[rows] * weight[rows]) @ basis.T
        fitted[rows] = np.linalg.solve(normal + 1e-9 * np.eye(4), right[..., None])[..., 0] @ basis
    return fitted
