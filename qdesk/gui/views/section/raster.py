"""Turns the visible traces into screen pixels, at a cost that the file's size does not change."""

import math
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.model.display import Display

_PIXELS_PER_WIGGLE = 5
_WIGGLE_REACH = 1.5
_CLIP_TRACES = 64


@dataclass(frozen=True)
class Viewport:
    """What is visible, in columns and samples, and its size on screen."""

    columns: tuple[float, float]
    samples: tuple[float, float]
    width_px: int
    height_px: int


class TraceCache:
    """Reads a section's columns, and keeps the last ones, so that a pan reads only what is new."""

    def __init__(self, seismic: Seismic, traces: Ints) -> None:
        self.seismic, self.traces = seismic, traces
        self._columns = np.empty(0, dtype=int)
        self._block = np.empty((0, seismic.axis.count), dtype=np.float32)
        self._peaks = np.empty(0, dtype=np.float32)

    def read(self, columns: Ints, normalise: bool = False) -> tuple[Floats, Floats]:
        """The traces of increasing `columns`, and the factor that normalises each (or ones)."""
        if not np.array_equal(columns, self._columns):
            self._fill(columns)
        factors = 1 / np.where(self._peaks > 0, self._peaks, 1) if normalise else np.ones_like(self._peaks)
        return self._block, factors

    def sample(self, column: int, sample: int) -> float:
        row = int(np.searchsorted(self._columns, column))
        if row < len(self._columns) and self._columns[row] == column:
            return float(self._block[row, sample])
        try:
            return float(self.seismic.read(self.traces[[column]])[0, sample])
        except InputError:  # The file has gone, which the picture reports.
            return math.nan

    def _fill(self, columns: Ints) -> None:
        kept = np.isin(columns, self._columns, assume_unique=True)
        rows = np.searchsorted(self._columns, columns[kept])
        block = np.zeros((len(columns), self._block.shape[1]), dtype=np.float32)
        peaks = np.zeros(len(columns), dtype=np.float32)
        block[kept], peaks[kept] = self._block[rows], self._peaks[rows]
        new = ~kept & (self.traces[columns] >= 0)
        if new.any():
            block[new] = fresh = self.seismic.read(self.traces[columns[new]])
            peaks[new] = np.maximum(fresh.max(axis=1), -fresh.min(axis=1))
        self._columns, self._block, self._peaks = columns, block, peaks


def clip_level(seismic: Seismic, display: Display) -> float:
    """The amplitude of the strongest colour before gain, from traces across the whole survey."""
    traces = evenly_spread(seismic.trace_count, _CLIP_TRACES)
    block, factors = TraceCache(seismic, traces).read(np.arange(len(traces)), display.normalise)
    sizes = np.abs(block[:, :: max(block.shape[1] // 2000, 1)]) * factors[:, None]
    live = sizes[sizes > 1e-4 * sizes.max()]
    return float(np.percentile(live, display.clip_percent)) if live.size else 1.0


def visible_columns(view: Viewport, count: int, style: str) -> tuple[Ints, int]:
    """The columns to draw, and their spacing: a power of two, so that a zoom reuses what was read."""
    most = view.width_px / (1 if style == "density" else _PIXELS_PER_WIGGLE)
    stride = 2 ** max(math.ceil(math.log2(max(view.columns[1] - view.columns[0], 1) / most)), 0)
    first = max(math.floor(view.columns[0] / stride) - 1, 0) * stride
    return np.arange(first, min(view.columns[1] + 2 * stride, count), stride).astype(int), stride


def visible_rows(view: Viewport, count: int) -> tuple[Floats, tuple[float, float]]:
    """The sample position of each row of pixels, and the edges of those rows."""
    top, bottom = max(view.samples[0], -0.5), min(view.samples[1], count - 0.5)
    rows = max(round(view.height_px * (bottom - top) / (view.samples[1] - view.samples[0])), 1)
    return top + (np.arange(rows) + 0.5) * (bottom - top) / rows, (top, bottom)


def resample(values: Floats, positions: Floats, axis: int) -> Floats:
    """Linear interpolation at fractional indices, or the nearest value where those are a sample apart."""
    last = values.shape[axis] - 1
    positions = np.clip(positions, 0, last)
    if len(positions) < 2 or positions[-1] - positions[0] > 0.9 * len(positions):
        return values.take(np.rint(positions).astype(int), axis)
    below = positions.astype(int)
    fraction = (positions - below).astype(np.float32)
    lower, upper = values.take(below, axis), values.take(np.minimum(below + 1, last), axis)
    upper -= lower
    upper *= fraction if axis == 1 else fraction[:, None]
    upper += lower
    return upper


def rasterise(
    amplitudes: Floats, columns: Ints, stride: int, view: Viewport, style: str
) -> tuple[Ints, tuple[float, float]]:
    """Pixels (rows × columns) and their edges, from columns × rows of amplitude with the clip at ±1."""
    if style != "density":
        return _wiggles(amplitudes, columns, stride, view, style == "variable area"), view.columns
    left, right = columns[0] - stride / 2, columns[-1] + stride / 2
    pixels_per_trace = view.width_px * stride / (view.columns[1] - view.columns[0])
    if pixels_per_trace >= 3:
        parts = min(int(pixels_per_trace / 1.5), 32)
        amplitudes = resample(amplitudes, (np.arange(len(columns) * parts) + 0.5) / parts - 0.5, axis=0)
    return to_bytes(amplitudes).T, (left, right)


def to_bytes(amplitudes: Floats) -> Ints:
    """Spreads −1 to 1 over a colour table. It overwrites its argument."""
    amplitudes *= 127.5
    amplitudes += 128
    return np.clip(amplitudes, 0, 255, out=amplitudes).astype(np.uint8)


def _wiggles(amplitudes: Floats, columns: Ints, stride: int, view: Viewport, filled: bool) -> Ints:
    """How much ink covers each pixel. Each row of a trace is one run of ink, summed from its two ends."""
    pixels_per_column = view.width_px / (view.columns[1] - view.columns[0])
    base = ((columns - view.columns[0]) * pixels_per_column).astype(np.float32)[:, None]
    swing = base + np.clip(amplitudes, -_WIGGLE_REACH, _WIGGLE_REACH) * np.float32(stride * pixels_per_column)
    following = np.concatenate([swing[:, 1:], swing[:, -1:]], axis=1)
    start, end = np.minimum(swing, following) - 0.5, np.maximum(swing, following) + 0.5
    if filled:
        start = np.minimum(start, base - 0.5)
    ends = np.clip(np.stack([start, end]), 0, view.width_px)
    whole = ends.astype(np.int32)
    signs = np.array([255, -255], dtype=np.float32)[:, None, None]
    spill = (ends - whole) * signs
    rows, width = amplitudes.shape[1], view.width_px + 2
    cells = (whole + width * np.arange(rows, dtype=np.int32)).ravel()
    changes = np.zeros(rows * width, dtype=np.int16)
    spill_ink = spill.astype(np.int16)
    np.add.at(changes, cells, (signs.astype(np.int16) - spill_ink).ravel())
    np.add.at(changes, cells + 1, spill_ink.ravel())
    ink = np.cumsum(changes.reshape(rows, width), axis=1, dtype=np.int16)[:, : view.width_px]
    return np.minimum(ink, 255).astype(np.uint8)
