"""The mean spectrum of a rectangle on a section, and Q between two of them, quickly enough for a drag."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.estimators.advice import joined
from qdesk.core.estimators.comparison import Comparison, compare
from qdesk.core.estimators.estimator import Estimator
from qdesk.core.estimators.spectral_ratio import SpectralRatio
from qdesk.core.spectra.band import automatic_band, signal_to_noise
from qdesk.core.spectra.wavelets import Wavelets
from qdesk.core.spectra.windows import cut, taper
from qdesk.core.stack.flags import WORDS, Doubt
from qdesk.core.stack.noise import lateral_noise, noise_floor, without_bursts
from qdesk.core.stack.plan import runs_along
from qdesk.core.stack.tuning import margin_of, slope_errors
from qdesk.core.stack.windows import ripple_smoother

RUNS = 8
RUN_LENGTH = 8
FEWEST_SAMPLES = 8
FLANK = 0.25
MOST_FREQUENCIES = 48
"""For the error estimate, whose cost grows as their cube."""
_DEFAULT_ESTIMATOR = SpectralRatio()


@dataclass(frozen=True, eq=False)
class Rectangle:
    """Traces, in the order in which they lie on the section, and a range of time."""

    traces: Ints
    top_s: float
    base_s: float


@dataclass(frozen=True, eq=False)
class MeanSpectrum:
    frequency_hz: Floats
    power: Floats
    """Of signal and noise."""
    noise: Floats
    count: int
    time_s: float
    """When the measured energy arrives."""
    shape: Floats
    """The taper."""
    coherent: bool
    """Whether neighbouring traces share a signal; true if they are too few to tell."""
    cut_off: bool
    """Whether most of the energy lies in the taper's flanks."""

    def signal(self) -> Wavelets:
        """The amplitude less its noise, with the noise that this leaves after averaging."""
        left = self.noise * np.clip(1.5 / np.sqrt(self.count), 0.2, 1)
        return Wavelets(
            self.frequency_hz, np.sqrt(np.maximum(self.power - self.noise, left / 4)), np.sqrt(left)
        )


def compare_rectangles(
    seismic: Seismic,
    first: Rectangle,
    second: Rectangle,
    estimator: Estimator = _DEFAULT_ESTIMATOR,
    band_hz: tuple[float, float] | None = None,
    corrected: bool = True,
) -> Comparison:
    """Q between two rectangles, in either order, from at most 64 traces of each.

    The interval comes from the ripples that remain in the ratio of the mean spectra, so traces that share
    their reflectivity count once however many they are.
    """
    dt_s = seismic.dt_s
    rectangles = sorted((first, second), key=lambda each: each.top_s + each.base_s)
    spans = [_span(seismic, each) for each in rectangles]
    counts = [count for _, count in spans]
    size = 2 * scipy.fft.next_fast_len(max(*counts, 32), real=True)
    upper, lower = (
        mean_spectrum(seismic.read(_sampled(each.traces)), seismic.start_s, dt_s, *span, size)
        for each, span in zip(rectangles, spans, strict=True)
    )
    delta_t_s, resolution_hz = lower.time_s - upper.time_s, 1.3 / (min(counts) * dt_s)
    if delta_t_s < 2 * dt_s:
        raise InputError("The two windows hold the same reflections. Move them apart.")
    signals = upper.signal(), lower.signal()
    given = (*signals, delta_t_s, resolution_hz, estimator, band_hz or _steady_band(signals, resolution_hz))
    found = compare(*given, corrected=corrected)
    margin, tuned = _tuning_margin(found, min(upper.shape, lower.shape, key=len), dt_s)
    if (short := margin**2 - (found.inv_q_high - found.inv_q) ** 2) > 0:
        found = compare(*given, corrected=corrected, other_sd_s=np.sqrt(short) * delta_t_s / 1.96)
    shared_s = rectangles[0].base_s - rectangles[1].top_s
    doubts = {
        WORDS[Doubt.TUNING]: tuned,
        WORDS[Doubt.INCOHERENT]: not (upper.coherent and lower.coherent),
        "a window's edge cuts a strong reflection": upper.cut_off or lower.cut_off,
        "the windows overlap": shared_s > FLANK * min(counts) * dt_s,
    }
    flag = joined(found.flag, *(words for words, holds in doubts.items() if holds))
    return dataclasses.replace(
        found, upper_noise=np.sqrt(upper.noise), lower_noise=np.sqrt(lower.noise), flag=flag
    )


