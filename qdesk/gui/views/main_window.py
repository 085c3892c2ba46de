"""The window's shell: menus, tool bar, docks, a notice bar and a status bar."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QLabel,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from qdesk.gui.views.dock_title import DockTitle
from qdesk.gui.views.jobs_view import JobRow
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.shell import Shell
from qdesk.gui.views.text import PlainLabel
from qdesk.gui.views.theme import colour
from qdesk.gui.views.welcome import Welcome, application_icon

MENUS = ("File", "Edit", "View", "VSP", "Seismic", "Compensate", "Rock physics", "Model", "Help")


class NoticeBar(QWidget):
    """Says what went wrong, without stopping the work."""

    def __init__(self) -> None:
        super().__init__()
        self.message = PlainLabel()
        close = QToolButton()
        close.setText("Dismiss")
        close.setToolTip("Hide this message.")
        close.clicked.connect(self.hide)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 6, 4)
        layout.addWidget(self.message, 1)
        layout.addWidget(close)
        self.setAutoFillBackground(True)
        self.hide()

    def say(self, text: str) -> None:
        self.message.say(without_flags(text))
        self._tint()
        self.setVisible(bool(text))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange:
            self._tint()
        return super().event(event)

    def _tint(self) -> None:
        palette = self.palette()
        if palette.color(self.backgroundRole()) != colour("notice"):
            palette.setColor(self.backgroundRole(), colour("notice"))
            self.setPalette(palette)


class MainWindow(Shell):
    files_dropped = Signal(list)
    dock_closed = Signal(str)
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.may_close: Callable[[], bool] = lambda: True
        self.size_docks: Callable[[], None] = lambda: None
        self.was_rearranged = False
        """Whether the user has moved or resized a dock."""
        self._state_at_press: QByteArray | None = None
        self.setWindowTitle("Qdesk")
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.menus: dict[str, QMenu] = {name: self.menuBar().addMenu(name) for name in MENUS}
        for menu in self.menus.values():
            menu.setToolTipsVisible(True)
        self.docks: dict[str, QDockWidget] = {}
        self._titles: dict[str, DockTitle] = {}
        self.notice, self.welcome = NoticeBar(), Welcome()
        self._build_desk()
        self._build_tool_bar()
        self._build_status_bar()

    def add_dock(self, name: str, title: str, widget: QWidget) -> QDockWidget:
        dock = self.docks[name] = QDockWidget(title, self.desk)
        dock.setObjectName(name)
        dock.setWidget(widget)
        self._titles[name] = DockTitle(dock)
        dock.setTitleBarWidget(self._titles[name])
        dock.hide()
        dock.installEventFilter(self)
        return dock

    def name_dock(self, name: str, title: str) -> None:
        self._titles[name].rename(title)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Close and isinstance(watched, QDockWidget):
            self.dock_closed.emit(watched.objectName())
        elif kind == QEvent.Type.MouseButtonPress:
            self._state_at_press = self.desk.saveState()
        elif kind == QEvent.Type.MouseButtonRelease and self._state_at_press is not None:
            self.was_rearranged |= self.desk.saveState() != self._state_at_press
            self._state_at_press = None
        elif kind == QEvent.Type.Resize and watched is self.desk and not self.was_rearranged:
            self.size_docks()
        return False

    def show_welcome(self, shown: bool) -> None:
        self._pages.setCurrentWidget(self.welcome if shown else self.desk)
        self.tool_bar.setVisible(not shown)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files_dropped.emit(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_close())
        if event.isAccepted():
            self.closed.emit()

    def _build_desk(self) -> None:
        self.desk = QMainWindow()
        """Holds the docks, and nothing else."""
        self.desk.setWindowFlags(Qt.WindowType.Widget)
        self.desk.setDockOptions(
            QMainWindow.DockOption.AllowNestedDocks | QMainWindow.DockOption.AllowTabbedDocks
        )
        self.desk.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        self.desk.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.desk.installEventFilter(self)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.desk)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.notice)
        layout.addWidget(self._pages, 1)
        self.setCentralWidget(centre)

    def _build_tool_bar(self) -> None:
        self.tool_bar = self.addToolBar("Main")
        self.tool_bar.setMovable(False)
        self.tool_bar.hide()
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.tool_bar_end = self.tool_bar.addWidget(gap)
        self.workspace_tabs = QTabBar()
        self.workspace_tabs.setDrawBase(False)
        self.workspace_tabs.setUsesScrollButtons(False)
        self.workspace_tabs.setToolTip("Workspaces: each arranges the panels for one kind of work.")
        self.tool_bar.addWidget(self.workspace_tabs)

    def _build_status_bar(self) -> None:
        self.hint, self.read_out, self.job_row = QLabel(), QLabel(), JobRow()
        for label in (self.hint, self.read_out):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.read_out.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.statusBar().addWidget(self.hint, 3)
        self.statusBar().addPermanentWidget(self.read_out, 2)
        self.statusBar().addPermanentWidget(self.job_row)
        self.statusBar().setFixedHeight(self.job_row.sizeHint().height() + 4)
        self.job_row.hide()
