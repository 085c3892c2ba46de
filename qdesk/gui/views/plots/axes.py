"""Axes whose labels are plain numbers that do not collide."""

import html
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF, QPainter

from qdesk.gui.views.units import shown_label

_LEAST_GAP_PX = {"left": 22, "bottom": 44}
# From the most crowded: the labelled multiples of a power of ten, and their least distance in decades.
_MULTIPLES = (((1, 1.5, 2, 3, 4, 5, 7), 0.097), ((1, 2, 5), 0.3), ((1, 3), 0.47), ((1,), 1.0))
_MOST_DECADES = 300
_OVERHANG_PX = 30
_SMALLEST_FONT_PX = 8


def round_steps(least: float) -> list[float]:
    """The steps of 1, 2 and 5 times a power of ten, from the first that is no less than `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return [decade * factor for factor in (1, 2, 5, 10, 20, 50, 100) if decade * factor >= least]


class _TidyAxis(pg.AxisItem):
    """Keeps each label within the axis' length, and leaves out one that would touch its neighbour."""

    def __init__(self, orientation: str, **details: Any) -> None:
        super().__init__(orientation, **details)
        # pyqtgraph would drop the labels at the ends, and all of them on a short axis.
        self.shown_labels: list[str] = []
        self.setStyle(hideOverlappingLabels=_OVERHANG_PX, textFillLimits=[])
        # Smaller labels must not make one panel taller than its neighbours, whose depths it shares.
        self.setStyle(autoReduceTextSpace=orientation != "bottom")

    def name(self, label: str) -> None:
        """Give it its label, and count in the user's unit of length. Positions stay in metres."""
        text, factor = (label, 1.0) if isinstance(self, LogAxis) else shown_label(label)
        self.setLabel(html.escape(text) or None)
        self.setScale(factor)

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        specs = super().generateDrawSpecs(painter)
        if specs is None:
            return None
        level, kept = self.orientation in ("top", "bottom"), []
        metrics = QFontMetricsF(self.style["tickFont"] or QFont())
        length = self.size().width() if level else self.size().height()
        reached = -math.inf
        for place, flags, text in sorted(specs[2], key=lambda each: each[0].center().toTuple()[not level]):
            extent = metrics.horizontalAdvance(text) if level else 0.75 * metrics.height()
            centre = place.center().toTuple()[not level]
            shift = min(max(centre, extent / 2 - 2), length - extent / 2 + 2) - centre
            if centre + shift - extent / 2 >= reached + 2:
                kept.append((place.translated(shift * level, shift * (not level)), flags, text))
                reached = centre + shift + extent / 2
        self.shown_labels = [text for _, _, text in kept]
        return specs[0], specs[1], kept


class LinearAxis(_TidyAxis):
    def tickSpacing(self, one_end: float, other_end: float, size_px: float) -> list[tuple[float, float]]:
        low, high = sorted((one_end, other_end))
        span = high - low
        if not (1e-12 * abs(high) < span < math.inf and size_px > 0):
            return []
        steps = round_steps(span / 12.5)
        enough = [step for step in steps if math.floor(high / step) - math.ceil(low / step) >= 2]
        if self.orientation in ("left", "right"):
            roomy = (step for step in enough if step * size_px / span >= 1.1 * _LEAST_GAP_PX["left"])
            return [(next(roomy, enough[-1]), 0)]
        for step in enough:
            labels = self.tickStrings([step * round(end / step) for end in (low, high)], 1, step)
            widest_px, gap_px = (
                max(map(QFontMetricsF(QFont()).horizontalAdvance, labels)),
                step * size_px / span,
            )
            if gap_px >= max(widest_px + 8, _LEAST_GAP_PX["bottom"]):
                break
        self._shrink_labels(gap_px / (1.25 * widest_px + 2))
        return [(step, 0)]

    def _shrink_labels(self, share: float) -> None:
        """On a narrow panel three small labels tell more than two of the usual size."""
        font = QFont()
        font.setPixelSize(max(int(QFontInfo(QFont()).pixelSize() * share), _SMALLEST_FONT_PX))
        self.style["tickFont"] = font if share < 1 else None

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        values, spacing = [value * scale for value in values], spacing * scale
        if not 1e-5 <= spacing < 1e7:
            return [f"{value:.4g}" for value in values]
        places = max(math.ceil(-math.log10(spacing) - 1e-9), 0)
        return [f"{value:.{places}f}" if abs(value) > spacing / 2 else "0" for value in values]


class LogAxis(_TidyAxis):
    """Positions along it are logarithms to base ten."""

    def tickValues(self, one_end: float, other_end: float, size_px: float) -> list[tuple[float, list[float]]]:
        low, high = sorted(min(max(end, -_MOST_DECADES), _MOST_DECADES) for end in (one_end, other_end))
        if not high > low + 1e-9 or size_px <= 0:
            return []
        gap = _LEAST_GAP_PX[self.orientation] * (high - low) / size_px
        roomy = sum(distance < gap for _, distance in _MULTIPLES[:-1])
        for multiples, _ in _MULTIPLES[roomy::-1]:
            stride = max(min(math.ceil(gap), int((high - low) / 3)), 1)
            decades = range(math.floor(low), math.ceil(high) + 1, stride)
            every = (decade + math.log10(multiple) for decade in decades for multiple in multiples)
            if len(ticks := [tick for tick in every if low <= tick <= high]) >= 3:
                return [(1.0, ticks)]
        step = round_steps((10**high - 10**low) / 8)[0]
        counts = range(math.ceil(10**low / step), math.floor(10**high / step) + 1)
        return [(1.0, [math.log10(step * count) for count in counts])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{10**value:g}" for value in values]