def mean_spectrum(
    traces: Floats, start_s: float, dt_s: float, first: int, count: int, size: int
) -> MeanSpectrum:
    """Of `count` samples from sample `first` of adjacent traces, padded to `size`."""
    shape = taper((np.arange(count) + 0.5) / count, FLANK, FLANK)
    samples = without_bursts(cut(traces, np.full(len(traces), first), count).astype(float))
    samples = samples[is_live(samples)]
    if len(samples) == 0:
        raise InputError("A window holds only dead or muted traces. Move it onto live data.")
    windows = (samples - (samples @ shape / shape.sum())[:, None]) * shape / np.linalg.norm(shape)
    spectra = scipy.fft.rfft(windows, size)
    power = np.mean(spectra.real**2 + spectra.imag**2, axis=0)
    lateral = lateral_noise(spectra[None])
    noise = noise_floor(power) if lateral is None else lateral
    noise_share = min(noise.sum() / max(power.sum(), 1e-300), 0.9)
    energy = np.mean(windows**2, axis=0) + 1e-300
    energy = np.maximum(energy - noise_share * energy.sum() * shape**2 / np.sum(shape**2), 1e-3 * energy)
    time_s = start_s + dt_s * (first + np.average(np.arange(count), weights=energy))
    cut_off = bool(energy[shape < 0.9].sum() > 0.5 * energy.sum())
    coherent = lateral is not None or len(samples) < 12
    return MeanSpectrum(
        scipy.fft.rfftfreq(size, dt_s), power, noise, len(samples), float(time_s), shape, coherent, cut_off
    )


def _steady_band(signals: tuple[Wavelets, Wavelets], resolution_hz: float) -> tuple[float, float] | None:
    """From spectra smoothed past their ripples: a band that ends at the first notch favours a flat ratio."""
    frequency_hz, ratios = signals[0].frequency_hz, []
    for each in signals:
        logs = np.log(each.amplitude + 1e-6 * each.amplitude.max() + 1e-300)
        smooth = np.exp(scipy.ndimage.gaussian_filter1d(logs, 1.2 * resolution_hz / frequency_hz[1]))
        ratios.append(signal_to_noise(smooth, each.noise))
    low_hz, high_hz = automatic_band(frequency_hz, np.minimum(*ratios))
    low_hz = np.maximum(low_hz, resolution_hz)
    return (float(low_hz), float(high_hz)) if high_hz - low_hz > 2 * resolution_hz else None


def _sampled(traces: Ints) -> Ints:
    return runs_along(np.asarray(traces), RUNS, RUN_LENGTH).ravel()


def _span(seismic: Seismic, rectangle: Rectangle) -> tuple[int, int]:
    """The first sample and the number of samples that lie on the traces."""
    ends = (np.array([rectangle.top_s, rectangle.base_s]) - seismic.start_s) / seismic.dt_s
    first, last = np.clip(np.rint(np.sort(ends)), 0, seismic.axis.count - 1).astype(int).tolist()
    if len(rectangle.traces) == 0 or last - first + 1 < FEWEST_SAMPLES:
        raise InputError(
            f"A window needs one trace and {1e3 * FEWEST_SAMPLES * seismic.dt_s:g} ms at least. "
            "Enlarge it, or move it onto the data."
        )
    return first, last - first + 1


def _tuning_margin(found: Comparison, shape: Floats, dt_s: float) -> tuple[float, bool]:
    """Half the 95% interval of 1/Q that the bends and ripples of the log ratio imply."""
    band = np.flatnonzero(np.isfinite(found.line))
    band = band[:: -(-len(band) // MOST_FREQUENCIES)]
    assert found.upper_noise is not None and found.lower_noise is not None
    variance = (
        0.5 * ((found.upper_noise / found.upper) ** 2 + (found.lower_noise / found.lower) ** 2)[None, band]
    )
    ripple = np.mean((found.log_ratio - found.line)[band] ** 2)
    frequency_hz = found.frequency_hz[band]
    smoother = ripple_smoother(shape[None], frequency_hz * dt_s)
    weight = 1 / (variance + ripple + 1e-3)
    errors = slope_errors(frequency_hz, found.log_ratio[None, band], weight, variance, smoother)[1]
    margin, tuned = margin_of(np.array([found.inv_q]), errors.scaled(1 / found.delta_t_s), ripple < 0.01)
    return float(margin[0]), bool(tuned[0])
