"""What a plot or a table asks of the window that it is docked in."""

from PySide6.QtCore import QObject, QPoint, Signal
from PySide6.QtWidgets import QMainWindow


class Shell(QMainWindow):
    plot_menu_asked = Signal(object, QPoint)
    table_menu_asked = Signal(object, QPoint)
    table_copy_asked = Signal(object)


def shell_of(widget: QObject | None) -> Shell | None:
    while widget is not None and not isinstance(widget, Shell):
        widget = widget.parent()
    return widget
