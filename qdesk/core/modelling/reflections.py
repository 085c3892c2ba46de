"""The loss between two windows of reflection data, less what a lossless synthetic shows in the same windows.

Tuning and short multiples ripple both spectral ratios alike, so dividing one by the other takes them out. The
error bar comes from the ripples left: it shrinks where the synthetic ties, and grows where it does not.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.estimators.estimator import Estimator, WaveletPair
from qdesk.core.modelling.well_tie import window_likeness
from qdesk.core.spectra.band import in_band
from qdesk.core.spectra.lines import fit_line
from qdesk.core.spectra.wavelets import Wavelets, padded_size, smooth_amplitude
from qdesk.core.spectra.windows import cut_aligned, taper

LEAST_SHARE_OF_PEAK = 0.08
"""Of the amplitude spectrum; below it the taper's leakage takes over."""
FEWEST_FREQUENCIES = 8
WINDOW_BIAS = 0.1


@dataclass(frozen=True, eq=False)
class WindowSpectra:
    """One window of the field traces and of the synthetic."""

    frequency_hz: Floats
    field: Floats
    synthetic: Floats
    noise_variance: Floats
    """Of the logarithm of `field`."""
    ripple_variance: Floats
    usable: Bools
    time_s: float
    """Where the window's energy is centred."""
    correlation: float
    oversampling: float
    """How many frequencies there are for each independent one."""


@dataclass(frozen=True)
class ReflectionLoss:
    """Values of 1/Q, and halves of their 95% intervals; NaN where the windows share no band."""

    total: float = np.nan
    total_margin: float = np.nan
    stratigraphic: float = np.nan
    intrinsic_margin: float = np.nan
    low_hz: float = np.nan
    high_hz: float = np.nan
    correlation: float = np.nan
    """Of field and synthetic, in the worse of the two windows."""


def window_spectra(
    traces: Floats, synthetic: Floats, times_s: Floats, centre_s: float, length_s: float, period_s: float
) -> WindowSpectra:
    """The first trace is that at the well. The synthetic shares their axis, and may slip by half a period."""
    dt_s = times_s[1] - times_s[0]
    count = max(round(length_s / dt_s), 4)
    shape, size = taper((np.arange(count) + 0.5) / count, 0.35, 0.35), padded_size(count)
    frequency_hz = scipy.fft.rfftfreq(size, dt_s)
    start = (centre_s - times_s[0]) / dt_s - (count - 1) / 2

    def windows(samples: Floats, lag_s: float = 0.0) -> Floats:
        return shape * cut_aligned(samples.astype(float), np.full(len(samples), start - lag_s / dt_s), count)

    tapered = windows(traces)
    spectra = scipy.fft.rfft(tapered, size)
    power = np.mean(np.abs(spectra) ** 2, axis=0)
    noise = float(np.quantile(power[1:], 0.15))
    amplitude = np.sqrt(np.maximum(power - noise, 0.1 * power) + 1e-300)
    bins = 1.5 * size / count
    smooth = smooth_amplitude(amplitude, bins)

    correlation = lag_s = 0.0
    for _ in range(2):
        modelled = scipy.fft.rfft(windows(synthetic[None], lag_s)[0], size)
        coloured = modelled * smooth / (smooth_amplitude(np.abs(modelled), bins) + 1e-300)
        correlation, further_s = window_likeness(spectra[0], coloured, frequency_hz, period_s / 2)
        lag_s = lag_s or further_s
    reference = np.abs(modelled) + 1e-300
    # A notch is deep in the logarithm, and a small error of the logs moves it.
    notches = (smooth / amplitude) ** 2 + (smooth_amplitude(reference, bins) / reference) ** 2
    energy = np.sum(tapered**2, axis=0) + 1e-300
    return WindowSpectra(
        frequency_hz,
        amplitude,
        reference,
        noise / (2 * len(traces) * amplitude**2),
        0.02 * (1 + notches),
        (smooth**2 > 3 * noise)
        & (smooth > LEAST_SHARE_OF_PEAK * smooth.max())
        & (frequency_hz > 1.5 / length_s),
        float(times_s[0] + dt_s * (start + np.average(np.arange(count), weights=energy))),
        correlation,
        size * np.sum(shape**4) / np.sum(shape**2) ** 2,
    )


def reflection_loss(
    upper: WindowSpectra, lower: WindowSpectra, estimator: Estimator, band_hz: tuple[float, float] | None
) -> ReflectionLoss:
    frequency_hz, time_s = upper.frequency_hz, lower.time_s - upper.time_s
    band = upper.usable & lower.usable if band_hz is None else in_band(frequency_hz, band_hz)
    if band.sum() < FEWEST_FREQUENCIES or time_s <= 0 or not (band & upper.usable & lower.usable).any():
        return ReflectionLoss()
    noise_variance = upper.noise_variance + lower.noise_variance
    weight = band / (noise_variance + upper.ripple_variance + lower.ripple_variance)

    def inv_q(above: Floats, below: Floats) -> float:
        pair = WaveletPair(Wavelets(frequency_hz, above), Wavelets(frequency_hz, below), band, weight)
        return float(estimator.corrected(pair)) / time_s

    spectrum = Wavelets(frequency_hz, upper.field)
    over_bound = estimator.scatter_on(
        WaveletPair(spectrum, spectrum, band, weight), upper.oversampling * frequency_hz[1]
    )

    def margin(estimate: float, ratio: Floats) -> float:
        """From the residuals, of which only `1 / oversampling` are independent."""
        line = fit_line(frequency_hz, np.log(ratio), weight)
        freedom = max(band.sum() / upper.oversampling - 2, 1)
        variance = line.slope_variance * (weight @ (np.log(ratio) - line.at(frequency_hz)) ** 2) / freedom
        scatter = np.sqrt(variance) / (np.pi * time_s) * over_bound
        return float(np.hypot(scipy.special.stdtrit(freedom, 0.975) * scatter, WINDOW_BIAS * estimate))

    total, stratigraphic = inv_q(upper.field, lower.field), inv_q(upper.synthetic, lower.synthetic)
    ratio = np.where(band, lower.field / upper.field, 1)
    return ReflectionLoss(
        total,
        margin(total, ratio),
        stratigraphic,
        margin(total - stratigraphic, ratio * np.where(band, upper.synthetic / lower.synthetic, 1)),
        frequency_hz[band][0],
        frequency_hz[band][-1],
        min(upper.correlation, lower.correlation),
    )
