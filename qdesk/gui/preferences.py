"""What the window keeps from one run to the next."""

from PySide6.QtCore import QByteArray, QSettings, Qt

from qdesk.gui.views.main_window import MainWindow
from qdesk.gui.views.theme import apply_theme
from qdesk.io.folders import user_folder


def open_preferences() -> QSettings:
    return QSettings(str(user_folder("config") / "qdesk.ini"), QSettings.Format.IniFormat)


def window_as_it_was() -> MainWindow:
    """In the theme and the place of the last run."""
    preferences = open_preferences()
    apply_theme(str(preferences.value("theme", "")))
    window, geometry = MainWindow(), preferences.value("geometry")
    if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
        window.setGeometry(window.screen().availableGeometry())
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.closed.connect(lambda: open_preferences().setValue("geometry", window.saveGeometry()))
    return window
