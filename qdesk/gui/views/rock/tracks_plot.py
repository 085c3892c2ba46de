"""Log tracks on one depth axis."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal

from qdesk.core.arrays import Bools
from qdesk.core.data.table import Table
from qdesk.gui.views.plots.area import ClickableViewBox, PlotArea, style_plot
from qdesk.gui.views.plots.figure import Gesture, Layer, Mouse
from qdesk.gui.views.plots.layers import LayerSet
from qdesk.gui.views.plots.marks import Canvas
from qdesk.gui.views.plots.pointer import Pointer
from qdesk.gui.views.rock.strips import Strip, extents
from qdesk.gui.views.rock.track_header import TrackHeader
from qdesk.gui.views.rock.track_layers import MOST_ROWS, selection_layers, track_layers
from qdesk.gui.views.units import shown_label
from qdesk.model.rock.well_logs import WellLogs


class TracksPlot(PlotArea):
    """Depths are metres whatever the axis shows."""

    gestured = Signal(object)
    scrolled = Signal(object)
    """The depths in view after the user has moved them, or None for all."""

    def __init__(self) -> None:
        super().__init__()
        self.view_box = box = ClickableViewBox()
        self.header = TrackHeader()
        self.strips: Sequence[Strip] = ()
        self._measured: Sequence[Table] = ()
        self._selected: dict[WellLogs, Bools] = {}
        self._marks: Sequence[Layer] = ()
        self._drawn: dict[str, tuple[object, ...]] = {}
        self._plot = plot = pg.PlotItem(viewBox=box, enableMenu=False)
        self.ci.addItem(plot)
        plot.hideAxis("bottom")
        plot.layout.removeItem(plot.getAxis("top"))
        plot.layout.addItem(self.header, 1, 1)
        style_plot(plot)
        box.invertY(True)
        box.setMouseEnabled(x=False)
        box.disableAutoRange()
        box.setLimits(minYRange=0.1, maxYRange=1e6)
        canvas = Canvas(self.gestured.emit)
        self.pointer = Pointer(box, canvas)
        self.layers = {
            name: LayerSet(box, canvas, z) for z, name in enumerate(("selection", "tracks", "marks"))
        }
        box.clicked.connect(lambda x, y, ctrl: self.gestured.emit(Gesture(Mouse.CLICK, (x, y), ctrl=ctrl)))
        box.sigRangeChangedManually.connect(self._scroll)
        box.sigResized.connect(self._draw)

    @property
    def view_m(self) -> tuple[float, float]:
        top_m, base_m = self.view_box.viewRange()[1]
        return float(top_m), float(base_m)

    def show_tracks(
        self,
        strips: Sequence[Strip],
        measured: Sequence[Table],
        selected: dict[WellLogs, Bools],
        marks: Sequence[Layer],
        view_m: tuple[float, float] | None,
    ) -> None:
        self._label_axis()
        if strips is not self.strips:
            self.header.describe(strips)
        self.strips, self._measured, self._selected, self._marks = strips, measured, selected, marks
        if strips:
            wanted = [[0, strips[-1].right], list(view_m or whole_depth_m(strips))]
            if wanted != self.view_box.viewRange():
                self.view_box.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)
        self._draw()

    def _label_axis(self) -> None:
        axis, (label, factor) = self._plot.getAxis("left"), shown_label("Measured depth (m)")
        if axis.labelText != label:
            axis.setScale(factor)
            axis.setLabel(label)

    def redraw(self) -> None:
        self._drawn = {}
        self.header.update()
        self._draw()

    def reset_view(self) -> None:
        self.scrolled.emit(None)

    def _scroll(self) -> None:
        self._draw()
        self.scrolled.emit(self.view_m)

    def _draw(self) -> None:
        view = (self.view_m, min(max(round(self.view_box.height()), 50), MOST_ROWS))
        if self._changed("tracks", self.strips, tuple(self._measured), view):
            self.layers["tracks"].draw(track_layers(self.strips, self._measured, *view))
        if self._changed("selection", self.strips, tuple(map(id, self._selected.values())), view):
            self.layers["selection"].draw(selection_layers(self.strips, self._selected, *view))
        if self._changed("marks", tuple(self._marks)):
            self.layers["marks"].draw(self._marks)

    def _changed(self, name: str, *state: object) -> bool:
        changed, self._drawn[name] = self._drawn.get(name) != state, state
        return changed


def whole_depth_m(strips: Sequence[Strip]) -> tuple[float, float]:
    wells = extents(strips)
    top_m, base_m = min(well.depth_m[0] for well in wells), max(well.depth_m[-1] for well in wells)
    margin_m = np.maximum(0.005 * (base_m - top_m), 0.1)
    return float(top_m - margin_m), float(base_m + margin_m)
