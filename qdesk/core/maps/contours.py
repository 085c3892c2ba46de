"""Contours and outlines on a grid, in fractional indices. NaN separates one line from the next."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints

_ABOUT_LEVELS = 8
_MOST_CELLS = 200
_MOST_POINTS = 8000
_LEAST_POINTS = 8
_SMOOTHING_CELLS = (0, 1, 2, 4, 8)


@dataclass(frozen=True, eq=False)
class Contours:
    column: Floats
    row: Floats
    labels: list[tuple[float, float, float]]
    """Each level, and the column and row of the middle of its longest line."""


def contours(values: Floats, levels: tuple[float, float]) -> Contours | None:
    """At round values within a range. A rough map is smoothed until its lines can be read."""
    low, high = levels
    if min(values.shape) < 2 or not high - low > 1e-6 * abs(high):
        return None
    decade = 10.0 ** np.floor(np.log10((high - low) / _ABOUT_LEVELS))
    step = next(
        decade * each for each in (1, 2, 5, 10) if decade * each >= (high - low) / (1.5 * _ABOUT_LEVELS)
    )
    heights = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0
    coarse, strides = coarsened(values)
    for cells in _SMOOTHING_CELLS:
        found = [
            [each for each in lines if len(each) >= _LEAST_POINTS]
            for lines in _lines(_smoothed(coarse, cells), heights)
        ]
        count = sum(len(each) for lines in found for each in lines)
        if count <= min(_MOST_POINTS, max(0.4 * coarse.size, 300)):
            break
    labels = []
    for index, (height, lines) in enumerate(zip(heights, found, strict=True)):
        if lines:
            longest = max(lines, key=len)
            column, row = longest[int(len(longest) * (0.3 + 0.2 * (index % 3)))] * strides
            labels.append((float(height), float(column), float(row)))
    column, row = (_joined([each for lines in found for each in lines]) * strides).T
    return Contours(column, row, labels) if labels else None


def coarsened(values: Floats) -> tuple[Floats, Ints]:
    """Few enough cells to contour between two frames, and how many of the grid's each one spans."""
    strides = np.array([count // _MOST_CELLS + 1 for count in values.shape])
    return values[:: strides[0], :: strides[1]].astype(float), strides


def level_line(values: Floats, level: float) -> Floats:
    """The columns and rows of one contour."""
    return _joined(_lines(values, np.array([level]))[0] if min(values.shape) > 1 else []).T


def outline(live: Bools) -> tuple[Floats, Floats]:
    """The columns and rows of the lines around the live cells, less those around the smallest holes."""
    lines = sorted(_lines(np.pad(live, 1).astype(float), np.array([0.5]))[0], key=len, reverse=True)
    corners = []
    for line in lines[:20]:
        turns = np.r_[True, np.diff(line, 2, axis=0).any(axis=1), True]
        corners.append(line[turns] - 1)
    column, row = _joined(corners).T
    return column, row


def _lines(values: Floats, heights: Floats) -> list[list[Floats]]:
    import contourpy

    generator = contourpy.contour_generator(z=np.ma.masked_invalid(values.T), line_type="Separate")
    return generator.multi_lines(heights)  # type: ignore[return-value]


def _smoothed(values: Floats, cells: float) -> Floats:
    if not cells:
        return values
    known = np.isfinite(values)
    sums, weights = (
        scipy.ndimage.gaussian_filter(each, cells) for each in (np.where(known, values, 0), 1.0 * known)
    )
    return sums / np.where(known, weights, np.nan)


def _joined(lines: list[Floats]) -> Floats:
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for line in lines for part in (line, gap))])
