"""The window at each horizon, chosen once for a survey, and the spectra seen through it."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Complexes, Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.horizons.snapping import cut_around, period_near
from qdesk.core.spectra.windows import cut, taper
from qdesk.core.stored import stored

QUIET = 0.01
"""Below this share of its peak energy, a reflection has died away."""
TRACES_IN_CACHE = 256
SHARE_OF_GAP = 0.55
"""How far towards the next horizon a window may reach."""


@stored("stack-window")
@dataclass(frozen=True)
class HorizonWindow:
    """Lengths are in samples."""

    period: float
    shift: float
    """From the horizon to the middle of its reflection: a minimum-phase wavelet comes after its onset."""
    above: int
    below: int
    isolated: bool
    """One reflection with quiet on both sides, rather than a packet of many."""
    taper_count: int = 1

    def _flank(self, reach: Floats, longest: int) -> Floats:
        """Half a taper, from the middle outwards, for each reach."""
        reach = reach[:, None] + 1.0
        flat = np.maximum((0.65 if self.isolated else 0.3) * reach, np.minimum(self.period, 0.75 * reach))
        return taper(0.5 + np.arange(longest + 1) / (2 * reach), 0.5, 0.5 - flat / (2 * reach))

    def reaches(self, gap_above: Floats, gap_below: Floats) -> tuple[Floats, Floats]:
        """How far the window reaches at each trace, given the gaps to the next windows (NaN for none)."""
        above, below = (
            np.maximum(np.fmin(most, SHARE_OF_GAP * gap), 1).astype(int)
            for most, gap in ((self.above, gap_above), (self.below, gap_below))
        )
        return (above, below) if self.isolated else (np.minimum(above, below),) * 2

    def tapers(self, above: Floats, below: Floats) -> Floats:
        """Tapers × traces × samples."""
        distinct, which = self.distinct_tapers(above, below)
        return distinct.take(which, axis=1)

    def distinct_tapers(self, above: Floats, below: Floats) -> tuple[Floats, Ints]:
        """Tapers × reaches × samples, and which reach each trace has.

        Further tapers are the first times polynomials, made orthogonal.
        """
        reaches, which = np.unique(above * (self.below + 1) + below, return_inverse=True)
        above, below = np.divmod(reaches, self.below + 1)
        first = np.hstack([self._flank(above, self.above)[:, :0:-1], self._flank(below, self.below)])
        lever = np.arange(-self.above, self.below + 1) / (self.above + self.below)
        family = np.linalg.qr(first[..., None] * lever[:, None] ** np.arange(self.taper_count))[0]
        family *= np.sqrt(np.sum(first**2, axis=1) / self.taper_count)[:, None, None]
        return np.moveaxis(family, -1, 0).astype(np.float32), which

    def samples(self, traces: Floats, centre: Floats) -> Floats:
        first = np.rint(np.nan_to_num(centre, nan=self.above)).astype(int) - self.above
        return cut(traces, first, self.above + self.below + 1)


def choose_window(
    traces: Floats,
    position: Floats,
    gaps: tuple[float, float],
    axis: SampleAxis,
    length: float | None,
    taper_count: int,
) -> HorizonWindow:
    """The window for a horizon, from runs of adjacent traces on which it lies at `position`.

    An isolated reflection gets a flat top that holds all of it, so that the taper biases nothing. Among many
    reflectors the window is as long as may be, since their tuning averages out only with length.
    `gaps` are the usual distances to the horizons above and below; `length` overrides the choice.
    """
    half_gap, dt_s = min(gaps) / 2, axis.step
    period = period_near(traces, position, dt_s, half_gap)
    half = int(np.ceil(6 * period))
    energy, noise = _coherent_energy(cut_around(traces, position, half), period)
    offset = np.arange(-half, half + 1)
    near = (offset >= -min(0.75 * period, half_gap)) & (offset <= min(2 * period, half_gap))
    peak = int(np.argmax(np.where(near, energy, -np.inf)))
    quiet = energy < QUIET * energy[peak] + 0.15 * noise
    # A longer window holds more of the tail, but also more noise.
    most = period * np.interp(np.log10(max(energy[peak], 1e-30) / noise), [1.3, 3.5], [1.7, 4.0])
    above, below = (
        _clear_reach(side, period, most, gap)
        for side, gap in ((quiet[peak::-1], gaps[0]), (quiet[peak:], gaps[1]))
    )
    isolated = bool(above and below)
    if not isolated:
        time_s = axis.start + dt_s * np.median(position)
        above = below = np.clip((0.15 + 0.025 * time_s) / dt_s, 1.5 * period, 14 * period)
    if length is not None:
        above = below = length / 2
    return HorizonWindow(
        period,
        float(offset[peak] * isolated),
        max(round(above), 2),
        max(round(below), 2),
        isolated,
        1 if isolated else taper_count,
    )


def fourier_matrix(count: int, cycles_per_sample: Floats) -> Floats:
    """Real, with cosines and sines interleaved: for a few frequencies a product is quicker than an FFT."""
    matrix = np.exp(-2j * np.pi * np.arange(count)[:, None] * cycles_per_sample)
    return matrix.astype(np.complex64).view(np.float32)


def spectra_of(windows: Floats, cycles_per_sample: Floats) -> Complexes:
    return (
        windows.astype(np.float32, copy=False) @ fourier_matrix(windows.shape[-1], cycles_per_sample)
    ).view(np.complex64)


def tapered_power(
    samples: Floats, tapers: Floats, which: Ints, cycles_per_sample: Floats
) -> tuple[Floats, Floats]:
    """The power spectrum of each trace, summed over its tapers, and the sample at its centre of energy.

    The tapers go into the Fourier matrix, so that the traces are never copied for each.
    """
    count, fourier = samples.shape[1], fourier_matrix(samples.shape[1], cycles_per_sample)
    power = np.empty((len(samples), len(cycles_per_sample)), np.float32)
    moments = np.empty((len(samples), 2), np.float32)
    powers_of_time = np.vander(np.arange(count, dtype=np.float32), 2, increasing=True)
    for reach, family in enumerate(np.moveaxis(tapers, 1, 0)):
        transform, sharing = family[..., None] * fourier, np.flatnonzero(which == reach)
        weights = np.sum(family**2, axis=0)[:, None] * powers_of_time
        for first in range(0, len(sharing), TRACES_IN_CACHE):
            rows = sharing[first : first + TRACES_IN_CACHE]
            block = samples[rows]
            squares = np.square(block @ transform).sum(axis=0)
            power[rows] = squares[:, 0::2] + squares[:, 1::2]
            moments[rows] = np.square(block, out=block) @ weights
    return power, moments[:, 1] / np.maximum(moments[:, 0], 1e-30)


def leakage(power: Floats, tapers: Floats, length: int) -> Floats:
    """What the tapers' side lobes add to a power spectrum that runs from zero to the Nyquist frequency."""
    apart = np.linspace(0, 0.5, len(power))
    response = np.sum(np.abs(spectra_of(tapers, apart)) ** 2, axis=0, dtype=float)
    lobes = np.where(apart * length > len(tapers) + 1, response, 0) / (2 * response.sum() - response[0])
    return scipy.ndimage.convolve1d(power.astype(float), np.r_[lobes[:0:-1], lobes], mode="mirror")


