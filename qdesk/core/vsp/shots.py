"""Which shots recorded each level, and the stacking of repeats."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints, is_live
from qdesk.core.spectra.windows import cut_aligned, refined_maximum
from qdesk.core.stored import stored


@stored("vsp-shots")
@dataclass(frozen=True, eq=False)
class Shots:
    """One value a level. Shots into one setting of the tool count as one; they are numbered as fired."""

    record: Ints
    """The first field record; zero where the headers hold none."""
    first: Ints
    last: Ints
    """Differs from `first` at a level that two settings of the tool share."""
    source_hz: Floats
    """The dominant frequency of the monitor; NaN without one."""

    @classmethod
    def of(cls, level: Ints, record: Ints, source_hz: Floats) -> tuple["Shots", Ints]:
        """From the values of each trace; also gives each trace's setting."""
        count = level.max() + 1
        records, shot = np.unique(record, return_inverse=True)
        ends = np.full((len(records), 2), count)
        np.minimum.at(ends, shot, np.c_[level, -level])
        _, fired, setting = np.unique(ends, axis=0, return_index=True, return_inverse=True)
        setting = np.argsort(np.argsort(fired))[setting.ravel()][shot]
        least = np.full((count, 3), np.iinfo(np.int64).max)
        np.minimum.at(least, level, np.c_[record, setting, -setting])
        mean_hz = np.bincount(level, source_hz) / np.bincount(level)
        return cls(least[:, 0], least[:, 1], -least[:, 2], mean_hz), setting

    @classmethod
    def single(cls, count: int) -> "Shots":
        return cls(np.ones(count, int), np.zeros(count, int), np.zeros(count, int), np.full(count, np.nan))

    def take(self, levels: Ints | Bools) -> "Shots":
        return Shots(*(column[levels] for column in vars(self).values()))

    @property
    def is_single(self) -> bool:
        """Whether all levels are known to have heard the same shots."""
        return bool(self.record.all() and not self.last.any())

    @property
    def is_monitored(self) -> bool:
        return bool(np.isfinite(self.source_hz).mean() > 0.5)


def tie_traces(samples: Floats, level: Ints, setting: Ints, shots: Shots) -> Floats:
    """Shared levels × 2 × samples: each as its first setting recorded it, and as its last did."""
    shared = np.flatnonzero(shots.first != shots.last)
    ties = np.zeros((len(shared), 2, samples.shape[1]), np.float32)
    for row, at in enumerate(shared):
        for side, which in enumerate((shots.first[at], shots.last[at])):
            repeats = samples[(level == at) & (setting == which)]
            ties[row, side] = stack_repeats(repeats, np.zeros(len(repeats), int), 1, 1)[0, 0]
    return ties


def stack_repeats(samples: Floats, slot: Ints, kinds: int, count: int) -> Floats:
    stacked = np.zeros((kinds * count, samples.shape[1]), np.float32)
    live = is_live(samples)
    stacked[slot[live]] = samples[live]
    for each in np.flatnonzero(np.bincount(slot[live]) > 1):
        stacked[each] = _aligned_stack(samples[live & (slot == each)])
    return stacked.reshape(kinds, count, -1)


def _aligned_stack(repeats: Floats) -> Floats:
    """Trigger jitter would act as a low-pass filter, and so as absorption: align before stacking."""
    count = repeats.shape[1]
    size = scipy.fft.next_fast_len(2 * count, real=True)
    spectra = scipy.fft.rfft(repeats, size)
    peakedness = np.abs(repeats).max(axis=1) / repeats.std(axis=1)
    best, reach = np.argmax(peakedness), max(4, count // 50)
    correlation = np.roll(scipy.fft.irfft(spectra * spectra[best].conj(), size), reach, axis=1)
    lag, height = refined_maximum(correlation[:, : 2 * reach + 1])
    aligned = cut_aligned(repeats, lag - reach, count)
    # Inverse-variance weights: a repeat that is mostly noise adds almost nothing.
    noise = np.median(np.abs(aligned), axis=1) + 1e-3 * np.abs(aligned).max(axis=1)
    return np.average(aligned, axis=0, weights=np.maximum(height, 1e-30) / noise**2)
