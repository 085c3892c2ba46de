"""Draws a `Figure`."""

import dataclasses
import html
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QDialog, QToolTip, QVBoxLayout, QWidget

from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.plots.area import ClickableViewBox, PlotArea, style_plot
from qdesk.gui.views.plots.axes import LinearAxis, LogAxis
from qdesk.gui.views.plots.colour_bar import ColourBar, ColourScale, rescaled
from qdesk.gui.views.plots.compass import Compass, NorthingAxis
from qdesk.gui.views.plots.figure import Axis, Direction, Figure, Gesture, Line, Mouse, Panel
from qdesk.gui.views.plots.layers import LayerSet
from qdesk.gui.views.plots.legend import Legend
from qdesk.gui.views.plots.marks import Canvas, readout_at
from qdesk.gui.views.plots.pointer import Pointer
from qdesk.gui.views.text import PlainLabel, tooltip
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import in_user_units, uses_feet


class PanelPlot(pg.PlotItem):
    def __init__(self, panel: Panel, report: Callable[[Gesture], None]) -> None:
        scales = {"bottom": panel.x, "left": panel.y}
        axes = {side: (LogAxis if axis.log else LinearAxis)(side) for side, axis in scales.items()}
        if panel.compass:
            axes["left"] = NorthingAxis()
        super().__init__(viewBox=ClickableViewBox(), enableMenu=False, axisItems=axes)
        self._canvas = canvas = Canvas(report, panel.x.log, panel.y.log)
        self._axes: dict[Direction, Axis] = {}
        self._title: str | None = None
        self.colour_bar = ColourBar(self)
        self.compass = Compass(self.vb) if panel.compass else None
        self.layers = LayerSet(self.vb, canvas, with_arrows=True)
        self._report = report
        if panel.lasso:
            self._loop = LayerSet(self.vb, canvas, base_z=1)
            Pointer(self.vb, Canvas(self._lasso))
        self.vb.invertY(panel.y.down)
        self.vb.setAspectLocked(panel.equal_scales)
        self._whole_map: dict[str, tuple[float, float]] | None = None
        self.vb.sigResized.connect(self._fit_map)
        self.vb.sigRangeChangedManually.connect(self._free_map)
        self.vb.clicked.connect(
            lambda x, y, ctrl: report(
                Gesture(Mouse.CLICK, (canvas.value("x", x), canvas.value("y", y)), ctrl=ctrl)
            )
        )
        style_plot(self)

    def draw(self, panel: Panel, keep_view: bool) -> None:
        if panel.title != self._title:
            self._title = panel.title
            self.setTitle(html.escape(in_user_units(panel.title)) or None, color=colour("ink"), size="9pt")
            self.titleLabel.setMinimumWidth(0)
        self.layers.draw(panel.layers)
        if not self.colour_bar.follow(panel.layers):
            self.colour_bar.clear()
        self._whole_map = None
        if keep_view:
            self.vb.disableAutoRange()
        else:
            if panel.equal_scales and panel.x.limits and panel.y.limits:
                self._whole_map = {"xRange": panel.x.limits, "yRange": panel.y.limits}
            self._set_axis("x", "bottom", panel.x)
            self._set_axis("y", "left", panel.y)
            self._fit_map()

    def as_zoomed(self, panel: Panel) -> Panel:
        (left, right), (low, high) = self.vb.viewRange()
        value = self._canvas.value
        x = dataclasses.replace(panel.x, limits=(value("x", left), value("x", right)))
        y = dataclasses.replace(panel.y, limits=(value("y", low), value("y", high)))
        return dataclasses.replace(panel, x=x, y=y)

    def _lasso(self, gesture: Gesture) -> None:
        if gesture.handle is Mouse.DRAG:
            path = [(self._canvas.value("x", x), self._canvas.value("y", y)) for x, y in gesture.value]
            self.vb.disableAutoRange()
            across, up = np.transpose([*path, path[0]])
            self._loop.draw([Line(across, up, "accent")] if gesture.ongoing else [])
            self._report(dataclasses.replace(gesture, value=tuple(path)))

    def _fit_map(self) -> None:
        """With equal scales, each change of one axis or of the plot's shape would widen the view for good."""
        if self._whole_map:
            self.vb.setRange(**self._whole_map, padding=0)

    def _free_map(self) -> None:
        self._whole_map = None

    def _set_axis(self, direction: Direction, side: str, axis: Axis) -> None:
        if self._axes.get(direction) != axis:
            self._axes[direction] = axis
            self.getAxis(side).name(axis.label)
            ticks = [(self._canvas.place(direction, value)[0], text) for value, text in axis.ticks]
            self.getAxis(side).setTicks([ticks] if ticks else None)
        limits = None if axis.limits is None else self._canvas.place(direction, axis.limits)
        if limits is None or not abs(limits[1] - limits[0]) < float("inf"):
            self.vb.enableAutoRange(axis=direction)
        elif not self._whole_map:  # Set one by one, a map's axes would move each other and repaint it.
            self.vb.setRange(**{f"{direction}Range": tuple(limits)}, padding=0)


