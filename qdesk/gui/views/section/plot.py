"""The trace viewer's plot: axes, the picture, overlays, and mouse events for tools."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal

from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.gui.views.plots.area import ClickableViewBox, PlotArea, style_plot
from qdesk.gui.views.plots.axes import LinearAxis
from qdesk.gui.views.plots.colour_bar import ColourBar
from qdesk.gui.views.plots.figure import Image, Layer
from qdesk.gui.views.plots.layers import LayerSet
from qdesk.gui.views.plots.marks import Canvas, image_levels
from qdesk.gui.views.section.header_axis import HeaderAxis
from qdesk.gui.views.section.picture import TracePicture
from qdesk.model.display import Display
from qdesk.model.section import TIME_SLICE, Section

Ranges = tuple[tuple[float, float], tuple[float, float]]


class ToolViewBox(ClickableViewBox):
    """While a tool is in hand, a left drag is the tool's; a middle drag always pans."""

    dragged = Signal(QPointF, QPointF, bool, bool)
    """From, to, whether the button is still down, and whether Ctrl is held."""

    def __init__(self) -> None:
        super().__init__()
        self.tool_drags = False

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if not (self.tool_drags and axis is None and event.button() == Qt.MouseButton.LeftButton):
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        start, now = (self.mapSceneToView(at) for at in (event.buttonDownScenePos(), event.scenePos()))
        self.dragged.emit(
            start, now, not event.isFinish(), bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        )


class SectionPlot(PlotArea):
    gestured = Signal(object)
    hovered = Signal(float, float)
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
        self.plot.getAxis("left").setWidth(58)
        self.ci.setContentsMargins(4, 0, 4, 9)
        style_plot(self.plot)
        self.view_box.invertY(True)
        self.view_box.disableAutoRange()
        self.picture = TracePicture()
        self.view_box.addItem(self.picture)
        self.overlays = LayerSet(self.view_box, Canvas(self.gestured.emit), base_z=1)
        self._colour_bar = ColourBar(self.plot)
        self._layers: Sequence[Layer] = ()
        self._extent: Ranges = ((0, 1), (0, 1))
        self._outdated = False
        self._shown: tuple[Any, ...] = ()
        self.view_box.sigRangeChanged.connect(self.invalidate)
        self.view_box.sigResized.connect(self.invalidate)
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
        changed = section is not picture.section or display.header != picture.display.header
        picture.show_section(section, other)
        picture.display, picture.level = display, level
        if changed and section is not None:
            self._label_axes(section, display)
        shown = (section, other, display, level, picture.split, picture.difference)
        if shown != self._shown:
            self._shown = shown
            self._describe_colours()
            self.invalidate()

    def show_ranges(self, ranges: Ranges | None) -> None:
        """Zoom to `ranges`, or to the whole section."""
        x_range, y_range = ranges or self._extent
        self.view_box.setRange(xRange=x_range, yRange=y_range, padding=0)

    def show_layers(self, layers: Sequence[Layer]) -> None:
        self._layers = layers
        self.overlays.draw(layers)
        self._describe_colours()

    def invalidate(self) -> None:
        """The picture is made when it is next painted, so once however many things change."""
        self._outdated = True
        self.picture.update()
        self.viewport().update()

    def redraw(self) -> None:
        self.show_layers(self._layers)
        self.invalidate()

    def reset_view(self) -> None:
        self.show_ranges(None)
        self.view_box.sigRangeChangedManually.emit([True, True])

    def _refresh(self) -> None:
        if self._outdated:
            self._outdated = False
            scale = self.devicePixelRatioF()
            size_px = (round(self.view_box.width() * scale), round(self.view_box.height() * scale))
            try:
                self.picture.refresh(*self.ranges, size_px)
            except InputError as error:
                self.picture.clear()
                self.unreadable.emit(error.message)

    def _label_axes(self, section: Section, display: Display) -> None:
        geometry, axis = section.seismic.geometry, section.seismic.axis
        if section.direction == TIME_SLICE:
            assert geometry.inline is not None and geometry.crossline is not None
            header, values, down = "Crossline", None, "Inline"
            x_range, y_range = (
                _edges(numbers.min(), numbers.max(), 1) for numbers in (geometry.crossline, geometry.inline)
            )
        else:
            header = (
                display.header
                if display.header and section.header_values(display.header) is not None
                else section.header
            )
            values, down = (
                section.header_values(header),
                "Time (ms)" if axis.domain == "time" else "Depth (m)",
            )
            first, last = axis.values()[[0, -1]] * section.y_per_unit
            x_range, y_range = (
                _edges(0, len(section.traces) - 1, 2),
                _edges(first, last, axis.step * section.y_per_unit),
            )
        self._header_axis.set_header(values)
        self._header_axis.setLabel(header)
        self.plot.setLabel("left", down)
        self._extent = (x_range, y_range)
        self.view_box.setLimits(**_limits("x", x_range), **_limits("y", y_range))

    def _describe_colours(self) -> None:
        captioned = [layer for layer in self._layers if isinstance(layer, Image) and layer.label]
        display, level = self.picture.display, self.picture.level
        if captioned:
            self._colour_bar.describe(
                captioned[-1].colour_map, image_levels(captioned[-1]), captioned[-1].label
            )
        elif display.style == "density" and self.picture.section is not None:
            decade = 10.0 ** np.floor(np.log10(level))
            unit = "" if 0.1 <= decade <= 10 else f" (×{decade:g})"
            size = level / decade if unit else level
            self._colour_bar.describe(display.colour_map, (-size, size), f"Amplitude{unit}")
        elif self._colour_bar.isVisible():
            self._colour_bar.hide()

    def _hover(self, scene_point: QPointF) -> None:
        if self.view_box.sceneBoundingRect().contains(scene_point):
            point = self.view_box.mapSceneToView(scene_point)
            self.hovered.emit(point.x(), point.y())


def _edges(first: float, last: float, step: float) -> tuple[float, float]:
    return float(first - step / 2), float(last + step / 2)


def _limits(axis: str, extent: tuple[float, float]) -> dict[str, float]:
    """The view stays on the data, and cannot zoom in to nothing."""
    low, high = extent
    return {f"{axis}Min": low, f"{axis}Max": high, f"min{axis.upper()}Range": min((high - low) / 500, 4)}
