"""Where a survey's traces lie on a map: in X and Y or, for a cube with no coordinates, by its numbers."""

import dataclasses
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.data.table import describe_q
from qdesk.core.maps.bins import BinGrid
from qdesk.core.maps.contours import contours, outline
from qdesk.core.maps.map import Map
from qdesk.gui.views.plots.figure import Axis, Image, Layer, Line, Panel, Points, Text

_MOST_POINTS = 1000
_MARGIN = 0.06
# A line's values are drawn as a ribbon, on a grid of so many cells a side, and so many cells wide.
_RIBBON_CELLS, _RIBBON_WIDTH = 400, 12
_MOST_CONTOUR_LABELS = 4
_UNLIT = 0.15
# Colour comes in as a value grows from one margin to three. A hard step would draw false bodies.
_FADE = (1, 3), (0.2, 1)


def has_map(geometry: Geometry) -> bool:
    if geometry.layout is Layout.CUBE:
        return geometry.inline is not None and geometry.crossline is not None
    x_m, y_m = geometry.x_m, geometry.y_m
    return (
        geometry.layout is Layout.LINE
        and x_m is not None
        and y_m is not None
        and np.ptp(x_m) + np.ptp(y_m) > 0
    )


def map_axes(in_metres: bool) -> tuple[str, str]:
    return ("X (m)", "Y (m)") if in_metres else ("Crossline", "Inline")


def on_map(layers: Sequence[Layer], bins: BinGrid) -> list[Layer]:
    """Layers that are given by crossline and inline, moved to their places on the map."""
    moved: list[Layer] = []
    for layer in layers:
        if isinstance(layer, Image):
            moved.append(dataclasses.replace(layer, placement=bins.placement))
        elif isinstance(layer, Line | Points):
            x, y = bins.to_map(layer.x, layer.y)
            moved.append(dataclasses.replace(layer, x=x, y=y))
        elif isinstance(layer, Text):
            x, y = bins.to_map(layer.x, layer.y)
            moved.append(layer if layer.pinned else dataclasses.replace(layer, x=float(x), y=float(y)))
    return moved


class Ground:
    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.bins = BinGrid(geometry) if geometry.layout is Layout.CUBE else None
        self.in_metres = self.bins is None or self.bins.placement is not None
        x, y = (
            self.bins.to_map(geometry.crossline, geometry.inline)
            if self.bins
            else (geometry.x_m, geometry.y_m)
        )
        self.x, self.y = np.asarray(x), np.asarray(y)

    def trace_near(self, x: float, y: float) -> int:
        return int(np.argmin((self.x - x) ** 2 + (self.y - y) ** 2))

    def gridded(self, values: Floats) -> tuple[Floats, Ints, Ints]:
        """For a cube: the value in each bin, NaN in holes, and the bins' crosslines and inlines."""
        assert self.bins is not None
        return self.bins.gridded(values), self.bins.crosslines, self.bins.inlines

    def path(self, traces: Ints, colour: str, width: float) -> Line:
        traces = traces[traces >= 0]
        traces = traces[evenly_spread(len(traces), _MOST_POINTS)]
        return Line(self.x[traces], self.y[traces], colour, width=width)

    @cached_property
    def outline(self) -> Line:
        """A cube's edge and holes, or a line itself."""
        if self.bins is None:
            return self.path(np.arange(len(self.x)), "ink", 1)
        return Line(*self._from_cells(*outline(self.bins.point >= 0)), "ink", width=1)

    @cached_property
    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        if self.bins:
            return self.bins.extent()
        return (self.x.min(), self.x.max()), (self.y.min(), self.y.max())

    def image(self, shown: Map, lit: Floats | None = None) -> Image:
        """`shown` has one value a trace. What is not `lit` fades or, without that, what is not resolved."""
        traces, x, y = (
            (self.bins.point, self.bins.crosslines, self.bins.inlines) if self.bins else self._ribbon
        )
        values = np.append(shown.values.astype(np.float32), np.float32(np.nan))[traces]
        strength = None if lit is None else np.where(lit, 1, _UNLIT)
        if strength is None and shown.margin is not None:
            strength = np.interp(np.abs(shown.values) / np.maximum(shown.margin, 1e-12), *_FADE)
        return Image(
            values,
            x,
            y,
            shown.colour_map,
            shown.colour_levels(),
            shown.label,
            confidence=None if strength is None else strength[traces],
            readout=lambda i, j: f"{_value_at(shown, traces[i, j])}\n{self._place_of(traces[i, j])}",
            placement=self.bins.placement if self.bins else None,
        )

    def contours(self, shown: Map) -> list[Layer]:
        """One line, and then its labels. Only a cube has any."""
        found = contours(self.bins.gridded(shown.values), shown.colour_levels()) if self.bins else None
        if found is None:
            return []
        layers: list[Layer] = [Line(*self._from_cells(found.column, found.row), "#30343a", width=1)]
        for level, column, row in found.labels[:: len(found.labels) // _MOST_CONTOUR_LABELS + 1]:
            x, y = self._from_cells(column, row)
            layers.append(Text(float(x), float(y), f"{level:.6g}", anchor=(0.5, 0.5)))
        return layers

    def panel(self, layers: list[Layer], also: Sequence[tuple[float, float]] = ()) -> Panel:
        """It holds the survey, and these further points."""
        corners = np.vstack([np.transpose(self.extent), *also])
        low, high = corners.min(axis=0), corners.max(axis=0)
        margin = _MARGIN * (np.full(2, (high - low).max()) if self.in_metres else high - low)
        x, y = (
            Axis(label, (float(first), float(last)))
            for label, first, last in zip(map_axes(self.in_metres), low - margin, high + margin, strict=True)
        )
        return Panel(layers, x, y, equal_scales=self.in_metres, compass=self.in_metres)

    def _from_cells(self, column: Floats | float, row: Floats | float) -> tuple[Floats, Floats]:
        assert self.bins is not None
        return self.bins.to_map(*self.bins.numbers_at(column, row))

    def _place_of(self, trace: int) -> str:
        at = self.geometry
        if self.bins and at.inline is not None and at.crossline is not None:
            return f"Inline {at.inline[trace]}, crossline {at.crossline[trace]}"
        return f"CDP {at.cdp[trace]}"

    @cached_property
    def _ribbon(self) -> tuple[Ints, Floats, Floats]:
        """The nearest trace to each cell along a line, −1 away from it, and the cells' centres."""
        cell_m = np.ptp(self.extent, axis=1).max() / _RIBBON_CELLS
        reach_m = _RIBBON_WIDTH * cell_m / 2
        x, y = (np.arange(low - reach_m, high + reach_m, cell_m) for low, high in self.extent)
        cells = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
        nearest = scipy.spatial.KDTree(np.c_[self.x, self.y]).query(cells, distance_upper_bound=reach_m)[1]
        return np.where(nearest < len(self.x), nearest, -1), x, y


def _value_at(shown: Map, trace: int) -> str:
    value = shown.values[trace]
    if shown.margin is None:
        return f"{shown.label}: {value:.5g}"
    low, high = value - shown.margin[trace], value + shown.margin[trace]
    if shown.column == "inv_q":
        return describe_q(value, low, high)
    return f"{shown.label}: {value:.3g} (95%: {low:.3g} to {high:.3g})"
