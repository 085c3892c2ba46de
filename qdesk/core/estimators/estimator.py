"""What every estimator is, and the bias correction that serves them all."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.attenuation import constant_q_response, loss_exponent
from qdesk.core.spectra.band import Band, in_band, log_ratio_weight, signal_to_noise
from qdesk.core.spectra.wavelets import Wavelets

Attenuator: TypeAlias = Callable[[Floats], Wavelets]
"""Gives the upper wavelets as they would be measured after a further t* each."""

MOST_NEPERS = 30.0
"""No measurable wavelet has lost more than this at the top of its band; it bounds every iteration."""
LEAST_SCATTER, MOST_SCATTER = 0.1, 10.0
"""A method that uses phase or true amplitudes as well can beat the spectral ratio."""


@dataclass(frozen=True, eq=False)
class WaveletPair:
    """Earlier (upper) and later (lower) wavelets on the same frequencies. Their leading axes broadcast."""

    upper: Wavelets
    lower: Wavelets
    band: Bools
    """Which frequencies count."""
    weight: Floats
    """The inverse variance of `ln(A2/A1)` at each frequency, zero outside the band."""

    @classmethod
    def in_band(cls, upper: Wavelets, lower: Wavelets, band_hz: Band) -> "WaveletPair":
        """The pair, weighted by its own signal-to-noise ratios."""
        band = in_band(upper.frequency_hz, band_hz)
        ratios = (signal_to_noise(each.amplitude, each.noise) for each in (upper, lower))
        return cls(upper, lower, band, log_ratio_weight(*ratios) * band)

    @property
    def frequency_hz(self) -> Floats:
        return self.upper.frequency_hz

    @property
    def largest_t_star_s(self) -> float:
        return MOST_NEPERS / (np.pi * float(self.frequency_hz[-1]))

    def signal(self, wavelets: Wavelets, exponent: int = 1) -> Floats:
        """The amplitude (exponent 1) or power (2) in the band, less what noise adds to it on average."""
        if wavelets.noise is None:
            return wavelets.amplitude**exponent * self.band
        power = wavelets.amplitude**2 - exponent / 2 * wavelets.noise**2
        return np.maximum(power, 0) ** (exponent / 2) * self.band


class Estimator(ABC):
    """A frozen settings class that can measure Δt*. List it in `registry.ESTIMATORS` to offer it."""

    name: ClassVar[str]
    label: ClassVar[str]
    """Its name in the window."""
    needs_waveforms: ClassVar[bool] = False
    """Whether it reads `Wavelets.spectrum`; otherwise amplitude spectra are enough."""
    needs_true_amplitudes: ClassVar[bool] = False
    assumes_shape: ClassVar[bool] = True
    """False if only the window, and never the wavelet's shape, can bias the formula."""
    layering_sd: ClassVar[float] = 0.025
    """What fine layers and a curved front do to a VSP's 1/Q by this method, as a share; from full waves."""

    @abstractmethod
    def closed_form(self, pair: WaveletPair) -> Floats:
        """Δt* in seconds by the published formula, for each pair; NaN where there is nothing to measure."""

    def corrected(self, pair: WaveletPair, attenuate: Attenuator | None = None, steps: int = 3) -> Floats:
        """The t* that, applied to the upper wavelet, makes the formula read what it reads on the pair.

        By default the loss is applied to the amplitude spectrum, which removes the bias of the wavelet's
        shape. An `attenuate` that also repeats the windowing removes the taper's. Solved by secant steps.
        """
        observed = self.closed_form(pair)
        if attenuate is None and not self.assumes_shape:
            return observed
        attenuate = attenuate or spectrum_attenuator(pair.upper)
        limit = pair.largest_t_star_s
        trial = np.clip(np.nan_to_num(observed), -limit, limit)
        last_trial = last_reading = np.zeros_like(trial)
        slope = np.ones_like(trial)
        for _ in range(steps):
            reading = self.closed_form(dataclasses.replace(pair, lower=attenuate(trial)))
            moved = np.abs(trial - last_trial) > 1e-5 * limit
            secant = (reading - last_reading) / np.where(moved, trial - last_trial, 1)
            slope = np.where(moved & (secant > 0), np.clip(secant, 0.02, 20), slope)
            last_trial, last_reading = trial, reading
            trial = np.clip(trial + np.nan_to_num((observed - reading) / slope), -limit, limit)
        return np.where(np.isfinite(observed + reading), trial, np.nan)

    def scatter_on(self, pair: WaveletPair, resolution_hz: float) -> float:
        """Its error on one pair with these weights, in units of the Cramér–Rao bound, which is the error of
        the weighted spectral ratio.

        The formula is differentiated by each independent ripple that noise can put on amplitude and phase,
        and by t* itself, which is the scale that the bias correction gives its readings.
        """
        frequency_hz, upper = pair.frequency_hz, dataclasses.replace(pair.upper, noise=None)
        centres_hz = frequency_hz[pair.band][:: max(1, int(0.5 * resolution_hz / frequency_hz[1]))]
        ripples = np.exp(
            -2 * ((frequency_hz - centres_hz[:, None]) / max(resolution_hz, frequency_hz[1])) ** 2
        )
        ripples *= pair.band / np.sqrt(np.where(pair.band, pair.weight, 1) + 1e-30)
        middle_hz = np.average(frequency_hz, weights=pair.weight + 1e-300)
        lever = pair.weight * (frequency_hz - middle_hz)
        least_s = np.linalg.norm(ripples @ lever) / (np.pi * lever @ frequency_hz + 1e-300)
        nudge_s = 0.005 / middle_hz
        step = 0.1 / (ripples.max() + 1e-300)
        changes = np.r_[step * ripples, 1j * step * ripples[: len(ripples) * self.needs_waveforms]]
        factors = np.exp(np.r_[changes, [0 * frequency_hz, nudge_s * loss_exponent(frequency_hz, middle_hz)]])
        spectrum = None if upper.spectrum is None else upper.spectrum * factors
        lower = Wavelets(frequency_hz, upper.amplitude * np.abs(factors), None, spectrum)
        with np.errstate(all="ignore"):
            *readings, plain, nudged = self.closed_form(WaveletPair(upper, lower, pair.band, pair.weight))
            ratio = (
                np.linalg.norm(np.array(readings) - plain) / step * nudge_s / np.abs(nudged - plain) / least_s
            )
        return float(np.clip(np.nan_to_num(ratio, nan=MOST_SCATTER), LEAST_SCATTER, MOST_SCATTER))


def spectrum_attenuator(upper: Wavelets) -> Attenuator:
    """Multiplies the spectra by `exp(−π f t*)`, with the causal phase where they have a phase."""
    amplitude = upper.amplitude
    loss = (-np.pi * upper.frequency_hz).astype(amplitude.dtype)

    def attenuate(t_star_s: Floats) -> Wavelets:
        gain = np.exp(t_star_s[..., None].astype(amplitude.dtype) * loss)
        noise = None if upper.noise is None else upper.noise * gain
        if upper.spectrum is None:
            return Wavelets(upper.frequency_hz, amplitude * gain, noise)
        response = constant_q_response(upper.frequency_hz, t_star_s, float(upper.frequency_hz.mean()))
        return Wavelets(upper.frequency_hz, amplitude * gain, noise, upper.spectrum * response)

    return attenuate
