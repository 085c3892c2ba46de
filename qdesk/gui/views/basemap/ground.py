"""Where a survey's traces lie on a map: a cube by crossline and inline, a line by its coordinates."""

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.gui.views.plots.figure import Axis, Layer, Line, Panel

_MOST_CELLS = 1000
_MOST_POINTS = 1000


def has_map(geometry: Geometry) -> bool:
    if geometry.layout is Layout.CUBE:
        return geometry.inline is not None and geometry.crossline is not None
    return geometry.layout is Layout.LINE and geometry.x_m is not None and geometry.y_m is not None


class Ground:
    def __init__(self, geometry: Geometry) -> None:
        self.is_cube = geometry.layout is Layout.CUBE
        self._geometry = geometry
        x, y = (geometry.crossline, geometry.inline) if self.is_cube else (geometry.x_m, geometry.y_m)
        self.x, self.y = np.asarray(x), np.asarray(y)

    def trace_near(self, x: float, y: float) -> int:
        return int(np.argmin((self.x - x) ** 2 + (self.y - y) ** 2))

    def place(self, x_m: float, y_m: float) -> tuple[float, float] | None:
        """A point's place on the map; None on a cube whose coordinates do not span an area."""
        if not self.is_cube:
            return x_m, y_m
        if self._geometry.x_m is None or self._geometry.y_m is None:
            return None
        some = evenly_spread(len(self.x), 997)
        apart = np.c_[self._geometry.x_m[some] - x_m, self._geometry.y_m[some] - y_m, np.ones(len(some))]
        fit, _, rank, _ = np.linalg.lstsq(apart, np.c_[self.x[some], self.y[some]])
        return (float(fit[2, 0]), float(fit[2, 1])) if rank == 3 else None

    def gridded(self, values: Floats) -> tuple[Floats, Ints, Ints]:
        """For a cube: the mean value in each cell, NaN in holes, and the cells' crosslines and inlines."""
        (column, x), (row, y) = _cells(self.x), _cells(self.y)
        known = np.isfinite(values)
        cell, size = (column * len(y) + row)[known], len(x) * len(y)
        count = np.bincount(cell, minlength=size)
        mean = np.bincount(cell, values[known], size) / np.where(count, count, np.nan)
        return mean.reshape(len(x), len(y)), x, y

    def path(self, traces: Ints, colour: str, width: float) -> Line:
        traces = traces[traces >= 0]
        traces = np.r_[traces[:: len(traces) // _MOST_POINTS + 1], traces[-1:]]
        return Line(self.x[traces], self.y[traces], colour, width=width)

    def panel(self, layers: list[Layer]) -> Panel:
        if self.is_cube:
            return Panel(layers, Axis("Crossline"), Axis("Inline"))
        return Panel(layers, Axis("X (m)"), Axis("Y (m)"), equal_scales=True)


def _cells(numbers: Ints) -> tuple[Ints, Floats]:
    """Each line number's cell, and the evenly spaced centres of the cells."""
    offset = numbers.astype(np.int64) - numbers.min()
    spacing = max(int(np.gcd.reduce(offset)), 1)
    step = spacing * (int(offset.max()) // spacing // _MOST_CELLS + 1)
    return offset // step, numbers.min() + (step - spacing) / 2 + step * np.arange(offset.max() // step + 1)