class FigurePlot(PlotArea):
    gestured = Signal(object)
    drawn = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.figure = self._given = Figure()
        self._scales: dict[str, ColourScale | None] = {}
        self.panels: list[PanelPlot] = []
        self._legend = Legend()
        self._frame: tuple[Any, ...] = ()
        self.is_dragging = False
        self.readout = ""
        self._zoomed = False

    def draw(self, figure: Figure) -> None:
        """The axes hold still during a drag, and once the user has zoomed."""
        self._given = figure
        if self._scales:
            panels = [dataclasses.replace(p, layers=rescaled(p.layers, self._scales)) for p in figure.panels]
            figure = dataclasses.replace(figure, panels=panels)
        self.figure = figure
        frame = (uses_feet(), figure.columns, *map(_frame_of, figure.panels))
        if frame != self._frame:
            self._frame = frame
            self._lay_out(figure)
        for plot, panel in zip(self.panels, figure.panels, strict=True):
            plot.draw(panel, keep_view=self.is_dragging or self._zoomed)
        self._legend.describe([layer for panel in figure.panels for layer in panel.layers])
        self.drawn.emit()

    def _rescale(self, label: str, scale: ColourScale | None) -> None:
        self._scales[label] = scale
        self.draw(self._given)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at, text = self.mapToScene(event.position().toPoint()), ""
        for plot, panel in zip(self.panels, self.figure.panels, strict=True):
            if not event.buttons() and plot.vb.sceneBoundingRect().contains(at):
                text = readout_at(panel.layers, *plot.vb.mapSceneToView(at).toTuple())
        if text != self.readout:
            self.readout = text
            QToolTip.showText(event.globalPosition().toPoint(), tooltip(in_user_units(text)), self)

    def redraw(self) -> None:
        self._frame = ()
        self.draw(self._given)

    @property
    def caption(self) -> str:
        return self.figure.headline

    def figure_in_view(self) -> Figure:
        """With the ranges that the user has zoomed to."""
        if not self._zoomed:
            return self.figure
        panels = [plot.as_zoomed(panel) for plot, panel in zip(self.panels, self.figure.panels, strict=True)]
        return dataclasses.replace(self.figure, panels=panels)

    def forget_zoom(self) -> None:
        self._zoomed, self._scales = False, {}

    def reset_view(self) -> None:
        self.forget_zoom()
        self.draw(self._given)

    def _lay_out(self, figure: Figure) -> None:
        for column in range(self.ci.layout.columnCount()):
            self.ci.layout.setColumnStretchFactor(column, 0)
        self.ci.clear()
        self.panels, self._legend, self.is_dragging, self._zoomed = [], Legend(), False, False
        columns = figure.columns or max(len(figure.panels), 1)
        self.ci.addItem(self._legend, 0, 0, colspan=columns)
        for index, panel in enumerate(figure.panels):
            plot = PanelPlot(panel, self._reporter(index))
            plot.vb.sigRangeChangedManually.connect(self._note_zoom)
            plot.colour_bar.adjusted.connect(self._rescale)
            row, column = divmod(index, columns)
            self.ci.addItem(plot, row + 1, column)
            self.ci.layout.setColumnStretchFactor(column, round(100 * panel.weight))
            self._share_axes(plot, index, figure, column)
            self.panels.append(plot)
        self.resizeEvent(None)  # While it was empty, the layout shrank.

    def _share_axes(self, plot: PanelPlot, index: int, figure: Figure, column: int) -> None:
        panel, earlier = figure.panels[index], list(zip(self.panels, figure.panels, strict=False))
        if column and figure.panels[index - 1].y == panel.y:
            plot.getAxis("left").setStyle(showValues=False)
            plot.getAxis("left").setWidth(6)
            plot.getAxis("left").label.setOpacity(0)
        for direction in "xy":
            own = getattr(panel, direction)
            twins = [other for other, its in earlier if own.label and getattr(its, direction) == own]
            if twins and not panel.equal_scales:
                _follow(plot.vb, twins[0].vb, direction)

    def _reporter(self, panel: int) -> Callable[[Gesture], None]:
        def report(gesture: Gesture) -> None:
            self.is_dragging = gesture.ongoing
            self.gestured.emit(dataclasses.replace(gesture, panel=panel))

        return report

    def _note_zoom(self) -> None:
        self._zoomed = True


class FigureView(QWidget):
    """A figure with its headline and note."""

    def __init__(self) -> None:
        super().__init__()
        self.plot = FigurePlot()
        self.headline = PlainLabel(bold=True)
        self.note = PlainLabel(role="muted")
        self.gestured = self.plot.gestured
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(2)
        layout.addWidget(self.headline)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.note)

    def draw(self, figure: Figure, notice: str = "") -> None:
        """A notice, which says why the figure is not to be believed, takes the headline's place."""
        self.plot.draw(figure)
        # Text that wraps anew during a drag would move the plot under the mouse.
        for label in (self.headline, self.note):
            label.hold_height(self.plot.is_dragging)
        self.headline.say(
            in_user_units(without_flags(notice or figure.headline)), "warn" if notice else "ink"
        )
        self.note.say(in_user_units(without_flags(figure.note)))


def show_alone(figure: Figure, title: str, size_px: tuple[int, int]) -> None:
    """In a window of its own, until that is closed."""
    dialog, view = QDialog(), FigureView()
    dialog.setWindowTitle(title)
    QVBoxLayout(dialog).addWidget(view)
    view.draw(dataclasses.replace(figure, note=""))
    dialog.resize(*size_px)
    dialog.exec()


def _frame_of(panel: Panel) -> tuple[Any, ...]:
    axes = ((axis.label, axis.down, axis.log) for axis in (panel.x, panel.y))
    return (*axes, panel.equal_scales, panel.weight, panel.lasso, panel.compass)


def _follow(one: pg.ViewBox, other: pg.ViewBox, direction: str) -> None:
    """Give two views the same range. pyqtgraph's own link aligns them on screen instead."""
    index = "xy".index(direction)
    for source, target in ((one, other), (other, one)):

        def copy(*unused: Any, source: pg.ViewBox = source, target: pg.ViewBox = target) -> None:
            wanted = source.viewRange()[index]
            if target.viewRange()[index] != wanted:
                target.setRange(**{f"{direction}Range": wanted}, padding=0)

        (source.sigXRangeChanged, source.sigYRangeChanged)[index].connect(copy)
