"""Source monitors, by which every shot is given the same wavelet."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.spectra.windows import cut, cut_aligned, refined_maximum, taper
from qdesk.core.vsp.picking import dominant_period

PERIODS_BEFORE, PERIODS_AFTER = 4, 8
LEAST_LIKENESS = 0.6
"""A monitor that correlates less with the others has recorded something else."""
DAMPING = 0.003
"""As a share of the spectrum's peak."""


def shaping_filters(monitors: Floats, dt_s: float, frequency_hz: Floats) -> tuple[Floats, Floats]:
    """For each monitor, the spectrum that turns it into the mean of all, and its dominant frequency.

    The filters keep each shot's timing, and do nothing where the monitors hold only noise. A monitor that
    cannot be used has no frequency, and a filter of ones.
    """
    period = dominant_period(monitors)
    before, count = round(PERIODS_BEFORE * period), round((PERIODS_BEFORE + PERIODS_AFTER) * period)
    start = _aligned_peaks(monitors, round(2 * period)) - before
    shape = taper((np.arange(count) + 0.5) / count, 0.15, 0.35)
    pulses = cut_aligned(monitors, start, count) * shape
    norm = np.linalg.norm(pulses, axis=1, keepdims=True) + 1e-30
    usual = np.median(pulses / norm, axis=0)
    usable = (pulses / norm) @ usual >= LEAST_LIKENESS * np.linalg.norm(usual)
    filters = np.ones((len(monitors), len(frequency_hz)), np.complex64)
    if not usable.any():
        return filters, np.full(len(monitors), np.nan)

    noise = np.quantile(np.abs(np.diff(monitors, axis=1)), 0.3, axis=1, keepdims=True) / 0.545 / norm
    pulses = pulses / norm
    pulses[usable] = _without_noise(pulses[usable], float(np.median(noise[usable])))
    # By a direct transform, since the monitors may be sampled otherwise than the levels.
    heard = frequency_hz < 0.5 / dt_s
    spectra = pulses @ np.exp(-2j * np.pi * dt_s * np.outer(np.arange(count), frequency_hz[heard]))
    mean = spectra[usable].mean(axis=0)
    damping = noise**2 * np.sum(shape**2) / usable.sum() + (DAMPING * np.abs(mean).max()) ** 2
    shaping = (mean * spectra.conj() + damping) / (np.abs(spectra) ** 2 + damping)
    filters[np.ix_(usable, heard)] = shaping[usable]
    filters[usable] *= np.median(norm[usable]) / norm[usable]
    dominant_hz = centroid_and_variance(frequency_hz[heard], np.abs(spectra) ** 2)[0]
    return filters, np.where(usable, dominant_hz, np.nan)


def shape_shots(
    traces: Floats, monitor_of_trace: Ints, monitors: Floats, steps_s: tuple[float, float]
) -> Floats:
    """Filters the traces in place; those whose monitor is -1 stay. Returns each monitor's dominant frequency.

    `steps_s` are the sample intervals of the traces and of the monitors.
    """
    count = traces.shape[1]
    size = scipy.fft.next_fast_len(count + count // 4, real=True)
    filters, dominant_hz = shaping_filters(monitors, steps_s[1], scipy.fft.rfftfreq(size, steps_s[0]))
    for monitor in np.flatnonzero(np.isfinite(dominant_hz)):
        shot = monitor_of_trace == monitor
        traces[shot] = scipy.fft.irfft(scipy.fft.rfft(traces[shot], size) * filters[monitor], size)[:, :count]
    return dominant_hz


def _without_noise(pulses: Floats, noise: float) -> Floats:
    """A source varies in few ways, and noise in all: only principal components above the noise's are kept."""
    mean = pulses.mean(axis=0)
    shots, size, shapes = np.linalg.svd(pulses - mean, full_matrices=False)
    return mean + shots * (size * (size > 1.1 * noise * np.sqrt(pulses.shape).sum())) @ shapes


def _aligned_peaks(monitors: Floats, half: int) -> Floats:
    """The position in each monitor of one and the same lobe."""
    peak = np.abs(monitors).argmax(axis=1)
    pulses = cut(monitors, peak - half, 2 * half + 1)
    pulses = pulses / (np.linalg.norm(pulses, axis=1, keepdims=True) + 1e-30)
    typical = pulses[np.argmax(pulses @ pulses.mean(axis=0))]
    correlation = scipy.signal.fftconvolve(pulses, typical[None, ::-1], "same", axes=1)
    return peak + refined_maximum(correlation)[0] - half
