"""The t* of spectra against a reference: `P = g · S · exp(−2π f t*) + N`, fitted in the logarithm."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats

DYNAMIC_RANGE = 1e-4
"""Power this far below a spectrum's peak may be leakage, rounding or a processing filter's floor."""
TUNING_VARIANCE = 0.1
"""Of ln power at one frequency, from changes in the beds. Noise well below it costs a frequency no weight."""
BINS_PER_INDEPENDENT = 1.94
"""Under a Hann taper, the power at neighbouring frequencies is correlated."""
FIRST_BIN = 2
"""Those below it hold the taper's image of zero frequency."""
LEAST_BINS = 3
PASSES = 4


@dataclass(frozen=True, eq=False)
class Contrast:
    """One value for each spectrum; NaN where it, or its reference, has too little signal."""

    t_star_s: Floats
    """Positive where the spectrum has lost more than the reference."""
    variance_s2: Floats
    """From the scatter about the fit. It knows nothing of errors that neighbouring traces share."""
    log_gain: Floats
    """The natural logarithm of the amplitude ratio at zero frequency."""


def effective_frequency_hz(signal: Floats, frequency_hz: Floats) -> Floats:
    """The mean frequency of the power that the taper gathers into each bin, which is what loss acts on.

    It is `f + σ² d ln S / df`, with σ² the variance of the Hann window's power, a third of a bin squared.
    """
    step_hz = frequency_hz[1] - frequency_hz[0]
    floor = DYNAMIC_RANGE / 100 * _peak(signal) + np.finfo(signal.dtype).tiny
    slope = np.gradient(np.log(signal + floor), axis=-1)
    return frequency_hz + step_hz * np.clip(slope / 3, -1, 1)


def frequency_weights(signal: Floats, noise: Floats | float, tuning: float = TUNING_VARIANCE) -> Floats:
    """From 0 to 1: the inverse variance of ln signal power, as a share of that without noise."""
    noise = noise + DYNAMIC_RANGE * _peak(signal) + np.finfo(signal.dtype).tiny
    ratio = noise / np.maximum(signal, noise)
    weights = tuning / (tuning + 0.5 * ratio + ratio**2)
    weights[..., :FIRST_BIN] = 0
    return np.where(ratio < 1, weights, 0)


def relative_t_star(
    power: Floats,
    reference: Floats,
    frequency_hz: Floats,
    noise: Floats | float = 0.0,
    band_hz: tuple[float, float] | None = None,
    reference_noise: Floats | float | None = None,
) -> Contrast:
    """The excess t* of each power spectrum of `Windows` over its reference; frequency is the last axis.

    The arrays broadcast. Both spectra include their noise, which is `noise` in both unless the reference's
    is given. Average the power of some neighbouring traces first where you can.

    >>> f = np.arange(33) / 0.256
    >>> flat = np.ones(33)
    >>> round(1e3 * float(relative_t_star(3 * np.exp(-2 * np.pi * f * 0.005), flat, f).t_star_s), 1)
    5.0
    """
    signal = np.maximum(reference - (noise if reference_noise is None else reference_noise), 0.0)
    signal = np.nan_to_num(signal).astype(float)
    in_band = 1.0 if band_hz is None else (frequency_hz >= band_hz[0]) & (frequency_hz <= band_hz[1])
    usable = frequency_weights(signal, np.nan_to_num(reference - signal)) * in_band
    usable = np.where(power > 0, usable, 0)
    noise = np.nan_to_num(noise)
    with np.errstate(all="ignore"):  # Empty spectra come out as NaN.
        log_power = np.log(np.where(usable > 0, power, 1))
        t_star_s = np.zeros(usable.shape[:-1])
        level = np.log(np.sum(usable * power, axis=-1) / np.sum(usable * signal, axis=-1))
        lever_hz = effective_frequency_hz(signal, frequency_hz)
        spread_hz2 = (frequency_hz[1] - frequency_hz[0]) ** 2 / 3
        for _ in range(PASSES):
            # The loss itself tilts the spectrum under the taper; half of that tilt applies on average.
            loss = 2 * np.pi * t_star_s[..., None] * (lever_hz - np.pi * spread_hz2 * t_star_s[..., None])
            expected = signal * np.exp(level[..., None] - loss)
            share = np.nan_to_num(expected / (expected + noise))
            weights = np.minimum(usable, frequency_weights(np.nan_to_num(expected), noise))
            misfit = np.where(weights > 0, (log_power - np.log(expected + noise)) / share, 0)
            slope, intercept, variance = _weighted_line(lever_hz, misfit, weights)
            t_star_s, level = t_star_s - slope / (2 * np.pi), level + intercept
    return Contrast(t_star_s, variance / (2 * np.pi) ** 2, level / 2)


def _peak(power: Floats) -> Floats:
    return power[..., FIRST_BIN:].max(axis=-1, keepdims=True)


def _weighted_line(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The slope, the intercept and the slope's variance."""
    total = weights.sum(axis=-1)
    count = np.where(
        np.count_nonzero(weights, axis=-1) >= LEAST_BINS, total**2 / (weights**2).sum(-1), np.nan
    )
    mean_x, mean_y = (weights * x).sum(axis=-1) / total, (weights * y).sum(axis=-1) / total
    x, y = x - mean_x[..., None], y - mean_y[..., None]
    leverage = (weights * x * x).sum(axis=-1)
    slope = np.where(np.isfinite(count), (weights * x * y).sum(axis=-1) / leverage, np.nan)
    scatter = (weights * (y - slope[..., None] * x) ** 2).sum(axis=-1)
    freedom = np.maximum(count / BINS_PER_INDEPENDENT - 2, 0.5)
    return slope, mean_y - slope * mean_x, scatter / freedom / leverage
