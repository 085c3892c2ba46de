"""Weighted and robust straight lines, many at once."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats

HUBER_LIMIT = 1.5
ROBUST_PASSES = 4


@dataclass(frozen=True, eq=False)
class Line:
    """NaN where fewer than two points have weight."""

    slope: Floats
    intercept: Floats
    slope_variance: Floats
    """If the weights are inverse variances and the points are independent."""

    def at(self, x: Floats) -> Floats:
        return self.intercept[..., None] + self.slope[..., None] * x


def fit_line(x: Floats, y: Floats, weight: Floats, robust: bool = False) -> Line:
    """Least squares along the last axis; `robust` down-weights outliers (Huber). `y` must be finite."""
    line = _least_squares(x, y, weight)
    for _ in range(ROBUST_PASSES if robust else 0):
        misfit = np.abs(y - line.at(x)) * np.sqrt(weight)
        points = np.maximum(np.count_nonzero(weight, axis=-1, keepdims=True), 1)
        limit = HUBER_LIMIT * np.sqrt(np.pi / 2) * misfit.sum(axis=-1, keepdims=True) / points + 1e-30
        line = _least_squares(x, y, weight * (limit / np.maximum(misfit, limit)))
    return line


def robust_scale(residual: Floats) -> float:
    """The standard deviation of Gaussian residuals about zero, from their median size."""
    return float(1.4826 * np.median(np.abs(residual)))


def _least_squares(x: Floats, y: Floats, weight: Floats) -> Line:
    total = np.where(np.count_nonzero(weight, axis=-1) > 1, weight.sum(axis=-1), np.nan)
    centre = (weight * x).sum(axis=-1) / total
    lever = weight * (x - centre[..., None])
    spread = (lever * (x - centre[..., None])).sum(axis=-1)
    spread = np.where(spread > 0, spread, np.nan)
    slope = np.asarray((lever * y).sum(axis=-1) / spread)
    return Line(slope, np.asarray((weight * y).sum(axis=-1) / total - slope * centre), 1 / spread)
