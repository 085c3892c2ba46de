"""Spectra of many short windows of each trace."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, Ints
from qdesk.core.spectra.windows import taper

WINDOW_S = 0.256
LEAST_SAMPLES = 8
LEAST_LIVE_SHARE = 0.9
"""Of a window's taper, in energy, that must lie on samples that are recorded and not muted."""


@dataclass(frozen=True)
class Windows:
    """Hann windows of one length, on traces whose first sample is at `start_s`."""

    dt_s: float
    length_s: float = WINDOW_S
    start_s: float = 0.0
    highest_hz: float = np.inf

    @property
    def samples(self) -> int:
        return max(2 * round(self.length_s / self.dt_s / 2), LEAST_SAMPLES)

    @property
    def frequency_hz(self) -> Floats:
        every_hz = np.fft.rfftfreq(self.samples, self.dt_s)
        return every_hz[every_hz <= self.highest_hz]

    def spectra(self, traces: Floats, centres_s: Floats) -> Complexes:
        """Traces × windows × frequencies. The centres are traces × windows, or one row for all traces.

        A window is NaN where its centre is, or where it lies in a mute, on a dead trace or off the record.
        Centres are rounded to a sample, and the phase is that of a window at the exact time.
        """
        count, (rows, length) = self.samples, traces.shape
        exact = (np.atleast_2d(centres_s) - self.start_s) / self.dt_s - count / 2
        exact = np.clip(np.nan_to_num(exact, nan=-count), -count, length)
        first = np.rint(exact).astype(np.intp)
        padded = np.zeros((rows, length + 2 * count), np.result_type(traces, np.float32))
        padded[:, count:-count] = traces
        sliding = np.lib.stride_tricks.sliding_window_view(padded, count, axis=1)
        pieces = sliding[np.arange(rows)[:, None], first + count]
        hann = taper(np.arange(count, dtype=padded.dtype) / count)
        pieces *= hann
        spectra = scipy.fft.rfft(pieces)[..., : len(self.frequency_hz)]
        turn = (2 * np.pi * self.dt_s * (exact - first)).astype(np.float32)[..., None]
        turn = turn * self.frequency_hz.astype(np.float32)
        spectra = spectra * (np.cos(turn) + 1j * np.sin(turn))
        spectra[_live_share(padded, first + count, hann) < LEAST_LIVE_SHARE] = np.nan
        return spectra

    def power(self, traces: Floats, centres_s: Floats) -> Floats:
        """The squared magnitude of `spectra`, in double precision, so that no scale overflows."""
        return np.square(np.abs(self.spectra(traces, centres_s)), dtype=float)


def live_span(traces: Floats) -> tuple[Ints, Ints]:
    """Each trace's first sample that is not muted, and the one after its last; both 0 if it is dead."""
    live = traces != 0
    after_last = live.shape[-1] - live[..., ::-1].argmax(axis=-1)
    return live.argmax(axis=-1), np.where(live.any(axis=-1), after_last, 0)


def _live_share(traces: Floats, first: Ints, window: Floats) -> Floats:
    """The share of each window's energy that lies between its trace's first and last live samples."""
    top, base = live_span(traces)
    energy = np.r_[0, np.cumsum(window**2)] / np.sum(window**2)
    before_top, before_base = (energy[np.clip(edge[:, None] - first, 0, len(window))] for edge in (top, base))
    return before_base - before_top
