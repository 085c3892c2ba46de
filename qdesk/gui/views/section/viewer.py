"""The trace viewer: its plot, and the controls that step and compare."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
    QWidgetAction,
)

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import SettingsForm
from qdesk.gui.views.section.plot import SectionPlot
from qdesk.gui.views.text import tooltip
from qdesk.model.display import Display


class Stepper(QWidget):
    """Chooses the inline, crossline, time slice, gather or component."""

    def __init__(self) -> None:
        super().__init__()
        self.direction, self.number, self.slider = Choice(), QLineEdit(), QSlider(Qt.Orientation.Horizontal)
        self.direction.setToolTip(tooltip("How the survey is cut."))
        self.number.setFixedWidth(52)
        self.direction.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        for control in (self.number, self.slider):
            control.setToolTip(tooltip("The line, gather, or time in ms. X and Z step forwards and back."))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.direction)
        layout.addWidget(self.number)
        layout.addWidget(self.slider, 1)

    def show_place(
        self, directions: Sequence[str], direction: str, label: str, index: int, count: int
    ) -> None:
        self.setVisible(len(directions) > 1 or count > 1)
        self.direction.offer([(name, name) for name in directions])
        self.direction.choose(direction)
        if not self.number.hasFocus():
            self.number.setText(label)
        self.slider.blockSignals(True)
        self.slider.setRange(0, count - 1)
        self.slider.setValue(index)
        self.slider.blockSignals(False)
        for control in (self.number, self.slider):
            control.setVisible(count > 1)


class SectionViewer(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.stepper = SectionPlot(), Stepper()
        self.display_form = SettingsForm(Display())
        self.compare_with, self.compare_how = Choice(), Choice()
        self.compare_with.setToolTip(tooltip("Another version of these traces, to compare with them."))
        self.compare_how.setToolTip(tooltip("How the two versions are compared."))
        self.compare_with.setMinimumContentsLength(12)
        self.display_button = self._display_button()
        # These stand in the title bar, whose height is fixed, so that none moves the traces as it appears.
        self.title_controls = QWidget()
        bar = QHBoxLayout(self.title_controls)
        bar.setContentsMargins(0, 0, 0, 0)
        for control in (self.stepper, self.compare_with, self.compare_how):
            bar.addWidget(control)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addWidget(self.plot)

    def show_comparison(self, labels: Sequence[str], label: str, way: str) -> None:
        self.compare_with.offer([("No comparison", ""), *((each, each) for each in labels)])
        self.compare_with.choose(label)
        self.compare_with.setVisible(bool(labels))
        self.compare_how.choose(way)
        self.compare_how.setVisible(bool(label))

    def _display_button(self) -> QToolButton:
        button, menu = QToolButton(), QMenu(self)
        self.display_form.setContentsMargins(8, 8, 8, 8)
        self.display_form.setMinimumWidth(280)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(self.display_form)
        menu.addAction(holder)
        button.setText("Display ")
        button.setToolTip(tooltip("Style, colours, gain, AGC and filters. They never reach an estimate."))
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button
