"""Labels and tooltips in which a user's text stays text."""

import html

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy

from qdesk.gui.views.theme import colour

_UNLIMITED_PX = 16_777_215


class PlainLabel(QLabel):
    """Wrapped, selectable plain text in a theme colour. It hides while empty."""

    def __init__(self, text: str = "", role: str = "ink", bold: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        # A long word, such as a path, must not widen its panel.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        font = self.font()
        font.setBold(bold)
        self.setFont(font)
        self._role = role
        self._tint()
        self.say(text)

    def say(self, text: str, role: str | None = None) -> None:
        self.setText(text)
        if role and role != self._role:
            self._role = role
            self._tint()
        if self.parent() is not None or not text:
            self.setVisible(bool(text))

    def hold_height(self, hold: bool) -> None:
        if hold:
            self.setFixedHeight(self.height() if self.isVisible() else 0)
        else:
            self.setMinimumHeight(0)
            self.setMaximumHeight(_UNLIMITED_PX)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange:
            self._tint()
        return super().event(event)

    def _tint(self) -> None:
        if self.palette().color(QPalette.ColorRole.WindowText) != colour(self._role):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour(self._role))
            self.setPalette(palette)


def tooltip(text: str) -> str:
    """Qt reads a tooltip as HTML where it looks like HTML; this one wraps, and shows `text` as it is."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    """Buttons, menus and tabs take & for a shortcut mark."""
    return text.replace("&", "&&")
