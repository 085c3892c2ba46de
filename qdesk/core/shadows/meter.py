"""Reduces traces to a few numbers for each cell: a bin of neighbouring traces in one window."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Complexes, Floats, Ints, evenly_spread, is_live
from qdesk.core.contrast.relative import (
    FIRST_BIN,
    LEAST_BINS,
    effective_frequency_hz,
    frequency_weights,
)
from qdesk.core.contrast.spectra import live_span
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import TraceGrid
from qdesk.core.messages import Flag
from qdesk.core.shadows.structure import level_gaps, times_matrix
from qdesk.core.spectra.windows import taper

USUAL_WINDOW_S = 0.192
USUAL_CENTROID_HZ = 12.0, 70.0
PERIODS_PER_WINDOW = 6
HOPS_PER_WINDOW = 3
LEAST_HOP_SAMPLES = 4
LEAST_WINDOWS = 10
MOST_FREQUENCIES = 28
PILOT_RUNS, PILOT_RUN_TRACES = 96, 5
PILOT_SMOOTHING_HOPS = 3.0
LEAST_COHERENCE = 0.3
"""Below this, neighbours share too little for their differences to be called noise."""
MOST_NOISE = 2.0
"""Times the usual noise. What neighbours fail to share beyond that is geology, such as a fault."""
LEAST_SIGNAL_SHARE = 0.05
SMOOTHING_BINS = 1.0
TUNING_VARIANCE = 0.25
"""More than one spectrum's, as neighbouring cells share their tuning while their noise averages out."""

SLOPE, DIMMING, COHERENCE, COLUMN_DIP, ROW_DIP = range(5)
"""A cell's values. The first two are t* in seconds: from the slope of the spectrum, and from its level."""

_unset = partial(np.empty, 0)


@dataclass(frozen=True, eq=False)
class Spectra:
    """Of each cell: rows × columns × windows (× frequencies). NaN where no two neighbours are live."""

    power: Floats
    coherent: Floats
    """The power that neighbours share along their dip."""
    dip_s: Floats
    """For each trace along a row."""


