"""Time shift, NRMS and the change of t* between a base and an equalised monitor, on one tile."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, is_live
from qdesk.core.contrast.relative import Contrast, relative_t_star
from qdesk.core.contrast.spectra import Windows
from qdesk.core.repeats.equalising import Equalised
from qdesk.core.spectra.windows import cut, cut_aligned, refined_maximum, taper
from qdesk.core.stack.tiles import Tile

PIECE_S = 0.16
"""A longer window is cut into overlapping pieces of this length, so that its ends count too."""
MOST_PIECES = 16
GUIDE_S = 0.004
SHIFT_PENALTY = 0.15
"""What the largest shift loses of its correlation, so that a tie between cycles goes to the smaller."""


@dataclass(frozen=True)
class Comparer:
    """What holds for every tile. It pickles, so it can run anywhere."""

    monitor: Equalised
    average: int
    """The width in traces, odd, over which spectra are averaged."""
    is_line: bool
    reach_s: float
    above_s: float
    """The length of the window above."""
    band_hz: tuple[float, float] | None = None

    @property
    def neighbourhood(self) -> int:
        """The width that holds enough traces to judge the noise."""
        return max(self.average, 25 if self.is_line else 5)

    @property
    def shift_width(self) -> int:
        return 9 if self.is_line else 3

    @property
    def rim(self) -> int:
        return 2 * (self.neighbourhood // 2) + self.shift_width // 2 + 1


@dataclass(frozen=True, eq=False)
class Powers:
    """Base and monitor × cells × frequencies, averaged sideways. NaN where a cell has no live window."""

    total: Floats
    noise: Floats
    signal: Floats
    """Like the noise, it is that of the wider neighbourhood."""
    frequency_hz: Floats


class TilePair:
    """Both surveys on a tile whose first row of times is the top of the window above.

    Arrays have a value for each cell of the tile. Times are the base's.
    """

    def __init__(self, comparer: Comparer, tile: Tile) -> None:
        self.comparer, self.tile, self.axis = comparer, tile, comparer.monitor.axis
        traces = tile.traces.ravel()
        self.base, self.monitor = (
            each.read(np.maximum(traces, 0)) * (traces >= 0)[:, None]
            for each in (comparer.monitor.base, comparer.monitor)
        )
        for each in (self.base, self.monitor):
            each /= self._peak
        self.static_s, self.correlation_above = self.shift_s(tile.time_s[0], comparer.above_s)
        energy = [
            self._summed(each**2) for each in self._aligned(tile.time_s[0], comparer.above_s, self.static_s)
        ]
        self.gain = np.sqrt(energy[0] / np.where(energy[1] > 0, energy[1], np.nan))

    def shift_s(self, top_s: Floats, length_s: float) -> tuple[Floats, Floats]:
        """How much later the monitor is in a window, and its correlation with the base at that shift."""
        count, reach = round(length_s / self.axis.step), int(np.ceil(self.comparer.reach_s / self.axis.step))
        first, lags = np.rint(self._sample(top_s)).astype(int), np.arange(-reach - 1, reach + 2)
        shape = taper((np.arange(count) + 0.5) / count, 0.1, 0.1).astype(np.float32)
        own, other = cut(self.base, first, count), cut(self.monitor, first + lags[0], count + len(lags) - 1)
        size = scipy.fft.next_fast_len(other.shape[1], real=True)

        def slid(wide: Floats, narrow: Floats) -> Floats:
            product = scipy.fft.rfft(wide, size) * scipy.fft.rfft(narrow, size).conj()
            part = scipy.fft.irfft(product, size)[:, : len(lags)].astype(float)
            return self.tile.sum_around(part, self.comparer.shift_width)

        energy = self._summed(shape * own**2)[:, None] * slid(other**2, shape * (own != 0))
        energy = np.maximum(energy, 1e-3 * energy.max(axis=1, keepdims=True))
        match = slid(other, shape * own) / np.sqrt(np.where(energy > 0, energy, np.inf))
        # The wider neighbourhood helps to choose the cycle.
        around = scipy.ndimage.maximum_filter1d(match, 2 * round(GUIDE_S / self.axis.step) + 1)
        score = match + self.tile.mean_around(around, is_live(own), self.comparer.neighbourhood)
        best = np.argmax((score * (1 - SHIFT_PENALTY * (lags / lags[-1]) ** 2))[:, 1:-1], axis=1)
        best += np.argmax(cut(match, best, 3), axis=1) - 1
        at, peak = refined_maximum(cut(match, best, 3))
        live = own.any(axis=1) & other.any(axis=1)
        lag = np.clip(best + at + lags[0], -reach, reach)
        return np.where(live, lag * self.axis.step, np.nan), np.where(live, np.minimum(peak, 1), np.nan)

    def nrms(self, top_s: Floats, length_s: Floats | float, shift_s: Floats) -> Floats:
        """`2 RMS(m − b) / (RMS(m) + RMS(b))`: 0 for a perfect repeat, 1.41 for unrelated traces."""
        own, other = self._aligned(top_s, length_s, shift_s)
        other = other * self.gain[:, None]
        total = np.linalg.norm(own, axis=1) + np.linalg.norm(other, axis=1)
        return 2 * np.linalg.norm(other - own, axis=1) / np.where(total > 0, total, np.nan)

    def t_star_change(self, below: Powers) -> Contrast:
        """The monitor over the base below, divided by the same above: wavelets and beds both cancel."""
        above, frequency_hz = self._above, below.frequency_hz
        signal = np.maximum(above.total - above.noise, 0)
        floor = 0.25 * above.noise + 1e-7 * signal.max(axis=-1, keepdims=True) + 1e-300
        ratio = _resampled((signal + floor)[1] / (signal + floor)[0], above.frequency_hz, frequency_hz)
        totals, noises, signals = (
            (each[0] * ratio, each[1]) for each in (below.total, below.noise, below.signal)
        )
        # Weights that came from one survey would favour the frequencies that its noise happens to raise.
        middle_noise = np.sqrt(noises[0] * noises[1])
        middle = np.sqrt(signals[0] * signals[1]) + middle_noise
        base, monitor = (
            relative_t_star(total, middle, frequency_hz, noise, self.comparer.band_hz, middle_noise)
            for total, noise in zip(totals, noises, strict=True)
        )
        return Contrast(
            monitor.t_star_s - base.t_star_s,
            2 * (monitor.variance_s2 + base.variance_s2),
            monitor.log_gain - base.log_gain,
        )

    def powers(self, top_s: Floats, length_s: float, shift_s: Floats) -> Powers:
        axis, tile, piece_s = self.axis, self.tile, min(length_s, max(PIECE_S, 2 * length_s / MOST_PIECES))
        windows = Windows(axis.step, piece_s, axis.start)
        pieces = min(int(np.ceil(3 * (length_s / piece_s - 1))) + 1, MOST_PIECES)
        # Off the half sample, where the least shift would round the two surveys' windows apart.
        centres_s = (
            top_s[:, None] + 0.02 * axis.step + np.linspace(piece_s / 2, length_s - piece_s / 2, pieces)
        )
        spectra = np.array(
            [
                windows.spectra(self.base, centres_s),
                windows.spectra(self.monitor, centres_s + shift_s[:, None]),
            ]
        )
        usable = np.isfinite(spectra[..., 0]).all(axis=0)
        spectra[:, ~usable] = 0
        live = usable.any(axis=1)
        power = np.square(np.abs(spectra)).sum(axis=2, dtype=float)
        total = np.array([tile.mean_around(each, live, self.comparer.average) for each in power])
        noise, signal = np.swapaxes([self._noise_and_signal(each, live) for each in spectra], 0, 1)
        return Powers(np.where(live[:, None], total, np.nan), noise, signal, windows.frequency_hz)

    @cached_property
    def _above(self) -> Powers:
        return self.powers(self.tile.time_s[0], self.comparer.above_s, self.static_s)

    @cached_property
    def _peak(self) -> float:
        return float(np.abs(self.base).max()) or 1.0

    def _noise_and_signal(self, spectra: Floats, live: Floats) -> tuple[Floats, Floats]:
        """The power that a trace does not share with the next along its row, and that which it does."""
        shape, width = self.tile.traces.shape, self.comparer.neighbourhood
        following = np.roll(spectra, -1, axis=0)
        paired = live & np.roll(live, -1) & (np.arange(len(live)) % shape[1] < shape[1] - 1)
        power = (np.square(np.abs(spectra)) + np.square(np.abs(following))).sum(axis=1, dtype=float) / 2
        cross = (spectra * following.conj()).sum(axis=1, dtype=complex)
        shared = np.abs(self.tile.mean_around(cross, paired, width))
        return np.maximum(self.tile.mean_around(power, paired, width) - shared, 0), shared

    def _aligned(self, top_s: Floats, length_s: Floats | float, shift_s: Floats) -> tuple[Floats, Floats]:
        counts = np.nan_to_num(np.broadcast_to(length_s, top_s.shape) / self.axis.step)
        count, first = max(round(counts.max()), 1), np.rint(self._sample(top_s))
        moved = first + np.nan_to_num(shift_s) / self.axis.step
        own = cut(self.base, first.astype(int), count)
        inside = (np.arange(count) < counts[:, None]) & np.isfinite(shift_s)[:, None] & (own != 0)
        inside &= cut(self.monitor, np.rint(moved).astype(int), count) != 0
        return own * inside, cut_aligned(self.monitor, moved, count) * inside

    def _summed(self, values: Floats) -> Floats:
        return self.tile.sum_around(values.sum(axis=1, dtype=float), self.comparer.shift_width)

    def _sample(self, time_s: Floats) -> Floats:
        """A missing time lies far off the record."""
        return np.nan_to_num((time_s - self.axis.start) / self.axis.step, nan=4.0 * self.axis.count)


def _resampled(values: Floats, from_hz: Floats, to_hz: Floats) -> Floats:
    """Linearly in the logarithm, along the last axis."""
    at = np.interp(to_hz, from_hz, np.arange(len(from_hz)))
    left = np.minimum(at.astype(int), len(from_hz) - 2)
    return values[:, left] ** (1 - (at - left)) * values[:, left + 1] ** (at - left)
