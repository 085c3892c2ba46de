"""Keeps a plot's items in step with a list of layers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg

from qdesk.gui.views.plots import figure, handles, marks
from qdesk.gui.views.plots.annotations import Annotations
from qdesk.gui.views.plots.figure import Layer
from qdesk.gui.views.plots.marks import Canvas
from qdesk.gui.views.theme import current_theme

_MARKS: dict[type, Any] = {
    figure.Line: marks.LineMark,
    figure.Points: marks.PointsMark,
    figure.Band: marks.BandMark,
    figure.Image: marks.ImageMark,
}
_HANDLES: dict[type, Any] = {
    figure.Marker: handles.MarkerHandle,
    figure.Span: handles.SpanHandle,
    figure.Box: handles.BoxHandle,
    figure.Nodes: handles.NodesHandle,
}
_SETS_NO_RANGE = (figure.Marker, figure.Span)


class LayerSet:
    """Items are reused from one drawing to the next, so a redraw is quick and a drag survives it."""

    def __init__(
        self, view_box: pg.ViewBox, canvas: Canvas, base_z: float = 0.0, with_arrows: bool = False
    ) -> None:
        """`with_arrows` marks where an error bar leaves the plot."""
        self.items: dict[tuple[Any, ...], Any] = {}
        self._view_box, self._canvas, self._base_z = view_box, canvas, base_z
        self.annotations, self._with_arrows = Annotations(view_box, canvas), with_arrows

    def draw(self, layers: Sequence[Layer]) -> None:
        unused, self.items = self.items, {}
        counts: dict[tuple[Any, ...], int] = {}
        self.annotations.describe(layers, self._with_arrows)
        for order, layer in enumerate(each for each in layers if not isinstance(each, figure.Text)):
            handle = getattr(layer, "handle", None)
            kind = (type(layer), handle, getattr(layer, "axis", ""))
            counts[kind] = counts.get(kind, 0) + 1
            key = (*kind, counts[kind])
            item = self.items[key] = unused.pop(key) if key in unused else self._make(layer)
            look = (current_theme(), *(value for name, value in vars(layer).items() if name != "readout"))
            if handle or not _looks_the_same(look, getattr(item, "drawn_look", ())):
                item.drawn_look = look
                item.draw(layer, self._canvas)
            item.setZValue(self._base_z + order / 1000)
        for item in unused.values():
            self._view_box.removeItem(item)

    def _make(self, layer: Layer) -> Any:
        item = _MARKS[type(layer)]() if type(layer) in _MARKS else _HANDLES[type(layer)](layer)
        self._view_box.addItem(item, ignoreBounds=isinstance(layer, _SETS_NO_RANGE))
        return item


def _looks_the_same(one: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    """Comparing values costs far less than drawing them again, and painting what lies under them."""
    return len(one) == len(other) and all(
        a is b or np.array_equal(a, b, equal_nan=np.asarray(a).dtype.kind == np.asarray(b).dtype.kind == "f")
        for a, b in zip(one, other, strict=True)
    )
