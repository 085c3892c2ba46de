"""The noise of a stack: what a trace does not share with its neighbours."""

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats

BURST_ENERGY = 10.0
GAP_FREQUENCIES = 5
LAG = 2
LEAST_TRIPLES = 6
LEAST_COHERENT_SHARE = 0.35


def lateral_noise(spectra: Complexes) -> Floats | None:
    """The noise power at each frequency, from runs × adjacent traces × frequencies; zeros mark dead traces.

    The second difference across three traces cancels the signal, and has six times the noise power. It skips
    a trace each time, since processing mixes the noise of next neighbours. Misalignment leaks signal into it,
    so where the signal is strong the amplitudes alone are differenced, which hold half the noise.
    None if the traces are too few or share no signal.
    """
    live, length = np.asarray(spectra.any(axis=-1)), spectra.shape[1]
    thirds = [slice(first, max(length - 2 * LAG + first, 0)) for first in (0, LAG, 2 * LAG)]
    if (
        length <= 2 * LAG
        or (whole := np.all([live[:, each] for each in thirds], axis=0)).sum() < LEAST_TRIPLES
    ):
        return None
    before, here, after = (spectra[:, each][whole] for each in thirds)
    amplitude = np.abs(here)
    power = np.mean(amplitude**2, axis=0)
    noise = _capped_mean(np.abs(before - 2 * here + after) ** 2) / (6 * 0.95)
    scatter = _capped_mean((np.abs(before) - 2 * amplitude + np.abs(after)) ** 2) / (6 * 0.91)
    noise = np.where(scatter < 0.07 * power, np.minimum(noise, 2.5 * scatter), noise)
    strong = power >= 0.5 * power.max()
    if noise[strong].sum() > (1 - LEAST_COHERENT_SHARE) * power[strong].sum():
        return None
    return scipy.ndimage.uniform_filter1d(noise, 3, mode="nearest")


def unbroken(trust: Floats, power: Floats) -> Floats:
    """`trust`, but zero beyond the first gap above the spectrum's peak: what returns there is not signal."""
    gap = scipy.ndimage.maximum_filter1d(trust, GAP_FREQUENCIES) == 0
    return trust * (np.cumsum(gap & (np.arange(len(trust)) > np.argmax(power * trust))) == 0)


def _capped_mean(squares: Floats) -> Floats:
    """Over the first axis, with the largest twentieth capped, so that faults count for little."""
    cap = np.partition(squares, rank := int(0.95 * (len(squares) - 1)), axis=0)[rank]
    return np.minimum(squares, cap).mean(axis=0)


def noise_floor(power: Floats) -> Floats:
    """White noise at the level of the quietest part of a power spectrum."""
    smooth = scipy.ndimage.uniform_filter1d(power, max(len(power) // 8, 1))
    return np.full_like(power, max(np.quantile(smooth, 0.2), 0))


def without_bursts(windows: Floats) -> Floats:
    """Traces × samples, with those zeroed that are loud enough to rule a mean."""
    energy = np.sum(np.square(windows, dtype=float), axis=1)
    usual = np.quantile(energy[energy > 0], 0.75) if energy.any() else 0
    return np.where((energy > BURST_ENERGY * usual)[:, None], 0, windows)
