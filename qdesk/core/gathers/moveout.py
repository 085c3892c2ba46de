"""Hyperbolic moveout: applying it, undoing it, and telling whether it has been applied.

`rms_m_s` is the RMS velocity at each zero-offset time: one row, or one for each trace.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import SampleAxis

_SINC_TAPS = 8
SINC_STEPS = 256


def reflection_times_s(zero_offset_s: Floats, offset_m: Floats, rms_m_s: Floats) -> Floats:
    """`t = √(t0² + x² / v²)`, as offsets × zero-offset times."""
    return np.sqrt(zero_offset_s**2 + (np.asarray(offset_m)[:, None] / rms_m_s) ** 2)


def stretch(axis: SampleAxis, offset_m: Floats, rms_m_s: Floats) -> Floats:
    """`dt0 / dt`, the factor by which NMO lengthens a wavelet, as offsets × samples.

    It is `t / t0` only where the velocity is constant. It is infinite where hyperbolas cross.
    """
    slope = np.gradient(reflection_times_s(axis.values(), offset_m, rms_m_s), axis.step, axis=1)
    return np.divide(1, slope, out=np.full(slope.shape, np.inf), where=slope > 0)


def apply_nmo(
    traces: Floats, axis: SampleAxis, offset_m: Floats, rms_m_s: Floats, most_stretch: float = np.inf
) -> Floats:
    """Flatten the reflections; samples stretched by more than the factor `most_stretch` become zero."""
    corrected = sample_at(traces, axis, reflection_times_s(axis.values(), offset_m, rms_m_s))
    if np.isfinite(most_stretch):
        corrected[stretch(axis, offset_m, rms_m_s) > most_stretch] = 0
    return corrected


def sums_after_nmo(
    traces: Floats, axis: SampleAxis, offset_m: Floats, rms_m_s: Floats, most_stretch: float
) -> Floats:
    """Of one gather: the sum after NMO, two sums of alternating sign that leave only noise, and the fold."""
    from qdesk.core.gathers.moveout_kernels import sum_after_nmo

    moveout = ((rms_m_s * axis.step) ** -2.0).astype(np.float32)
    return sum_after_nmo(traces, axis.start / axis.step, moveout, offset_m, 1 / most_stretch, _sinc_table())


def undo_nmo(traces: Floats, axis: SampleAxis, offset_m: Floats, rms_m_s: Floats) -> Floats:
    """Put reflections back at their recorded times, which removes the stretch."""
    times_s = axis.values()
    # Where hyperbolas cross, the deeper reflection is kept: the shallower one has been muted.
    recorded_s = np.minimum.accumulate(reflection_times_s(times_s, offset_m, rms_m_s)[:, ::-1], axis=1)[
        :, ::-1
    ]
    zero_offset_s = np.array([np.interp(times_s, row, times_s, left=-np.inf) for row in recorded_s])
    return sample_at(traces, axis, zero_offset_s)


def has_nmo(gathers: Iterable[tuple[Floats, Floats, Floats]], axis: SampleAxis) -> bool:
    """Whether gathers, each as (traces, offsets, RMS velocity), stack better as they are than after NMO."""
    as_given = corrected = 0.0
    for traces, offset_m, rms_m_s in gathers:
        usable = stretch(axis, offset_m, rms_m_s) < 1.5
        balanced = balance(traces, axis)
        as_given += _coherent_energy(balanced * usable)
        corrected += _coherent_energy(apply_nmo(balanced, axis, offset_m, rms_m_s) * usable)
    return as_given > corrected


def balance(traces: Floats, axis: SampleAxis, window_s: float = 0.4) -> Floats:
    """A gentle gain that lets deep and shallow events count alike. For alignment only, never for spectra."""
    power = scipy.ndimage.uniform_filter1d(
        traces.astype(float) ** 2, max(3, round(window_s / axis.step)), axis=1
    )
    floor = 1e-4 * power.max(axis=1, keepdims=True) + 1e-120
    return (traces / np.sqrt(np.maximum(power, 0) + floor)).astype(np.float32)


def sample_at(traces: Floats, axis: SampleAxis, times_s: Floats) -> Floats:
    """Each trace at its own row of times, by windowed sinc, which keeps spectra; zero off the trace."""
    position = np.clip((times_s - axis.start) / axis.step, -_SINC_TAPS, axis.count + _SINC_TAPS - 1)
    whole, fraction = np.divmod(np.rint(position * SINC_STEPS).astype(np.int64), SINC_STEPS)
    margin = 2 * _SINC_TAPS
    padded = np.pad(traces.astype(np.float32, copy=False), ((0, 0), (margin, margin)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, _SINC_TAPS, axis=1)
    rows = np.arange(len(traces)).reshape(-1, *[1] * (whole.ndim - 1))
    return np.einsum(
        "...k,...k->...", windows[rows, whole + margin + 1 - _SINC_TAPS // 2], _sinc_table()[fraction]
    )


@cache
def _sinc_table() -> Floats:
    half = _SINC_TAPS // 2
    lag = np.arange(1 - half, half + 1) - np.arange(SINC_STEPS)[:, None] / SINC_STEPS
    taps = np.sinc(lag) * np.i0(5.0 * np.sqrt(1 - (lag / half) ** 2))
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


def _coherent_energy(traces: Floats) -> float:
    """The sum of the products of different traces, which noise does not add to."""
    return float((traces.sum(axis=0, dtype=float) ** 2).sum() - (traces.astype(float) ** 2).sum())
