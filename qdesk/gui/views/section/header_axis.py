"""An axis that labels columns with a trace header."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.gui.views.plots.axes import LinearAxis, round_steps

_PIXELS_PER_LABEL = 75
_LEAST_TICKS = 3


class HeaderAxis(LinearAxis):
    def __init__(self) -> None:
        super().__init__("top")
        self._columns: Ints = np.empty(0, dtype=int)
        self._values: Floats = np.empty(0)
        self._rising = False

    def set_header(self, values: Floats | None) -> None:
        """One value a column, NaN in holes; None labels the coordinate itself."""
        known = np.flatnonzero(np.isfinite(values)) if values is not None else np.empty(0, dtype=int)
        self._columns, self._values = known, np.empty(0) if values is None else values[known]
        self._rising = len(known) > 1 and bool((np.diff(self._values) > 0).all())
        self.picture = None
        self.update()

    def labelled_ticks(self, low: float, high: float, size_px: float) -> list[tuple[float, str]]:
        """For a figure; none where the coordinate labels itself."""
        ticks = self._ticks(low, high, size_px) if len(self._columns) else []
        return list(zip(ticks, self.tickStrings(ticks, 1, 1), strict=True))

    def tickValues(self, low: float, high: float, size_px: float) -> list[tuple[float, list[float]]]:
        if not len(self._columns):
            return super().tickValues(low, high, size_px)
        return [(1, self._ticks(low, high, size_px))]

    def tickStrings(self, ticks: list[float], scale: float, spacing: float) -> list[str]:  # type: ignore[override]
        if not len(self._columns):
            return super().tickStrings(ticks, scale, spacing)
        return [f"{value:.0f}" for value in np.interp(ticks, self._columns, self._values)]

    def _ticks(self, low: float, high: float, size_px: float) -> list[float]:
        count = max(size_px / _PIXELS_PER_LABEL, 1)
        if not self._rising:
            return list(_round_values(max(low, 0), min(high, self._columns[-1]), count))
        first, last = np.interp([low, high], self._columns, self._values)
        return list(np.interp(_round_values(first, last, count), self._values, self._columns))


def _round_values(low: float, high: float, count: float) -> Floats:
    """About `count` round whole numbers in a range, and at least three if it holds so many."""
    usual = round_steps(max((high - low) / count, 1))[0]
    for step in reversed([each for each in round_steps(max(usual / 20, 1)) if each <= usual]):
        values = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
        if len(values) >= _LEAST_TICKS:
            break
    return values
