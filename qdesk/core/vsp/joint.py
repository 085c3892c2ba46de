"""The joint inversion: `ln A(level, f) = ln S(f) + ln G(level) − π f t*(level)`, over all receivers at once.

The weights come from the fitted amplitudes, not the observed ones, which noise would bias.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.errors import InputError
from qdesk.core.spectra.band import LEAKAGE, automatic_band, in_band, signal_to_noise
from qdesk.core.spectra.lines import robust_scale
from qdesk.core.spectra.wavelets import Wavelets, smooth_amplitude
from qdesk.core.vsp.arrivals import Reference

PASSES = 10
LEAST_LEVEL_RATIO = 1.5
"""Below this signal-to-noise ratio a log amplitude says more about the noise than about the arrival."""
OUTLIER_LIMIT = 2.5
_DAMPING_PER_S2 = 300.0


@dataclass(frozen=True, eq=False)
class JointFit:
    """Levels are the first axis and frequency the last. t* counts from the reference wavelet."""

    t_star_s: Floats
    sd_s: Floats
    """Infinite where a level has too few frequencies above its noise."""
    log_gain: Floats
    log_source: Floats
    """The source spectrum over the reference wavelet's."""
    amplitude: Floats
    """As fitted."""
    noise: Floats
    weight: Floats
    """The inverse variance of each log amplitude, zero where it is not used."""
    unexplained_variance: float
    """Of a log amplitude, beyond what noise accounts for."""
    band: Bools
    band_hz: tuple[float, float]


