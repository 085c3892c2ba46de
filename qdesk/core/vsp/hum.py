"""Mains hum, subtracted as sinusoids: a notch filter would also cut the arrival's spectrum."""

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats

MAINS_HZ = (50.0, 60.0)
MAINS_DRIFT_HZ = 0.6
HIGHEST_HZ = 500.0
LEAST_PROMINENCE = 15.0
"""A line's power over the median of the spectrum beside it. Noise alone exceeds this once in 30,000."""
LEAST_STEADINESS = 0.5
"""A faint line's amplitude in its weakest quarter of the record, over that in the whole."""
_BESIDE = np.r_[-9:-2, 3:10]
"""Where the background is read, in frequency steps of the record."""
_BLOCK_TRACES = 500


def remove_hum(traces: Floats, dt_s: float) -> tuple[Floats, float | None]:
    """The traces less their hum, and the mains frequency; the same traces and None if there is no hum."""
    times_s = dt_s * np.arange(traces.shape[1])
    some = traces[:: max(1, len(traces) // 100)]
    weight = _quiet_weight(some, dt_s)
    found = {mains: _common_lines(some * weight, weight, times_s, mains) for mains in MAINS_HZ}
    # By power, since the leakage of one strong line can pass for several harmonics of the other mains.
    mains = max(found, key=lambda each: sum(found[each].values()))
    if not found[mains]:
        return traces, None
    cleaned = np.empty_like(traces)
    for first in range(0, len(traces), _BLOCK_TRACES):
        block = slice(first, first + _BLOCK_TRACES)
        cleaned[block] = _without_lines(traces[block], times_s, mains, list(found[mains]))
    return cleaned, mains


def _common_lines(weighted: Floats, weight: Floats, times_s: Floats, mains_hz: float) -> dict[float, float]:
    """The harmonics that stand out, the strongest first, each with its share of the traces' power."""
    energy, found = np.sum(weighted**2, axis=1) + 1e-30, {}
    for hz in np.arange(mains_hz, min(HIGHEST_HZ, 0.49 / times_s[1]), mains_hz):
        line_hz, prominence, power = _find_line(weighted, times_s, hz, hz / mains_hz)
        hums = prominence > LEAST_PROMINENCE
        if prominence.max() > 10 * LEAST_PROMINENCE or (
            hums.sum() > 2 + len(energy) / 25 and _lasts(weighted[hums], weight[hums], times_s, line_hz[hums])
        ):
            found[hz] = float(np.sum(hums * power / energy))
    return dict(sorted(found.items(), key=lambda line: -line[1]))


def _lasts(weighted: Floats, weight: Floats, times_s: Floats, line_hz: Floats) -> bool:
    """Beds ring at frequencies of their own too, but only hum is heard in every quarter of the record."""
    turned = weighted * np.exp(2j * np.pi * line_hz[:, None] * times_s)
    starts = np.arange(4) * len(times_s) // 4
    sums, weights = (np.add.reduceat(each, starts, axis=1) for each in (turned, weight))
    weakest, whole = (np.abs(sums) / weights).min(axis=1), np.abs(sums.sum(axis=1)) / weights.sum(axis=1)
    return bool(np.median(weakest / whole) > LEAST_STEADINESS)


def _without_lines(traces: Floats, times_s: Floats, mains_hz: float, lines_hz: list[float]) -> Floats:
    cleaned = traces
    # The hum itself hides the arrivals from the first pass's weights.
    for _ in range(2):
        weight, cleaned = _quiet_weight(cleaned, times_s[1]), traces.copy()
        for hz in lines_hz:
            line_hz, prominence, _ = _find_line(cleaned * weight, times_s, hz, hz / mains_hz)
            hums = prominence > LEAST_PROMINENCE / 2
            cleaned[hums] -= _sinusoids(cleaned[hums], weight[hums], times_s, line_hz[hums])
        # Strong hum makes a trace's median a poor measure of its offset, so that is taken off again.
        cleaned -= np.median(cleaned, axis=1, keepdims=True)
    return cleaned


def _quiet_weight(traces: Floats, dt_s: float) -> Floats:
    """Small wherever there are arrivals, so that they do not leak into the fit."""
    power = scipy.ndimage.uniform_filter1d(traces**2, max(3, round(0.05 / dt_s)), axis=1)
    # Without the second term, the rounding errors of a noise-free trace would be searched for hum.
    floor = np.quantile(power[:, ::4], 0.25, axis=1, keepdims=True) + 1e-6 * power.max(axis=1, keepdims=True)
    return (floor + 1e-30) / (np.maximum(power, floor) + 1e-30)


def _find_line(weighted: Floats, times_s: Floats, near_hz: float, harmonic: float) -> tuple[Floats, ...]:
    """For each trace, the frequency of the strongest line near `near_hz`, its prominence and its power."""
    step_hz = 1 / times_s[-1]
    reach = int(np.ceil(12 * MAINS_DRIFT_HZ * harmonic / step_hz))
    trial_hz = near_hz + MAINS_DRIFT_HZ * harmonic * np.linspace(-1, 1, 2 * min(reach, 40) + 1)
    beside_hz = near_hz + _BESIDE * max(step_hz, 0.5)
    power = np.abs(_transform(weighted, times_s, np.r_[trial_hz, beside_hz])) ** 2
    lines, background = power[:, : len(trial_hz)], np.median(power[:, len(trial_hz) :], axis=1)
    audible = (1e-4 * np.abs(weighted).max(axis=1) * len(times_s)) ** 2
    strongest = lines.max(axis=1)
    return trial_hz[lines.argmax(axis=1)], strongest / (background + audible + 1e-30), strongest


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
