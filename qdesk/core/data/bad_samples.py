"""Samples that are not data. Traces are mended here as they are read, once for every method."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from qdesk.core.arrays import Bools, Floats, Ints, is_live
from qdesk.core.messages import Message, Override, Weight

PROBED_TRACES = 32
# Interpretation systems write 1e30 or the largest float for an undefined sample.
_UNDEFINED = 1e29
# No band-limited trace has a sample this many times the largest level that three of five in a row reach.
_SPIKE_RATIO = 10
_MOST_SPIKES, _LONGEST_GAP, _MOST_GAP_SAMPLES = 16, 4, 64
# Time breaks, upholes, timing lines and source signatures may well be one sample long.
_IMPULSIVE_CODES = (4, 5, 7, 8, 9, 10)
_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])


class Faults(NamedTuple):
    """What was wrong with one trace."""

    missing: int
    """Samples that were NaN, infinite or undefined."""
    spikes: int
    is_lost: bool


class Mender:
    """Fills spikes and short gaps, zeroes undefined ends, and zeroes a trace that is past repair.

    `probe` is a few traces from all over the data. It tells loud data from undefined samples, and a series
    of impulses from spikes.
    """

    @np.errstate(all="ignore")
    def __init__(self, probe: Floats, keep_spikes: bool = False) -> None:
        sizes = np.abs(probe[np.isfinite(probe) & (probe != 0)])
        is_loud = len(np.unique(sizes[sizes >= _UNDEFINED])) > max(0.05 * len(sizes), 8)
        self._ceiling = np.inf if is_loud else _UNDEFINED
        sound = np.where(np.abs(probe) < self._ceiling, probe, 0)
        spiky = sum(_spikes(trace).any() for trace in sound[self._suspects(sound)])
        self._keeps_spikes = keep_spikes or (spiky > 1 and spiky > is_live(sound).sum() / 2)
        self.found: dict[int, Faults] = {}
        """By trace, among those read so far."""

    @np.errstate(all="ignore")
    def mend(self, block: Floats, numbers: Ints, codes: Ints | None) -> None:
        """Mend, in place, the traces that have these numbers. `codes` are those of all the traces."""
        for row in self._suspects(block).tolist():
            trace = block[row]
            missing = ~(np.abs(trace) < self._ceiling)
            trace[missing] = 0
            keeps_spikes = self._keeps_spikes or (
                codes is not None and codes[numbers[row]] in _IMPULSIVE_CODES
            )
            spikes = np.zeros_like(missing) if keeps_spikes else _spikes(trace)
            if missing.any() or spikes.any():
                is_lost = not _fill(trace, missing | spikes)
                self.found[int(numbers[row])] = Faults(int(missing.sum()), int(spikes.sum()), is_lost)

    def warnings(self) -> tuple[str, ...]:
        found = self.found.copy()
        repaired = {trace: each for trace, each in found.items() if not each.is_lost}
        sentences = []
        if missing := {trace: each.missing for trace, each in repaired.items() if each.missing}:
            sentences.append(
                Message(
                    f"Repaired {counted(sum(missing.values()), 'NaN, infinite or undefined sample')} ",
                    f"in {_traces(missing)}. Gaps are filled from their neighbours, and ends with zeros.",
                    weight=Weight.NOTE,
                )
            )
        if spikes := {trace: each.spikes for trace, each in repaired.items() if each.spikes}:
            sentences.append(
                Message(
                    f"Repaired {counted(sum(spikes.values()), 'spike')} in {_traces(spikes)}. ",
                    "If such samples are data, give ",
                    Override("--spikes"),
                    " keep.",
                    weight=Weight.NOTE,
                )
            )
        if lost := {trace: each.missing for trace, each in found.items() if each.is_lost}:
            sentences.append(
                Message(
                    f"Left out {_traces(lost)} with too many bad samples to repair. ",
                    f"{sum(lost.values()):,} are NaN, infinite or undefined; such a trace reads as zeros.",
                )
            )
        return tuple(sentences)

    def _suspects(self, block: Floats) -> Ints:
        """The rows that need a close look, from two quick passes. `argmax` stops at a NaN."""
        if block.size == 0:
            return np.zeros(0, int)
        rows, top, bottom = np.arange(len(block)), block.argmax(axis=1), block.argmin(axis=1)
        place = np.where(block[rows, top] < -block[rows, bottom], bottom, top)
        peak = np.abs(block[rows, place])
        first = np.clip(place - 2, 0, max(block.shape[1] - 5, 0))
        around = np.minimum(first[:, None] + np.arange(5), block.shape[1] - 1)
        floor = peak[:, None] / _SPIKE_RATIO
        lone = np.flatnonzero((np.abs(block[rows[:, None], around]) >= floor).sum(axis=1) < 3)
        is_suspect = ~(peak < self._ceiling)
        is_suspect[lone] |= (np.abs(block[lone]) >= floor[lone]).sum(axis=1) <= _MOST_SPIKES
        return np.flatnonzero(is_suspect)


def clipped_samples(block: Floats) -> Ints:
    """For each trace, how many samples lie on a flat top or bottom; zero unless three do in a row."""
    counts = np.zeros(len(block), int)
    top, bottom = block.max(axis=1, keepdims=True), block.min(axis=1, keepdims=True)
    extreme = (block == top) | (block == bottom)
    for row in np.flatnonzero((extreme.sum(axis=1) > 3) & (bottom[:, 0] < 0) & (top[:, 0] > 0)):
        trace, steps = block[row], np.abs(np.diff(block[row].astype(float)))
        limits = trace[2:][extreme[row, 2:] & (steps[1:] == 0) & (steps[:-1] == 0)]
        on_limit = np.isin(trace, limits[np.abs(limits) >= 0.5 * np.abs(trace).max()])
        # Blocky models and coarse integers have flat tops too.
        is_fine = (
            top[row, 0] >= 50 * steps[steps > 0].min() and len(np.unique(trace)) > on_limit.sum() / 2 + 20
        )
        counts[row] = on_limit.sum() if is_fine else 0
    return counts


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _traces(found: dict[int, int]) -> str:
    first = min(found) + 1
    return (
        f"1 trace (number {first:,})" if len(found) == 1 else f"{len(found):,} traces (from number {first:,})"
    )


def _spikes(trace: Floats) -> Bools:
    sizes = np.abs(trace).astype(float)
    level = np.median(sliding_window_view(sizes, 5), axis=1).max() if len(trace) >= 32 else 0
    return sizes > (_SPIKE_RATIO * level or np.inf)


def _fill(trace: Floats, bad: Bools) -> bool:
    """Whether the trace could be repaired. Gaps take the values that make the fourth difference least."""
    good = np.flatnonzero(~bad)
    trace[bad] = 0
    if len(good) == 0:
        return False
    inner, gaps = trace[good[0] : good[-1] + 1], np.flatnonzero(bad[good[0] : good[-1] + 1])
    if len(gaps) == 0:
        return True
    if np.diff(good).max() > _LONGEST_GAP + 1 or len(gaps) > min(_MOST_GAP_SAMPLES, len(good) / 4):
        trace[:] = 0
        return False
    kernel = np.convolve(_FOURTH_DIFFERENCE, _FOURTH_DIFFERENCE)
    lags = np.abs(np.subtract.outer(gaps, gaps))
    coupling = np.append(kernel[4:], 0)[np.minimum(lags, 5)]
    projection = sliding_window_view(np.pad(inner.astype(float), 4, mode="edge"), 9)[gaps] @ kernel
    limit = np.abs(inner).max()
    inner[gaps] = np.clip(np.linalg.solve(coupling, -projection), -2.0 * float(limit), 2.0 * float(limit))
    return True