@dataclass(frozen=True, eq=False)
class Meter:
    """The windows, and for each the weights that turn a log spectrum into t*."""

    dt_s: float
    start_s: float
    hop: int
    """Samples from one window to the next."""
    count: int
    scale: float
    """Brings the amplitudes near 1."""
    frequency_count: int
    usual_power: Floats = field(default_factory=_unset)
    """Windows × frequencies, as are the next three."""
    usual_noise: Floats = field(default_factory=_unset)
    weights: Floats = field(default_factory=_unset)
    lever_hz: Floats = field(default_factory=_unset)

    @property
    def hop_s(self) -> float:
        return self.hop * self.dt_s

    @property
    def window_s(self) -> float:
        return HOPS_PER_WINDOW * self.hop_s

    @property
    def centres_s(self) -> Floats:
        return self.start_s + self.window_s / 2 + self.hop_s * np.arange(self.count)

    @property
    def frequency_hz(self) -> Floats:
        return (np.arange(self.frequency_count) / self.window_s).astype(np.float32)

    @property
    def band_hz(self) -> tuple[float, float]:
        """Where the frequencies have a tenth of the greatest weight, or more."""
        weight = self.weights.sum(axis=0)
        low, high = self.frequency_hz[weight >= 0.1 * weight.max()][[0, -1]]
        return float(round(low)), float(round(high))

    def cells(self, traces: Floats, size: tuple[int, int]) -> Floats:
        """Values × rows × columns × windows, for bins of `size` traces.

        The traces are rows × columns × samples, with a column beyond the last bin, and in a cube a row.
        """
        with np.errstate(all="ignore"):  # Empty cells come out as NaN.
            transformed, live = self._transform(traces)
            rows = len(traces) // size[0] * size[0] if len(traces) > 1 else 1
            spectra = self._binned(transformed[:rows], live[:rows], size)
            values = np.zeros((ROW_DIP + 1, *spectra.dip_s.shape), np.float32)
            log_ratio = np.log(self.signal(spectra) + np.float32(1e-12))
            values[[SLOPE, DIMMING]] = np.einsum("rckf,vkf->vrck", log_ratio, self.functionals)
            values[COHERENCE] = _dot(spectra.coherent, self.weights) / _dot(spectra.power, self.weights)
            values[COLUMN_DIP] = spectra.dip_s * size[1]
            if len(traces) > 1:
                ahead = transformed[:-1, : -1 : size[1]].conj() * transformed[1:, : -1 : size[1]]
                values[ROW_DIP] = self._dip_s(_bin_sums(ahead, (size[0], 1))) * size[0]
        return np.where(np.isfinite(values), values, np.nan)

    def spectra(self, traces: Floats, size: tuple[int, int]) -> Spectra:
        """As `cells`, but with no row beyond the last bin."""
        with np.errstate(all="ignore"):
            return self._binned(*self._transform(traces), size)

    def signal(self, spectra: Spectra) -> Floats:
        """As a share of the usual power. Smoothing keeps notches and noise from ruling its logarithm."""
        power, coherent = (
            times_matrix(each / self.usual_power, self._smoother)
            for each in (spectra.power, spectra.coherent)
        )
        noise = np.minimum(power - coherent, MOST_NOISE * self.usual_noise / self.usual_power)
        return np.maximum(power - noise, LEAST_SIGNAL_SHARE * power)

    def _transform(self, traces: Floats) -> tuple[Complexes, Bools]:
        length = HOPS_PER_WINDOW * self.hop
        pieces = np.lib.stride_tricks.sliding_window_view(traces, length, axis=-1)[..., :: self.hop, :]
        transformed = (pieces.reshape(-1, length) @ self._fourier).view(np.complex64)
        top, base = (edge[..., None] for edge in live_span(traces))
        first = self.hop * np.arange(self.count)
        live = (first + self.hop // 2 >= top) & (first + length - self.hop // 2 <= base)
        transformed = transformed.reshape(*live.shape, -1)
        if not live.all():
            transformed[~live] = 0
        return transformed, live

    def _binned(self, transformed: Complexes, live: Bools, size: tuple[int, int]) -> Spectra:
        pairs, own = (
            _bin_sums(each.astype(np.float32), size)[..., None]
            for each in (live[:, :-1] & live[:, 1:], live[:, :-1])
        )
        parts = _in_bins(transformed.view(np.float32)[:, :-1], size)
        squares = np.einsum("aibjkf,aibjkf->abkf", parts, parts)
        power = (squares[..., ::2] + squares[..., 1::2]) / np.where(pairs > 0, own, np.float32(np.nan))
        cross = _bin_sums(transformed[:, :-1].conj() * transformed[:, 1:], size)
        dip_s = self._dip_s(cross)
        turn = np.float32(2 * np.pi) * dip_s[..., None] * self.frequency_hz
        coherent = cross.real * np.cos(turn) - cross.imag * np.sin(turn)
        return Spectra(power, coherent / pairs, dip_s)

    def _dip_s(self, cross: Complexes) -> Floats:
        frequency_hz = self.frequency_hz
        moments = (
            np.c_[np.ones_like(frequency_hz), frequency_hz]
            * (np.arange(len(frequency_hz)) >= FIRST_BIN)[:, None]
        )
        total, turned = np.moveaxis(times_matrix(cross, moments), -1, 0)
        mean_hz = np.maximum(np.abs(turned / total), frequency_hz[FIRST_BIN])
        return -np.angle(total) / (np.float32(2 * np.pi) * mean_hz)

    @cached_property
    def _fourier(self) -> Floats:
        """A matrix product beats the FFT here, as the windows are short and few frequencies matter."""
        position = np.arange(HOPS_PER_WINDOW * self.hop) / (HOPS_PER_WINDOW * self.hop)
        waves = np.exp(-2j * np.pi * np.outer(position, np.arange(self.frequency_count)))
        return (self.scale * taper(position)[:, None] * waves).astype(np.complex64).view(np.float32)

    @cached_property
    def _smoother(self) -> Floats:
        kernel = np.exp(-0.5 * (level_gaps(self.frequency_count) / SMOOTHING_BINS) ** 2)
        kernel = np.where(kernel > 0.05, kernel, 0)
        kernel[:FIRST_BIN, FIRST_BIN:] = 0
        return (kernel / kernel.sum(axis=0)).astype(np.float32)

    @property
    def smoothed_hz(self) -> Floats:
        """The frequency at which loss acts on each value of `signal`."""
        return self.lever_hz @ self._smoother

    @cached_property
    def functionals(self) -> Floats:
        """SLOPE and DIMMING × windows × frequencies: what turns the logarithm of `signal` into t*."""
        enough = np.count_nonzero(self.weights, axis=1)[:, None] >= LEAST_BINS
        weights = self.weights / np.where(enough, self.weights.sum(axis=1, keepdims=True), np.nan)
        lever_hz = self.smoothed_hz
        mean_hz = (weights * lever_hz).sum(axis=1, keepdims=True)
        lever_hz = lever_hz - mean_hz
        slope = weights * lever_hz / (weights * lever_hz**2).sum(axis=1, keepdims=True)
        return (np.stack([slope, weights / mean_hz]) / (-2 * np.pi)).astype(np.float32)


def read_cells(seismic: Seismic, traces: Ints) -> Floats:
    """The traces of an array of numbers, with zeros for −1."""
    held = traces >= 0
    if held.all():
        return seismic.read(traces.ravel()).reshape(*traces.shape, -1)
    samples = np.zeros((*traces.shape, seismic.axis.count), np.float32)
    if held.any():
        samples[held] = seismic.read(traces[held])
    return samples


def make_meter(seismic: Seismic, grid: TraceGrid, window_s: float | None) -> Meter:
    """Choose the window, and weigh each frequency by its signal-to-noise, from traces all over the survey."""
    some = evenly_spread(seismic.trace_count, PILOT_RUNS)
    runs = read_cells(
        seismic, grid.trace_at(grid.row[some, None], grid.column[some, None] + np.arange(PILOT_RUN_TRACES))
    )
    firsts = runs[is_live(runs[:, 0]) & is_live(runs[:, 1]), 0]
    if len(firsts) == 0:
        raise InputError("Shadows need live traces that lie side by side, and this survey has none.")
    peaks = np.abs(firsts).max(axis=1, keepdims=True)
    hop = _hop(firsts / peaks, seismic.dt_s, window_s)
    count = seismic.axis.count // hop - HOPS_PER_WINDOW + 1
    frequencies = min(HOPS_PER_WINDOW * hop // 2, MOST_FREQUENCIES)
    meter = Meter(seismic.dt_s, seismic.start_s, hop, count, 1 / float(np.median(peaks)), frequencies)
    spectra = meter.spectra(runs, (1, PILOT_RUN_TRACES - 1))
    with np.errstate(all="ignore"):
        power = np.exp(_smooth_mean(np.log(spectra.power[:, 0])))
        coherence = np.clip(_smooth_mean((spectra.coherent / spectra.power)[:, 0]), 0, 1)
    if np.quantile(coherence[:, FIRST_BIN:].max(axis=1), 0.75) < LEAST_COHERENCE:
        coherence[:] = 1
    noise = power * (1 - coherence)
    weights = frequency_weights(power - noise, noise, TUNING_VARIANCE)
    kept = max(
        int(np.flatnonzero(weights.max(axis=0) >= 0.05 * weights.max())[-1]) + 1, FIRST_BIN + LEAST_BINS
    )
    lever_hz = effective_frequency_hz(power, meter.frequency_hz)
    power, noise, weights, lever_hz = (
        each[:, :kept].astype(np.float32) for each in (power, noise, weights, lever_hz)
    )
    return replace(
        meter,
        frequency_count=power.shape[1],
        usual_power=power,
        usual_noise=noise,
        weights=weights,
        lever_hz=lever_hz,
    )


def _hop(traces: Floats, dt_s: float, window_s: float | None) -> int:
    longest = traces.shape[1] // (LEAST_WINDOWS + HOPS_PER_WINDOW - 1)
    if window_s is not None:
        hop = round(window_s / dt_s / HOPS_PER_WINDOW)
        if LEAST_HOP_SAMPLES <= hop <= longest:
            return hop
        if longest >= LEAST_HOP_SAMPLES:
            low_ms, high_ms = (1e3 * dt_s * HOPS_PER_WINDOW * each for each in (LEAST_HOP_SAMPLES, longest))
            raise InputError("The window", Flag("--window"), f" must be {low_ms:g} to {high_ms:g} ms here.")
    power = (np.abs(scipy.fft.rfft(traces)) ** 2).sum(axis=0)[1:]
    centroid_hz = (
        np.average(np.fft.rfftfreq(traces.shape[1], dt_s)[1:], weights=power + 1e-30) if len(power) else 1
    )
    usual = USUAL_CENTROID_HZ[0] <= centroid_hz <= USUAL_CENTROID_HZ[1]
    wanted_s = USUAL_WINDOW_S if usual else PERIODS_PER_WINDOW / centroid_hz
    hop = max(round(wanted_s / dt_s / HOPS_PER_WINDOW), LEAST_HOP_SAMPLES)
    if longest < max(hop / 2, LEAST_HOP_SAMPLES):
        needed_ms = 1e3 * dt_s * max(-(-hop // 2), LEAST_HOP_SAMPLES) * (LEAST_WINDOWS + HOPS_PER_WINDOW - 1)
        raise InputError(
            f"The traces are {1e3 * dt_s * traces.shape[1]:g} ms long. A shadow is told from tuning by "
            f"persisting downwards, which takes {needed_ms:g} ms or more at these frequencies."
        )
    return min(hop, longest)


def _smooth_mean(values: Floats) -> Floats:
    """Over the first axis, and then smoothed over windows, so that it holds no one bed's tuning."""
    known = np.isfinite(values)
    total, count = (
        scipy.ndimage.gaussian_filter1d(each.sum(axis=0, dtype=float), PILOT_SMOOTHING_HOPS, axis=0)
        for each in (np.where(known, values, 0), known)
    )
    return total / np.maximum(count, 1e-9)


def _bin_sums(values: Floats, size: tuple[int, int]) -> Floats:
    return _in_bins(values, size).sum(axis=(1, 3))


def _in_bins(values: Floats, size: tuple[int, int]) -> Floats:
    rows, columns, *rest = values.shape
    return values.reshape(rows // size[0], size[0], columns // size[1], size[1], *rest)


def _dot(values: Floats, weights: Floats) -> Floats:
    return np.einsum("...f,...f->...", values, weights.astype(values.dtype))
