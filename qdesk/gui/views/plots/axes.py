"""Axes whose labels are plain numbers that do not collide."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtGui import QFont, QFontMetricsF

_LEAST_GAP_PX = {"left": 22, "bottom": 44}
# From the most crowded: the labelled multiples of a power of ten, and their least distance in decades.
_MULTIPLES = (((1, 1.5, 2, 3, 4, 5, 7), 0.097), ((1, 2, 5), 0.3), ((1, 3), 0.47), ((1,), 1.0))
_MOST_DECADES = 300


def round_steps(least: float) -> list[float]:
    """The steps of 1, 2 and 5 times a power of ten, from the first that is no less than `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return [decade * factor for factor in (1, 2, 5, 10, 20, 50, 100) if decade * factor >= least]


class LinearAxis(pg.AxisItem):
    def tickSpacing(self, one_end: float, other_end: float, size_px: float) -> list[tuple[float, float]]:
        span = abs(other_end - one_end)
        if not (0 < span < math.inf and size_px > 0):
            return []
        if self.orientation != "bottom":
            return [(round_steps(span * min(max(1.1 * _LEAST_GAP_PX["left"] / size_px, 0.08), 0.5))[0], 0)]
        metrics = QFontMetricsF(QFont())
        for step in round_steps(span * min(max(_LEAST_GAP_PX["bottom"] / size_px, 0.08), 0.3)):
            labels = self.tickStrings([step * round(end / step) for end in (one_end, other_end)], 1, step)
            if max(map(metrics.horizontalAdvance, labels)) + 8 <= step * size_px / span:
                break
        return [(step, 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if not 1e-5 <= spacing < 1e7:
            return [f"{value:.4g}" for value in values]
        places = max(math.ceil(-math.log10(spacing) - 1e-9), 0)
        return [f"{value:.{places}f}" if abs(value) > spacing / 2 else "0" for value in values]


class LogAxis(pg.AxisItem):
    """Positions along it are logarithms to base ten."""

    def tickValues(self, one_end: float, other_end: float, size_px: float) -> list[tuple[float, list[float]]]:
        low, high = sorted(min(max(end, -_MOST_DECADES), _MOST_DECADES) for end in (one_end, other_end))
        if not high > low or size_px <= 0:
            return []
        if high - low < 0.5:
            even = super().tickValues(10**low, 10**high, size_px)[:1]
            return [(1.0, [math.log10(value) for value in values if value > 0]) for _, values in even]
        gap = _LEAST_GAP_PX[self.orientation] * (high - low) / size_px
        multiples = next((each for each, distance in _MULTIPLES if distance >= gap), (1,))
        decades = range(math.floor(low), math.ceil(high) + 1, math.ceil(gap))
        ticks = (decade + math.log10(multiple) for decade in decades for multiple in multiples)
        return [(1.0, [tick for tick in ticks if low <= tick <= high])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{10**value:g}" for value in values]
