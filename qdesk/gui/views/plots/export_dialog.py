"""Shows a picture as it will be exported, with its title, size and resolution."""

import dataclasses

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from qdesk.gui.views.plots.printing import SCREEN_DPI, Printout

_PX_PER_CM = SCREEN_DPI / 2.54
_SIZES_CM = {
    "Page width": (18.0, 11.5),
    "Slide, 16:9": (25.4, 14.3),
    "Whole page": (18.0, 24.0),
    "Journal column": (9.0, 9.0),
}
_PREVIEW_PX = (760, 430)
_PAUSE_MS = 200


class ExportDialog(QDialog):
    save_asked = Signal(object)
    copy_asked = Signal(object)

    def __init__(self, printout: Printout, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export picture")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._given = printout
        self.title, self.subtitle = QLineEdit(printout.title), QLineEdit(printout.subtitle)
        self.sizes = QComboBox()
        self.sizes.addItems(list(_SIZES_CM))
        self.width_cm, self.height_cm = (
            QDoubleSpinBox(minimum=6, maximum=120, decimals=1, suffix=" cm") for _ in "xy"
        )
        self.dpi = QSpinBox(minimum=72, maximum=1200, singleStep=50, suffix=" dpi", value=printout.dpi)
        self.dots = QLabel()
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW_PX)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy = buttons.addButton("Copy to clipboard", QDialogButtonBox.ButtonRole.ActionRole)
        self.save.clicked.connect(lambda: self.save_asked.emit(self.printout))
        self.copy.clicked.connect(lambda: self.copy_asked.emit(self.printout))
        buttons.rejected.connect(self.reject)
        size_row = QHBoxLayout()
        for widget in (self.sizes, self.width_cm, QLabel("×"), self.height_cm, self.dpi, self.dots):
            size_row.addWidget(widget, widget is self.dots)
        form = QFormLayout()
        form.addRow("Title", self.title)
        form.addRow("Subtitle", self.subtitle)
        form.addRow("Size", size_row)
        layout = QVBoxLayout(self)
        layout.addWidget(self.preview)
        layout.addLayout(form)
        layout.addWidget(buttons)
        self.save.setDefault(True)
        self._take_size(self.sizes.currentText())
        self.subtitle.setCursorPosition(0)
        self.draw()
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.draw)
        self.sizes.textActivated.connect(self._take_size)
        for changed in (self.title.textChanged, self.subtitle.textChanged, self.dpi.valueChanged):
            changed.connect(lambda: self._timer.start())
        for length in (self.width_cm, self.height_cm):
            length.valueChanged.connect(lambda: self._timer.start())

    @property
    def printout(self) -> Printout:
        size_px = round(self.width_cm.value() * _PX_PER_CM), round(self.height_cm.value() * _PX_PER_CM)
        return dataclasses.replace(
            self._given,
            title=self.title.text(),
            subtitle=self.subtitle.text(),
            size_px=size_px,
            dpi=self.dpi.value(),
        )

    def draw(self) -> None:
        printout, ratio = self.printout, self.devicePixelRatioF()
        fit = min(room / size for room, size in zip(_PREVIEW_PX, printout.size_px, strict=True))
        picture = QPixmap.fromImage(dataclasses.replace(printout, dpi=int(SCREEN_DPI * fit * ratio)).image())
        picture.setDevicePixelRatio(ratio)
        self.preview.setPixmap(picture)
        self.dots.setText(
            " × ".join(f"{each * printout.dpi / SCREEN_DPI:,.0f}" for each in printout.size_px) + " dots"
        )

    def _take_size(self, name: str) -> None:
        for length, value_cm in zip((self.width_cm, self.height_cm), _SIZES_CM[name], strict=True):
            length.setValue(value_cm)
