"""The base of every plot: themed, and able to copy and export itself."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from qdesk.gui.views.shell import shell_of
from qdesk.gui.views.theme import colour, current_theme

_SIDES = ("left", "bottom", "top", "right")


class PlotArea(pg.GraphicsLayoutWidget):
    """Subclasses take their colours from the theme in `redraw`, which runs when the theme changes."""

    def __init__(self) -> None:
        super().__init__()
        self._theme = current_theme()
        self.setBackground(colour("paper"))
        self.setMinimumSize(120, 90)
        self.ci.setContentsMargins(4, 4, 8, 2)

    @property
    def caption(self) -> str:
        """A line to print above an exported picture."""
        return ""

    def redraw(self) -> None:
        """Draw again what is shown, in the present theme."""

    def reset_view(self) -> None:
        for plot in self.plots():
            plot.enableAutoRange()

    def plots(self) -> list[pg.PlotItem]:
        return [item for item in self.ci.items if isinstance(item, pg.PlotItem)]

    def restyle(self) -> None:
        self._theme = current_theme()
        self.setBackground(colour("paper"))
        for plot in self.plots():
            style_plot(plot)
        self.redraw()

    def fit_for_print(self, width_px: int, height_px: int) -> None:
        """For a plot that nobody sees."""
        if self.parent() is None:
            self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setFixedSize(width_px, height_px)
        self.show()
        self.lay_out_now()

    def lay_out_now(self) -> None:
        """Axes find their sizes only as they are painted, so a plot for print is painted first."""
        for _ in range(3):
            self.grab()
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and vars(self).get("_theme") not in (
            None,
            current_theme(),
        ):
            self.restyle()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._drop_orphaned_drag()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drop_orphaned_drag()
        super().mouseReleaseEvent(event)

    def _drop_orphaned_drag(self) -> None:
        """An undo or a finished job can take away the very item that is being dragged."""
        scene = self.scene()
        if scene.dragItem is not None and not self._holds(scene.dragItem):
            scene.dragItem = None
        # Until the mouse has moved far enough to drag, the item is known only as the one that was hovered.
        hover = scene.lastHoverEvent
        for claims in (hover.dragItems(), hover.clickItems()) if hover else ():
            for button in [button for button, item in claims.items() if not self._holds(item)]:
                del claims[button]

    def _holds(self, item: Any) -> bool:
        return isValid(item) and item in self.scene().items()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if shell := shell_of(self):
            shell.plot_menu_asked.emit(self, event.globalPos())


class ClickableViewBox(pg.ViewBox):
    """Wheel zooms and a drag pans. The right button is left to the plot's menu."""

    clicked = Signal(float, float, bool)
    """x, y, and whether Ctrl was held."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            point = self.mapSceneToView(event.scenePos())
            self.clicked.emit(
                point.x(), point.y(), bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            )


def style_plot(plot: pg.PlotItem) -> None:
    plot.hideButtons()
    for axis in map(plot.getAxis, _SIDES):
        axis.enableAutoSIPrefix(False)
        axis.setPen(colour("muted"))
        axis.setTextPen(colour("ink"))
        axis.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=4)
