"""Log spectra freed of the bias of noise, how far each frequency can be trusted, and the loss between two."""

import dataclasses
from dataclasses import dataclass
from functools import cache

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.stack.tuning import SlopeErrors, slope_errors
from qdesk.core.stack.windows import HorizonWindow

TINY = np.float32(1e-24)
LEAST_BAND_CYCLES = 0.3
"""The least product of the band's standard deviation and the window's length that defines a slope."""


@dataclass(frozen=True, eq=False)
class LogSpectra:
    """Spectra × frequencies."""

    log_amplitude: Floats
    noise_variance: Floats
    ripple_variance: Floats | float
    """What interfering reflectors are expected to add."""
    trust: Floats
    """From 1 well inside the usable band to 0 outside it."""

    def wavelets(self, frequency_hz: Floats) -> Wavelets:
        """What is unbiased as a logarithm is too high as an amplitude, just as if it held this noise."""
        amplitude = np.exp(self.log_amplitude)
        return Wavelets(
            frequency_hz, amplitude, amplitude * np.sqrt(2 * np.minimum(self.noise_variance, 0.4))
        )


@dataclass(frozen=True, eq=False)
class Loss:
    """Between pairs of spectra. NaN where they share too narrow a band."""

    t_star_s: Floats
    errors: SlopeErrors
    weight: Floats
    """Of each frequency."""


def single_trace_spectra(
    power: Floats, close: Floats, expected: Floats, noise: Floats, usable: Floats, window: HorizonWindow
) -> LogSpectra:
    """From each trace's own `power`, and the means over its `close` and its wider (`expected`) neighbours.

    Weights come from the neighbours: a trace's own would favour the frequencies that its noise happens to
    raise. Among many reflectors they are also smoothed past the ripples, which the neighbours share.
    """
    count = power.shape[-1]
    log_expected = np.log(np.maximum(expected, TINY))
    expected = np.exp(log_expected @ _running_parabola(count, 7))
    relative = power / expected
    level = relative @ _running_mean(count, 7)
    noise = noise + 1e-9 * expected
    ratio = np.maximum(expected / noise - 1, 0)
    share = _signal_share(level, (close / expected) @ _running_mean(count, 7), ratio)
    ratio *= share
    log_amplitude = 0.5 * (np.log(power + TINY) - _noise_excess(ratio, window.taper_count))
    if window.isolated:
        ripple: Floats | float = 0.002
        floor = 2e-4
    else:
        over_noise = np.exp((log_expected - np.log(noise)) @ _running_parabola(count, 19))
        ratio = np.maximum(over_noise - 1, 0) * share
        # A notch is deep in the logarithm and says little about the wavelet.
        ripple = (0.12 + 0.05 * level / (relative + 0.02 * level + TINY)) / window.taper_count
        floor = 1e-6
    above_floor = (expected / (floor * expected.max(axis=-1, keepdims=True)) - 1) / 3
    trust = np.clip(np.minimum(ratio - 1, above_floor), 0, 1) * usable
    return LogSpectra(log_amplitude, _noise_variance(ratio, window.taper_count), ripple, trust)


def _signal_share(own: Floats, close: Floats, ratio: Floats) -> Floats:
    """How much of the wider neighbourhood's signal a trace has: far less, inside a narrow anomaly.

    `own` and `close` are smoothed shares of the power, and `ratio` the neighbourhood's signal-to-noise ratio.
    A shortfall counts where noise cannot explain it, and holds on at higher frequencies.
    """
    shares = np.ones_like(ratio)
    inverse = 1 / (1 + ratio)
    scatter = np.sqrt(inverse * (2 - inverse))
    is_low = close < 0.95 - 0.4 * scatter
    least = np.maximum(0.6 - 0.7 * scatter, 0.15)
    # Few traces fall short anywhere.
    rows = np.flatnonzero(((is_low | (own < least)) & (ratio > 2)).any(axis=-1))
    own, inverse, power = own[rows], inverse[rows], np.where(is_low[rows], close[rows], 1)
    power = np.where(own < power * least[rows], own, power)
    share = np.where(ratio[rows] > 2, (power - inverse) / np.maximum(1 - inverse, 0.5), 1)
    shares[rows] = np.maximum(np.minimum.accumulate(share, axis=-1), 0)
    return shares


def _noise_excess(ratio: Floats, taper_count: int) -> Floats:
    """What noise adds to the mean log power, at a signal-to-noise power ratio ρ.

    With one taper it is the exponential integral E1(ρ), here within 4%. Taking it off the logarithm needs no
    subtraction that could go negative.
    """
    if taper_count == 1:
        limited = np.minimum(ratio, 12)
        return np.exp(-limited) / (limited + 0.68)
    share = 1 / (1 + np.maximum(ratio, 0.3))
    return -np.log1p(-share) - share * (2 - share) / (2 * taper_count)


def _noise_variance(ratio: Floats, taper_count: int) -> Floats:
    """Of the log amplitude: `1 / 2ρ` for a strong signal, levelling off at that of pure noise."""
    total = taper_count * ratio
    return 0.25 / (0.6 + 0.47 * total * (1 - 1.5 / (total + 1.5)))


def loss_between(
    upper: LogSpectra,
    lower: LogSpectra,
    frequency_hz: Floats,
    smoother: Floats,
    length_s: Floats | float,
    estimator: Estimator,
    corrected: bool = True,
) -> Loss:
    noise_variance = upper.noise_variance + lower.noise_variance
    trust = upper.trust * lower.trust
    weight = trust / (noise_variance + (upper.ripple_variance + lower.ripple_variance))
    log_ratio = lower.log_amplitude - upper.log_amplitude
    slope_t_star_s, errors, width_hz = slope_errors(frequency_hz, log_ratio, weight, noise_variance, smoother)
    band = trust > 0.3
    usable = (width_hz * length_s >= LEAST_BAND_CYCLES) & (np.count_nonzero(band, axis=-1) >= 4)
    t_star_s = slope_t_star_s
    if estimator != SpectralRatio():  # Which is that slope.
        pair = WaveletPair(upper.wavelets(frequency_hz), lower.wavelets(frequency_hz), band, weight)
        t_star_s = estimator.corrected(pair) if corrected else estimator.closed_form(pair)
    errors = dataclasses.replace(errors, method=np.nan_to_num(t_star_s - slope_t_star_s))
    return Loss(np.where(usable, t_star_s, np.nan), errors, weight)


@cache
def _running_parabola(count: int, width: int) -> Floats:
    """Smooths, as a matrix on the right, without raising the flanks of a spectrum as a mean would."""
    smoother = np.zeros((count, count), np.float32)
    for at in range(count):
        first = min(max(at - width // 2, 0), count - width)
        smoother[first : first + width, at] = np.linalg.pinv(np.vander(np.arange(width) + first - at, 3))[-1]
    return smoother


@cache
def _running_mean(count: int, width: int) -> Floats:
    near = np.abs(np.arange(count)[:, None] - np.arange(count)) <= width // 2
    return (near / near.sum(axis=0)).astype(np.float32)
