"""Turns the visible traces into screen pixels, at a cost that the file's size does not change."""

import math
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic

_PIXELS_PER_WIGGLE = 5
_WIGGLE_REACH = 1.5
# Up to this many traces a pixel are all read and averaged. Of more, two neighbours stand for the rest.
_MOST_AVERAGED = 4
_ROWS_AT_ONCE = 24
INK_SHADES = 4
"""Where wiggles lie over colours, a pixel's byte holds one of so many shades of ink, and its colour."""


@dataclass(frozen=True)
class Viewport:
    """What is visible, in columns and samples, and its size in pixels."""

    columns: tuple[float, float]
    samples: tuple[float, float]
    width_px: int
    height_px: int
    pen_px: float = 1.0
    """The width of a wiggle's line, which is more on a fine screen or on paper."""

    @property
    def pixels_per_column(self) -> float:
        return self.width_px / (self.columns[1] - self.columns[0])


class TraceCache:
    """Reads a section's columns, and keeps the last ones, so that a pan reads only what is new."""

    def __init__(self, seismic: Seismic, traces: Ints) -> None:
        self.seismic, self.traces = seismic, traces
        self._columns, self._averaged = range(0), 1
        self._block = np.empty((seismic.axis.count, 0), dtype=np.float32)

    def read(self, columns: range, averaged: int) -> Floats:
        """Samples × columns, each the mean of `averaged` traces from that column on."""
        old, stride = self._columns, columns.step
        if (columns, averaged) == (old, self._averaged):
            return self._block
        block = np.empty((len(self._block), len(columns)), dtype=np.float32)
        first = end = 0
        if (stride, averaged) == (old.step, self._averaged):
            shift = (old.start - columns.start) // stride
            first, end = (min(max(at, 0), len(columns)) for at in (shift, shift + len(old)))
            block[:, first:end] = self._block[:, first - shift : end - shift]
        for part in (slice(0, first), slice(end, None)):
            if len(columns[part]):
                block[:, part] = self._means(np.array(columns[part]), averaged).T
        self._columns, self._averaged, self._block = columns, averaged, block
        return block

    def _means(self, columns: Ints, averaged: int) -> Floats:
        traces = self.traces[np.minimum(columns[:, None] + np.arange(averaged), len(self.traces) - 1)]
        if (live := traces >= 0).all():
            block = self.seismic.read(traces.ravel())
        else:
            block = np.zeros((traces.size, len(self._block)), dtype=np.float32)
            if live.any():
                block[live.ravel()] = self.seismic.read(traces[live])
        if averaged == 1:
            return block
        weights = (live / np.maximum(live.sum(axis=1, keepdims=True), 1)).astype(np.float32)
        return np.einsum("ca,cas->cs", weights, block.reshape(*traces.shape, -1))


def visible_columns(view: Viewport, count: int, as_wiggles: bool) -> range:
    """The columns to draw. Their spacing is a power of two, so that most zooms reuse what was read."""
    least_px = _PIXELS_PER_WIGGLE * view.pen_px if as_wiggles else 1
    stride = 2 ** max(math.ceil(math.log2(least_px / view.pixels_per_column)), 0)
    first = max(math.floor(view.columns[0] / stride) - 1, 0) * stride
    return range(first, min(math.ceil(view.columns[1]) + 2 * stride, count), stride)


def traces_averaged(columns: range) -> int:
    return columns.step if columns.step <= _MOST_AVERAGED else 2


def visible_rows(view: Viewport, count: int) -> tuple[Floats, tuple[float, float]]:
    """The sample position of each row of pixels, and the edges of those rows."""
    top, bottom = max(view.samples[0], -0.5), min(view.samples[1], count - 0.5)
    rows = max(round(view.height_px * (bottom - top) / (view.samples[1] - view.samples[0])), 1)
    return top + (np.arange(rows) + 0.5) * (bottom - top) / rows, (top, bottom)


