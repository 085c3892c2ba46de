"""Messages that float over the foot of the window. They stop no work and move no panel."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.text import PlainLabel, menu_text, tooltip
from qdesk.gui.views.theme import colour

_WIDEST_PX, _GAP_PX, _LONGEST_ANSWER_PX = 760, 8, 150


class NoticeBar(QWidget):
    def __init__(self, over: QWidget, edge: str, below: "NoticeBar | None" = None) -> None:
        """`edge` is the role of its outline's colour."""
        super().__init__(over)
        self._over, self._edge, self._below = over, edge, below
        self.message, self._close = PlainLabel(), QToolButton()
        self.answers: dict[str, QToolButton] = {}
        self._close.setText("Dismiss")
        self._close.setToolTip("Hide this message.")
        self._close.clicked.connect(self.hide)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 6, 8, 6)
        self._row.addWidget(self.message, 1)
        self._row.addWidget(self._close)
        self.hide()
        for followed in filter(None, (over, below)):
            followed.installEventFilter(self)

    def say(self, text: str, answers: Mapping[str, Callable[[], object]] | None = None) -> None:
        """Each of `answers` is a button, in the place of Dismiss."""
        self.message.say(without_flags(text))
        for button in self.answers.values():
            button.hide()
            button.deleteLater()
        self.answers = {label: self._add_answer(label, act) for label, act in (answers or {}).items()}
        self._close.setVisible(not answers)
        self.setVisible(bool(text))
        self._place()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide) and not self.isHidden():
            self._place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(colour("notice" if self._edge == "warn" else "paper"))
            painter.setPen(colour(self._edge))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)

    def _add_answer(self, label: str, act: Callable[[], object]) -> QToolButton:
        button = QToolButton(self)
        shown = self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideMiddle, _LONGEST_ANSWER_PX)
        button.setText(menu_text(shown))
        button.setToolTip(tooltip(label))
        button.clicked.connect(lambda checked=False: act())
        self._row.addWidget(button)
        button.show()
        return button

    def _place(self) -> None:
        width_px = min(_WIDEST_PX, self._over.width() - 2 * _GAP_PX)
        height_px = max(self._row.heightForWidth(width_px), self._row.minimumSize().height())
        height_px = min(height_px, self._over.height() // 2)
        floor_px = self._over.height() if self._below is None or self._below.isHidden() else self._below.y()
        self.setGeometry(
            (self._over.width() - width_px) // 2, floor_px - height_px - _GAP_PX, width_px, height_px
        )
        self.raise_()