def ripple_smoother(shape: Floats, cycles_per_sample: Floats) -> Floats:
    """The root of the correlation between frequencies of a log spectrum seen through the tapers `shape`."""
    apart = np.abs(cycles_per_sample - cycles_per_sample[0])
    correlation = np.sum(np.abs(spectra_of(shape[:, None] * shape, apart)) ** 2, axis=(0, 1))
    correlation /= correlation[0]
    # Of two jointly Gaussian spectra, the logarithms have the dilogarithm of the powers' correlation.
    of_logs = scipy.special.spence(1 - np.minimum(correlation, 1).astype(float)) / (np.pi**2 / 6)
    values, vectors = np.linalg.eigh(scipy.linalg.toeplitz(of_logs))
    return (vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T).astype(np.float32)


def _coherent_energy(aligned: Floats, period: float) -> tuple[Floats, float]:
    """The energy that neighbours share, against time, and the level of what they do not."""
    aligned = aligned / np.maximum(
        np.sqrt(np.mean(aligned.astype(float) ** 2, axis=1, keepdims=True)), 1e-300
    )
    total = np.mean(aligned**2, axis=0)
    shared = np.mean(aligned[1:] * aligned[:-1], axis=0) if len(aligned) > 8 else total
    shared, total = (scipy.ndimage.gaussian_filter1d(each, period / 4) for each in (shared, total))
    return shared, max(float(np.median(total - shared)), 1e-6 * float(total.max()), 1e-30)


def _clear_reach(quiet: Bools, period: float, most: float, gap: float) -> float:
    """How far a window may reach to one side before the next reflection; 0 if it never falls quiet."""
    ends = np.flatnonzero(quiet[: int(3 * period) + 1])
    if len(ends) == 0:
        return most if gap < 3.5 * period else 0
    resumes = np.flatnonzero(~quiet[ends[0] :])
    clear = ends[0] + resumes[0] if len(resumes) else np.inf
    return min(max(most, 1.3 * ends[0]), clear + 0.5 * period)