def averaged_rows(block: Floats, rows: Floats, gain: float) -> Floats:
    """Each row is the mean of the samples that it covers. If narrower than one, it interpolates."""
    width = max(rows[1] - rows[0], 1) if len(rows) > 1 else 1
    starts = np.clip(rows - width / 2, -0.5, len(block) - 0.5 - width)
    means = np.empty((len(rows), block.shape[1]), np.float32)
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        start = starts[first : first + _ROWS_AT_ONCE, None]
        low, high = max(int(start[0, 0] + 0.5), 0), min(math.ceil(start[-1, 0] + width + 0.5), len(block))
        shares = np.diff(np.clip(np.arange(low, high + 1) - 0.5 - start, 0, width)) * (gain / width)
        np.matmul(shares.astype(np.float32), block[low:high], out=means[first : first + _ROWS_AT_ONCE])
    return means


def density(
    amplitudes: Floats, columns: range, averaged: int, view: Viewport
) -> tuple[Floats, tuple[float, float]]:
    """Rows × columns of amplitude, interpolated sideways where traces are wide, and their edges."""
    left = columns[0] + (averaged - 1 - columns.step) / 2
    pixels_per_trace = view.pixels_per_column * columns.step
    if pixels_per_trace >= 3:
        parts = min(int(pixels_per_trace / 1.5), 32)
        amplitudes = _between(amplitudes, (np.arange(len(columns) * parts) + 0.5) / parts - 0.5)
    return amplitudes, (left, left + len(columns) * columns.step)


def to_bytes(amplitudes: Floats) -> Ints:
    """Spreads −1 to 1 over a colour table. It overwrites its argument."""
    amplitudes *= 127.5
    amplitudes += 128
    return np.clip(amplitudes, 0, 255, out=amplitudes).astype(np.uint8)


def under_ink(colours: Ints, edges: tuple[float, float], ink: Ints, view: Viewport) -> Ints:
    """One picture of both, which costs half as much to paint as two."""
    at = view.columns[0] + (np.arange(view.width_px) + 0.5) / view.pixels_per_column
    cells = np.clip((at - edges[0]) * colours.shape[1] / (edges[1] - edges[0]), 0, colours.shape[1] - 1)
    pixels = (colours // INK_SHADES).take(cells.astype(int), axis=1)
    pixels |= ink & (256 - 256 // INK_SHADES)
    return pixels


def wiggles(amplitudes: Floats, columns: range, view: Viewport, filled: bool) -> Ints:
    """How much ink covers each pixel. Each row of a trace is one run of ink, summed from its two ends."""
    base = ((np.array(columns) - view.columns[0]) * view.pixels_per_column).astype(np.float32)
    reach_px = np.float32(columns.step * view.pixels_per_column)
    swing = base + np.clip(amplitudes, -_WIGGLE_REACH, _WIGGLE_REACH) * reach_px
    following, half_pen = np.concatenate([swing[1:], swing[-1:]]), np.float32(view.pen_px / 2)
    start, end = np.minimum(swing, following) - half_pen, np.maximum(swing, following) + half_pen
    if filled:
        start = np.minimum(start, base - half_pen)
    ends = np.clip(np.stack([start, end]), 0, view.width_px)
    whole = ends.astype(np.int32)
    signs = np.array([255, -255], dtype=np.int16)[:, None, None]
    spill = ((ends - whole.astype(np.float32)) * signs).astype(np.int16)
    rows, width = len(amplitudes), view.width_px + 2
    cells = (whole + width * np.arange(rows, dtype=np.int32)[:, None]).ravel()
    changes = np.zeros(rows * width, dtype=np.int16)
    np.add.at(changes, cells, (signs - spill).ravel())
    np.add.at(changes, cells + 1, spill.ravel())
    ink = np.cumsum(changes.reshape(rows, width), axis=1, dtype=np.int16)[:, : view.width_px]
    return np.minimum(ink, 255).astype(np.uint8)


def _between(values: Floats, positions: Floats) -> Floats:
    """Linear interpolation at fractional columns."""
    last = values.shape[1] - 1
    positions = np.clip(positions, 0, last)
    below = positions.astype(int)
    lower, upper = values.take(below, 1), values.take(np.minimum(below + 1, last), 1)
    upper -= lower
    upper *= (positions - below).astype(np.float32)
    upper += lower
    return upper
