"""1/Q between two windows, with everything that is needed to judge it."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import TYPICAL_INV_Q, doubt, resolving_factor, rounded_up
from qdesk.core.estimators.estimator import Attenuator, Estimator, WaveletPair
from qdesk.core.estimators.spectral_ratio import SpectralRatio, log_ratio
from qdesk.core.spectra.band import automatic_band, signal_to_noise
from qdesk.core.spectra.lines import fit_line
from qdesk.core.spectra.wavelets import Wavelets, smooth_amplitude
from qdesk.core.stored import stored

LEAST_FREQUENCIES = 4
LEAST_PEAK_SIGNAL_TO_NOISE = 2.0
_DEFAULT_ESTIMATOR = SpectralRatio()


@stored("comparison")
@dataclass(frozen=True, eq=False)
class Comparison(Tabular):
    """Two amplitude spectra and the loss between them. Every array has one value a frequency."""

    method: str
    frequency_hz: Floats
    upper: Floats
    lower: Floats
    upper_noise: Floats | None
    lower_noise: Floats | None
    log_ratio: Floats
    """`ln(lower / upper)`."""
    line: Floats
    """`ln G − π f Δt*` for the Δt* that the method measured; NaN outside the band."""
    band_hz: tuple[float, float]
    delta_t_s: float
    inv_q: float
    inv_q_low: float
    inv_q_high: float
    flag: str = ""
    """What is doubtful; empty if nothing is."""
    advice: str = ""
    """The likely cause, and what would help."""
    depth_m: tuple[float, ...] = ()
    """Of the two levels, on a VSP."""
    time_s: tuple[float, ...] = ()
    """The vertical two-way times of the two windows, where they are known."""
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        return describe_q(self.inv_q, self.inv_q_low, self.inv_q_high)

    def spectra(self) -> Table:
        columns = {
            name: getattr(self, name)
            for name in ("frequency_hz", "upper", "lower", "upper_noise", "lower_noise", "log_ratio", "line")
        }
        return Table({name: values for name, values in columns.items() if values is not None})

    def table(self) -> Table:
        values = np.array([[self.inv_q], [self.inv_q_low], [self.inv_q_high]])
        band = {"f_low_hz": np.array(self.band_hz[:1]), "f_high_hz": np.array(self.band_hz[1:])}
        ends = dict(zip(("top_m", "base_m"), self.depth_m, strict=False))
        ends |= {
            name: 1000 * time_s for name, time_s in zip(("top_ms", "base_ms"), self.time_s, strict=False)
        }
        band |= {name: np.array([value]) for name, value in ends.items()}
        return Table(q_columns(self.method, values[0], values[1], values[2], [self.flag]) | band)


def compare(
    upper: Wavelets,
    lower: Wavelets,
    delta_t_s: float,
    resolution_hz: float,
    estimator: Estimator = _DEFAULT_ESTIMATOR,
    band_hz: tuple[float, float] | None = None,
    *,
    corrected: bool = True,
    attenuate: Attenuator | None = None,
    other_sd_s: float = 0.0,
    independent_noises: int = 1,
) -> Comparison:
    """`1/Q = Δt* / Δt` between one wavelet, or the RMS spectrum of a row of them, and another.

    `resolution_hz` is the distance between independent frequencies: 2/T for a Hann window of length T.
    The interval comes from the noise and from the log ratio's departure from a line, so it includes
    tuning. `other_sd_s` adds any error of Δt* that one ratio cannot show, and `independent_noises`
    says over how many traces each spectrum's noise has been averaged.
    """
    if not delta_t_s > 0:
        raise InputError("The two windows are at the same time, or in the wrong order. Move them apart.")
    upper, lower = mean_wavelet(upper), mean_wavelet(lower)
    frequency_hz = upper.frequency_hz
    bins = max(resolution_hz / frequency_hz[1], 1.0)
    ratio = np.minimum(*(_smooth_signal_to_noise(each, bins) for each in (upper, lower)))
    low_hz, high_hz = band_hz or automatic_band(frequency_hz, ratio * (frequency_hz >= resolution_hz))
    pair = WaveletPair.in_band(upper, lower, (low_hz, high_hz))
    _check_band(pair.band, ratio, band_hz)

    observed = log_ratio(pair)
    pair = dataclasses.replace(pair, weight=independent_noises * pair.weight)
    pair, tuning_share = _allow_for_tuning(pair, observed, bins)
    t_star_s = float(estimator.corrected(pair, attenuate) if corrected else estimator.closed_form(pair))
    variance = fit_line(frequency_hz, observed, pair.weight).slope_variance * bins / np.pi**2
    # Only the tuning's share of the variance was estimated from so few residuals.
    freedom = max(pair.band.sum() / bins - 2, 1) / max(tuning_share, 0.3) ** 2
    fit_s = (
        scipy.special.stdtrit(freedom, 0.975) * estimator.scatter_on(pair, resolution_hz) * np.sqrt(variance)
    )
    inv_q, half = t_star_s / delta_t_s, float(np.hypot(fit_s, 1.96 * other_sd_s)) / delta_t_s

    slope = -np.pi * t_star_s * frequency_hz
    line = slope + np.average(observed - slope, weights=pair.weight)
    return Comparison(
        estimator.name,
        frequency_hz,
        upper.amplitude,
        lower.amplitude,
        upper.noise,
        lower.noise,
        observed,
        np.where(pair.band, line, np.nan),
        (float(low_hz), float(min(high_hz, frequency_hz[-1]))),
        delta_t_s,
        inv_q,
        inv_q - half,
        inv_q + half,
        doubt(inv_q, inv_q - half, inv_q + half),
        _advice(inv_q, half, delta_t_s, tuning_share),
    )


def mean_wavelet(wavelets: Wavelets) -> Wavelets:
    """The RMS spectrum of a row of wavelets, with the phase of their sum."""
    if wavelets.amplitude.ndim == 1:
        return wavelets
    amplitude = np.sqrt(np.mean(wavelets.amplitude.astype(float) ** 2, axis=0))
    noise, spectrum = wavelets.noise, wavelets.spectrum
    if noise is not None:
        noise = np.sqrt(np.mean(np.atleast_2d(noise).astype(float) ** 2, axis=0))
    if spectrum is not None:
        spectrum = amplitude * np.exp(1j * np.angle(spectrum.sum(axis=0)))
    return Wavelets(wavelets.frequency_hz, amplitude, noise, spectrum)


def _smooth_signal_to_noise(wavelet: Wavelets, bins: float) -> Floats:
    """Smoothed, so that one notch does not end the band."""
    return signal_to_noise(smooth_amplitude(wavelet.amplitude, bins / 3), wavelet.noise)


def _check_band(band: Bools, ratio: Floats, band_hz: tuple[float, float] | None) -> None:
    where = "at any frequency" if band_hz is None else f"between {band_hz[0]:g} and {band_hz[1]:g} Hz"
    if band_hz is not None and band.sum() < LEAST_FREQUENCIES:
        raise InputError(f"These windows resolve too few frequencies {where}. Widen the band or the windows.")
    if band.sum() < LEAST_FREQUENCIES or ratio[band].max() < LEAST_PEAK_SIGNAL_TO_NOISE:
        raise InputError(f"The two windows share no signal above the noise {where}. Move them, or the band.")


def _allow_for_tuning(pair: WaveletPair, observed: Floats, bins: float) -> tuple[WaveletPair, float]:
    """Adds to every frequency the variance that brings χ² down to its expectation; also gives its share."""
    noise_weight = pair.weight
    expected = max(pair.band.sum() - 2 * bins, bins / 2)
    variances = np.r_[0, np.geomspace(1e-5, 10, 60)][:, None]
    weights = noise_weight / (1 + variances * noise_weight)
    residual = observed - fit_line(pair.frequency_hz, observed, weights).at(pair.frequency_hz)
    misfit = (weights * residual**2).sum(axis=1)
    if misfit[0] < expected + np.sqrt(2 * bins * expected):  # Within what noise gives by chance.
        return pair, 0.0
    weight = weights[min(np.count_nonzero(misfit > expected), len(weights) - 1)]
    return dataclasses.replace(pair, weight=weight), float(1 - weight.sum() / noise_weight.sum())


def _advice(inv_q: float, half_width: float, delta_t_s: float, tuning_share: float) -> str:
    if not inv_q - half_width <= 0:
        return ""
    if inv_q + half_width < 0:
        return "Interference or coupling differs between the windows. Move one, or change their length."
    cause = "Interference ripples the log ratio" if tuning_share > 0.5 else "Noise limits the band"
    needed_s = delta_t_s * resolving_factor(half_width, max(inv_q, TYPICAL_INV_Q))
    return f"{cause}; try windows {rounded_up(1000 * needed_s):.0f} ms or more apart."
