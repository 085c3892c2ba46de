"""The trace viewer's plot: axes, the picture, overlays, and mouse events for tools."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.maps.bins import BinGrid
from qdesk.gui.views.basemap.ground import map_axes, on_map
from qdesk.gui.views.plots.area import ClickableViewBox, PlotArea, style_plot
from qdesk.gui.views.plots.axes import LinearAxis
from qdesk.gui.views.plots.colour_bar import ColourBar
from qdesk.gui.views.plots.compass import Compass
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Layer, Nodes, Panel
from qdesk.gui.views.plots.layers import LayerSet
from qdesk.gui.views.plots.marks import Canvas, pen, readout_at
from qdesk.gui.views.section.header_axis import HeaderAxis
from qdesk.gui.views.section.picture import Ranges, TracePicture
from qdesk.gui.views.section.slice_picture import SlicePicture
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import shown_label, uses_feet
from qdesk.model.display import Display
from qdesk.model.section import Section

_LEAST_BOX_PX = 5
_AXIS_PX, _MAP_AXIS_PX = 58, 84


class ToolViewBox(ClickableViewBox):
    """While a tool is in hand, a left drag is the tool's. With Shift it zooms; a middle drag always pans."""

    dragged = Signal(QPointF, QPointF, bool, bool)
    """From, to, whether the button is still down, and whether Ctrl is held."""

    def __init__(self) -> None:
        super().__init__()
        self.tool_drags = self.box_zooms = self._is_boxing = False

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        is_plain = axis is None and event.button() == Qt.MouseButton.LeftButton
        if event.isStart():
            shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._is_boxing = is_plain and (self.box_zooms or shift)
        if self._is_boxing:
            self._zoom_to_box(event)
        elif self.tool_drags and is_plain:
            event.accept()
            start, now = (self.mapSceneToView(at) for at in (event.buttonDownScenePos(), event.scenePos()))
            ctrl = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            self.dragged.emit(start, now, not event.isFinish(), ctrl)
        else:
            super().mouseDragEvent(event, axis)

    def _zoom_to_box(self, event: Any) -> None:
        event.accept()
        self.rbScaleBox.setPen(pen("accent", 2))
        self.rbScaleBox.setBrush(colour("accent", 0.15))
        self.updateScaleBox(event.buttonDownPos(), event.pos())
        if event.isFinish():
            self.rbScaleBox.hide()
            box = QRectF(event.buttonDownPos(), event.pos()).normalized()
            if min(box.width(), box.height()) >= _LEAST_BOX_PX:
                self.showAxRect(self.childGroup.mapRectFromParent(box), padding=0)


