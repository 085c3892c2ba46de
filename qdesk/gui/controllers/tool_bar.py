"""The tool bar's controls for the traces: the mouse tools that suit them, zoom, gain and colours."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon, QImage, QPixmap
from PySide6.QtWidgets import QLabel, QToolButton

from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.viewer import Viewer
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.icons import icon
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import lookup_table
from qdesk.model.display import COLOUR_MAPS

_OUTPUTS = ("export-picture", "report")
_ZOOM = ("box-zoom", "zoom-in", "zoom-out", "whole-section")
_GAIN = ("gain-down", "gain-up")
_SWATCH_PX = QSize(52, 14)


class ToolBar:
    def __init__(self, services: Services, viewer: Viewer) -> None:
        """Made once every command and tool is known."""
        self._actions, self._window, self._viewer = services.actions, services.window, viewer
        self._bar = services.window.tool_bar
        self._colours = Choice([(label, name) for name, label in COLOUR_MAPS.items()])
        self._colours.setObjectName("colour-map")
        self._colours.setToolTip(tooltip("The colour map of the traces."))
        self._colours.setIconSize(_SWATCH_PX)
        self._colours.setFixedWidth(_SWATCH_PX.width() + 28)
        self._colours.view().setMinimumWidth(self._colours.view().minimumWidth() + _SWATCH_PX.width() + 8)
        self._colours.chosen.connect(services.guarded(lambda name: viewer.change_display(colour_map=name)))
        self._add_group(_OUTPUTS)
        self._for_traces = [*self._add_group(_ZOOM), *self._add_group(_GAIN)]
        self._gain = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._gain.setToolTip("The display gain.")
        self._gain.setFixedWidth(self._gain.fontMetrics().horizontalAdvance("+120 dB"))
        self._for_traces.append(self._bar.insertWidget(self._for_traces[-1], self._gain))
        for widget in (self._colours, viewer.view.display_button):
            self._for_traces.append(self._bar.insertWidget(self._window.tool_bar_end, widget))
        self._for_traces.append(self._bar.insertSeparator(self._window.tool_bar_end))
        self._tools = {name: self._add_button(name, named=True) for name in viewer.tools if name not in _ZOOM}
        viewer.view.display_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def refresh(self) -> None:
        display, section = self._viewer.display, self._viewer.section
        has_traces = display is not None and not self._window.docks["viewer"].isHidden()
        for place in self._for_traces:
            place.setVisible(has_traces)
        for name, place in self._tools.items():
            place.setVisible(has_traces and section is not None and self._viewer.tools[name].suits(section))
        if display is not None:
            self._viewer.view.display_button.setIcon(icon("tune-variant"))
            for index, name in enumerate(COLOUR_MAPS if self._colours.itemIcon(0).isNull() else ()):
                self._colours.setItemIcon(index, _swatch(name))
            self._gain.setText(f"{display.gain_db:+.0f} dB" if display.gain_db else "Gain")
            self._colours.choose(display.colour_map)
        if layout := self._bar.layout():
            layout.activate()

    def _add_group(self, command_ids: tuple[str, ...]) -> list[QAction]:
        separator = self._bar.insertSeparator(self._window.tool_bar_end)
        return [
            separator,
            *(self._add_button(each) for each in command_ids if each in self._actions.commands),
        ]

    def _add_button(self, command_id: str, named: bool = False) -> QAction:
        """Returns the button's place in the bar, which can be hidden without hiding the menu's entry."""
        button = QToolButton(autoRaise=True)
        button.setDefaultAction(self._actions[command_id])
        button.setObjectName(command_id)
        button.setIconSize(self._bar.iconSize())
        if named:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return self._bar.insertWidget(self._window.tool_bar_end, button)


def _swatch(name: str) -> QIcon:
    colours = lookup_table(name)
    strip = QImage(colours.tobytes(), len(colours), 1, QImage.Format.Format_RGB888)
    return QIcon(QPixmap.fromImage(strip.scaled(_SWATCH_PX)))