def choose_band(wavelets: Wavelets, resolution_hz: float, given_hz: tuple[float, float] | None) -> Bools:
    """The frequencies at which the clearest third of the levels stand above their noise."""
    frequency_hz = wavelets.frequency_hz
    ratio = signal_to_noise(smooth_amplitude(wavelets.amplitude, 1), wavelets.noise)
    best = np.sort(ratio, axis=0)[-max(2, len(ratio) // 3)] * (frequency_hz >= 0.7 * resolution_hz)
    band = in_band(frequency_hz, given_hz or automatic_band(frequency_hz, best)) & (frequency_hz > 0)
    if given_hz is None and band.sum() < 4:
        raise InputError("The arrivals have no signal above the noise in any band, so Q cannot be measured.")
    if given_hz is not None and np.count_nonzero(best[band] >= 3) < 3:
        low_hz, high_hz = automatic_band(frequency_hz, best)
        where = f"between {given_hz[0]:g} and {given_hz[1]:g} Hz"
        way_out = f" The signal lies between {low_hz:.0f} and {high_hz:.0f} Hz." if low_hz > 0 else ""
        if np.any(best[band] >= 3) or (low_hz < given_hz[0] and given_hz[1] < high_hz):
            raise InputError(f"The window resolves too few frequencies with signal {where}.{way_out}")
        raise InputError(f"The arrivals have no signal above the noise {where}.{way_out}")
    return band


def fit_jointly(
    wavelets: Wavelets,
    reference: Reference,
    band: Bools,
    corrected: bool = True,
    like: JointFit | None = None,
) -> JointFit:
    """Alternates between the levels and the source. `like` fixes the weights to those of another fit."""
    frequency_hz, noise = wavelets.frequency_hz[band], _noise(wavelets)[:, band]
    observed = np.log(wavelets.amplitude[:, band] + 1e-30)
    table = _LossTable.of(reference, band, corrected)
    peak = wavelets.amplitude.max(axis=1, keepdims=True)
    total_noise = np.hypot(noise, LEAKAGE * peak) + 1e-30
    amplitude = smooth_amplitude(wavelets.amplitude, 1.5)[:, band] / 1.2
    t_star_s, log_gain = np.zeros((2, len(observed)))
    log_source, residual, spread = np.zeros(len(frequency_hz)), np.zeros_like(observed), 0.01
    for step in range(PASSES):
        noise_variance = 0.5 * (total_noise / (amplitude + 1e-30)) ** 2
        usable = np.clip(amplitude / total_noise - (LEAST_LEVEL_RATIO - 0.5), 0, 1)
        if step > 1:
            spread = _unexplained_variance(residual, 0.5 * (noise / (amplitude + 1e-30)) ** 2, usable > 0.9)
        weight = usable / (noise_variance + spread)
        weight *= OUTLIER_LIMIT / np.maximum(np.abs(residual) * np.sqrt(weight), OUTLIER_LIMIT)
        weight = weight if like is None else like.weight[:, band]
        # Noise raises the mean log amplitude by half the exponential integral of the power ratio.
        lifted = 0.5 * scipy.special.exp1(np.clip((amplitude / (noise + 1e-30)) ** 2, 1, 30))
        shape, slope = table.at(t_star_s)
        residual = observed - lifted - shape - log_source - log_gain[:, None]
        more_gain, more_loss_s, sensitivity = _level_steps(slope, residual, weight)
        more_loss_s = np.clip(t_star_s + more_loss_s, table.grid_s[0] - 1, table.grid_s[-1]) - t_star_s
        residual -= more_gain[:, None] + more_loss_s[:, None] * slope
        more_source = _source_step(frequency_hz, residual, weight)
        residual -= more_source
        t_star_s, log_gain, log_source = (
            t_star_s + more_loss_s,
            log_gain + more_gain,
            log_source + more_source,
        )
        # A level that noise has flattened would gain band, and so weight: let its neighbours set its slope.
        tilt = (_trend(t_star_s) - t_star_s)[:, None] * (slope - _centre(slope, weight))
        amplitude = np.exp(np.minimum(observed - lifted - residual + tilt, np.log(3 * peak + 1e-30)))

    bins = reference.window.resolution_hz / wavelets.frequency_hz[1]
    informed = np.count_nonzero(weight, axis=1) >= 3
    # The leakage floor tempers the weights, but it is no error once the window has been modelled.
    variance = 0.5 * (np.hypot(noise, 0.1 * LEAKAGE * peak) / (amplitude + 1e-30)) ** 2 + spread
    sd_s = np.where(informed, np.sqrt(bins * np.sum(sensitivity**2 * variance, axis=1)), np.inf)
    source = np.interp(wavelets.frequency_hz, frequency_hz, log_source)
    amplitude, weight = _widened(amplitude, band), _widened(weight, band)
    band_hz = (float(frequency_hz[0]), float(frequency_hz[-1]))
    return JointFit(
        t_star_s, sd_s, log_gain, source, amplitude, _noise(wavelets), weight, spread, band, band_hz
    )


@dataclass(frozen=True, eq=False)
class _LossTable:
    """The reference's log spectrum in the window, against t*."""

    grid_s: Floats
    log_amplitude: Floats

    @classmethod
    def of(cls, reference: Reference, band: Bools, corrected: bool) -> "_LossTable":
        grid_s, model = reference.grid_s, reference.attenuated(reference.grid_s)
        # In a notch the logarithm would swing with the least change in the window's leakage.
        floor = 0.2 * smooth_amplitude(model.amplitude, 1.5)
        windowed = np.log(np.hypot(model.amplitude, floor) + 1e-300)[:, band]
        ideal = windowed[np.argmin(np.abs(grid_s))] - np.pi * grid_s[:, None] * model.frequency_hz[band]
        return cls(grid_s, np.where(corrected & (grid_s >= 0)[:, None], windowed, ideal))

    def at(self, t_star_s: Floats) -> tuple[Floats, Floats]:
        """The log spectra, and their derivatives by t*."""
        below = np.clip(np.searchsorted(self.grid_s, t_star_s) - 1, 0, len(self.grid_s) - 2)
        slope = (np.diff(self.log_amplitude, axis=0) / np.diff(self.grid_s)[:, None])[below]
        return self.log_amplitude[below] + slope * (t_star_s - self.grid_s[below])[:, None], slope


def _noise(wavelets: Wavelets) -> Floats:
    return np.zeros_like(wavelets.amplitude) if wavelets.noise is None else wavelets.noise


def _centre(values: Floats, weight: Floats) -> Floats:
    return (weight * values).sum(axis=1, keepdims=True) / (weight.sum(axis=1, keepdims=True) + 1e-30)


def _trend(t_star_s: Floats) -> Floats:
    return t_star_s if len(t_star_s) < 12 else scipy.ndimage.median_filter(t_star_s, 9, mode="mirror")


def _level_steps(slope: Floats, residual: Floats, weight: Floats) -> tuple[Floats, Floats, Floats]:
    """The changes of log gain and of t*, and the sensitivity of t* to each log amplitude."""
    centre = _centre(slope, weight)
    lever = slope - centre
    sensitivity = weight * lever / ((weight * lever**2).sum(axis=1, keepdims=True) + _DAMPING_PER_S2)
    more_loss_s = (sensitivity * residual).sum(axis=1)
    return _centre(residual, weight)[:, 0] - more_loss_s * centre[:, 0], more_loss_s, sensitivity


def _source_step(frequency_hz: Floats, residual: Floats, weight: Floats) -> Floats:
    total = weight.sum(axis=0) + 1e-9
    step = (weight * residual).sum(axis=0) / total
    # A level and a slope in the source are the same as a shift of every gain and t*.
    return step - np.polyval(np.polyfit(frequency_hz, step, 1, w=np.sqrt(total)), frequency_hz)


def _unexplained_variance(residual: Floats, noise_variance: Floats, used: Bools) -> float:
    """The variance that interference and coupling add to every log amplitude, from the clearest third."""
    if used.sum() < 6:
        return 0.01
    clear = used & (noise_variance <= np.quantile(noise_variance[used], 0.35))
    return max(1.2 * robust_scale(residual[clear]) ** 2 - float(np.median(noise_variance[clear])), 0.0)


def _widened(values: Floats, band: Bools) -> Floats:
    whole = np.zeros((len(values), len(band)))
    whole[:, band] = values
    return whole