class SectionPlot(PlotArea):
    """A time slice lies as on the map. Its layers and points are still given by crossline and inline."""

    gestured = Signal(object)
    hovered = Signal(float, float)
    left = Signal()
    """The mouse is no longer over the traces."""
    unreadable = Signal(object)
    """The file has changed or gone since the section was opened."""

    def __init__(self) -> None:
        super().__init__()
        self.view_box = ToolViewBox()
        self._header_axis = HeaderAxis()
        self.plot = self.addPlot(
            viewBox=self.view_box,
            axisItems={"top": self._header_axis, "left": LinearAxis("left")},
            enableMenu=False,
        )
        self.plot.hideAxis("bottom")
        self.plot.showAxis("top")
        self.ci.setContentsMargins(4, 0, 0, 9)
        style_plot(self.plot)
        self.view_box.disableAutoRange()
        self.picture = TracePicture()
        self.view_box.addItem(self.picture)
        self._slice = SlicePicture()
        self.view_box.addItem(self._slice)
        self.overlays = LayerSet(self.view_box, Canvas(self.gestured.emit), base_z=1)
        self.colour_bar = ColourBar(self.plot, keeps_room=True)
        self._compass = Compass(self.view_box)
        self._compass.hide()
        self._layers: Sequence[Layer] = ()
        self._extent: Ranges = ((0, 1), (0, 1))
        self._labels = ("", "")
        self._outdated, self._is_whole = False, True
        self._shown: tuple[Any, ...] = ()
        self._labelled: tuple[Any, ...] = ()
        self.view_box.sigRangeChanged.connect(self.invalidate)
        self.view_box.sigRangeChangedManually.connect(self._note_zoom)
        self.view_box.sigResized.connect(self._resized)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigPrepareForPaint.connect(self._refresh)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    @property
    def ranges(self) -> Ranges:
        (left, right), (top, bottom) = self.view_box.viewRange()
        return (float(left), float(right)), (float(top), float(bottom))

    def show_section(
        self, section: Section | None, other: Seismic | None, display: Display, level: float
    ) -> None:
        picture = self.picture
        picture.show_section(section, other, display)
        picture.level = level
        if (labelled := (section, display.header, uses_feet())) != self._labelled and section is not None:
            self._labelled = labelled
            self._label_axes(section, display)
        shown = (section, other, display, level, picture.split, picture.difference)
        if shown != self._shown:
            self._shown = shown
            self.invalidate()

    def show_ranges(self, ranges: Ranges | None) -> None:
        """Zoom to `ranges`, or to the whole section."""
        self._is_whole = ranges is None
        x_range, y_range = ranges or self._extent
        self.view_box.setRange(xRange=x_range, yRange=y_range, padding=0)

    def show_slice(self, cells: Floats | None) -> None:
        """Amplitudes by crossline and inline; None while there are none."""
        bins, picture, shown = self._bins, self.picture, self._slice.layer
        if cells is not (shown and shown.values):
            self.invalidate()
        colours = (
            picture.display.colour_map,
            (-picture.level, picture.level),
            picture.label,
            picture.display.opacity,
        )
        self._slice.layer = (
            None
            if cells is None or bins is None
            else Image(cells, bins.crosslines, bins.inlines, *colours, placement=bins.placement)
        )

    def show_layers(self, layers: Sequence[Layer]) -> None:
        self._layers = on_map(layers, self._bins) if self._bins else layers
        self._draw_layers()
        if self.isVisible():  # Made during the painting, a new picture would be painted twice.
            self._refresh()

    def point(self, x: float, y: float) -> tuple[float, float]:
        """A point of the view in the section's coordinates."""
        across, down = self._bins.from_map(x, y) if self._bins else (x, y)
        return float(across), float(down)

    def readout(self, x: float, y: float) -> str:
        """What the overlays say of a point of the view."""
        return readout_at(self._layers, x, y)

    def figure(self, width_px: int, height_px: int) -> Figure:
        """What is on screen, less the cursor and highlights, with the traces drawn anew in so many pixels."""
        (x_range, y_range), is_slice = self.ranges, self._bins is not None
        if is_slice and self._is_whole:
            x_range, y_range = self._extent
        pen_px = max(width_px / max(self.view_box.width(), 1), 1)
        images = (
            [self._slice.layer]
            if self._slice.layer
            else self.picture.images(self.ranges, (width_px, height_px), pen_px)
        )
        layers = [*images, *self._layers]
        layers = [
            each for each in layers if not (isinstance(each, Nodes) or getattr(each, "highlight", False))
        ]
        x = Axis(self._labels[0], x_range, ticks=self._header_axis.labelled_ticks(*x_range, self.width()))
        place = self.picture.section.place if self.picture.section else ""
        y, is_map = Axis(self._labels[1], y_range, down=not is_slice), self._compass.isVisible()
        return Figure([Panel(layers, x, y, equal_scales=is_map, compass=is_map)], headline=place)

    def zoom_by(self, factor: float) -> None:
        self.view_box.scaleBy((1 / factor, 1 / factor))
        self.view_box.sigRangeChangedManually.emit([True, True])

    def invalidate(self) -> None:
        """The picture is made when it is next painted, so once however many things change."""
        self._outdated = True
        self.picture.update()
        self.view_box.update()

    def redraw(self) -> None:
        self._draw_layers()
        self.invalidate()

    def reset_view(self) -> None:
        self.show_ranges(None)
        self.view_box.sigRangeChangedManually.emit([True, True])

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.left.emit()

    @property
    def _bins(self) -> BinGrid | None:
        return self.picture.section.bins if self.picture.section else None

    def _note_zoom(self) -> None:
        self._is_whole = False

    def _resized(self) -> None:
        if self._is_whole:  # At equal scales, each change of shape would widen the view for good.
            self.show_ranges(None)
        self.invalidate()

    def _draw_layers(self) -> None:
        self.overlays.draw(self._layers)
        picture = self.picture
        if self.colour_bar.follow(self._layers):
            return
        if picture.display.has_colours and picture.section is not None:
            display = picture.display
            self.colour_bar.describe(
                display.colour_map, (-picture.level, picture.level), picture.label, display.opacity
            )
        else:
            self.colour_bar.clear()

    def _refresh(self) -> None:
        if self._outdated:
            self._outdated = False
            scale = self.devicePixelRatioF()
            size_px = (round(self.view_box.width() * scale), round(self.view_box.height() * scale))
            spans = np.ptp(self.ranges, axis=1) / np.maximum(size_px, 1)
            self._slice.refresh(self._bins, (spans[0], spans[1]))
            try:
                self.picture.refresh(self.ranges, size_px, scale)
            except InputError as error:
                self.picture.clear()
                self.unreadable.emit(error.message)

    def _label_axes(self, section: Section, display: Display) -> None:
        axis, bins = section.seismic.axis, section.bins
        is_map = bins is not None and bins.placement is not None
        if bins:
            values, (across, down), self._extent = None, map_axes(is_map), bins.extent()
        else:
            own = (
                display.header if display.header and section.header_values(display.header) is not None else ""
            )
            values = section.header_values(own or section.header)
            across, down = own or section.header, "Time (ms)" if axis.domain == "time" else "Depth (m)"
            first, last = axis.values()[[0, -1]] * section.y_per_unit
            self._extent = (
                _edges(0, len(section.traces) - 1, 2),
                _edges(first, last, axis.step * section.y_per_unit),
            )
        across, factor = shown_label(across)
        self._labels = (across, down)
        self._header_axis.set_header(None if values is None else values * factor)
        self._header_axis.setLabel(across)
        self.plot.getAxis("left").name(down)
        self.plot.getAxis("left").setWidth(_MAP_AXIS_PX if is_map else _AXIS_PX)
        self._compass.setVisible(is_map)
        self.view_box.invertY(bins is None)
        self.view_box.setAspectLocked(is_map)
        self.view_box.setLimits(
            **_limits("x", self._extent[0], is_map), **_limits("y", self._extent[1], is_map)
        )

    def _hover(self, scene_point: QPointF) -> None:
        if self.view_box.sceneBoundingRect().contains(scene_point):
            point = self.view_box.mapSceneToView(scene_point)
            self.hovered.emit(point.x(), point.y())
        else:
            self.left.emit()


def _edges(first: float, last: float, step: float) -> tuple[float, float]:
    return float(first - step / 2), float(last + step / 2)


def _limits(axis: str, extent: tuple[float, float], is_map: bool) -> dict[str, float]:
    """The view stays on the data, or near a map's, and cannot zoom in to nothing."""
    low, high = extent
    room = 1000 * (high - low) if is_map else 0
    least = min((high - low) / 500, 4)
    return {f"{axis}Min": low - room, f"{axis}Max": high + room, f"min{axis.upper()}Range": least}
