"""The window's shell: menus, tool bar, docks, notices and a status bar."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QGraphicsView,
    QLabel,
    QMainWindow,
    QMenu,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QWidget,
)

from qdesk.gui.views.dock import Dock
from qdesk.gui.views.jobs_view import JobRow
from qdesk.gui.views.notices import NoticeBar
from qdesk.gui.views.shell import Shell
from qdesk.gui.views.welcome import Welcome, application_icon

MENUS = ("File", "Edit", "View", "VSP", "Seismic", "Compensate", "Rock physics", "Model", "Help")


class _PlotWatcher(QObject):
    pressed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_down = False
        """From a press on a plot until its release has been handled."""
        self._lift = QTimer(self, singleShot=True, interval=0)
        self._lift.timeout.connect(lambda: setattr(self, "is_down", False))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self._lift.stop()
            self.is_down = True
            self.pressed.emit()
        elif kind in (QEvent.Type.MouseButtonRelease, QEvent.Type.ContextMenu, QEvent.Type.Hide):
            self._lift.start()
        return False


class MainWindow(Shell):
    files_dropped = Signal(list)
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.may_close: Callable[[], bool] = lambda: True
        self.size_docks: Callable[[], None] = lambda: None
        self.was_rearranged = False
        """Whether the user has moved or resized a dock."""
        self._plot_watcher = _PlotWatcher(self)
        self.plot_pressed = self._plot_watcher.pressed
        self._state_at_press: QByteArray | None = None
        self.setWindowTitle("Qdesk")
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.menus: dict[str, QMenu] = {name: self.menuBar().addMenu(name) for name in MENUS}
        for menu in self.menus.values():
            menu.setToolTipsVisible(True)
        self.docks: dict[str, Dock] = {}
        self.welcome = Welcome()
        self._build_desk()
        self.notice = NoticeBar(self._pages, "warn")
        """Says what went wrong."""
        self.question = NoticeBar(self._pages, "accent", self.notice)
        """Says what was assumed, or asks."""
        self._build_tool_bar()
        self._build_status_bar()

    @property
    def is_plot_pressed(self) -> bool:
        return self._plot_watcher.is_down

    def add_dock(self, name: str, title: str, widget: QWidget) -> Dock:
        dock = self.docks[name] = Dock(name, title, widget, self.desk)
        dock.installEventFilter(self)
        for plot in widget.findChildren(QGraphicsView):
            plot.viewport().installEventFilter(self._plot_watcher)
        return dock

    def name_dock(self, name: str, title: str) -> None:
        self.docks[name].rename(title)

    def offer_panels(self, titles: Sequence[str]) -> None:
        """Name the panels that have something to show, but did not open under the mouse."""
        self.waiting_panels.setText(f"Show {' and '.join(titles)}")
        self._waiting_action.setVisible(bool(titles))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.MouseButtonPress:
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
        self.setCentralWidget(self._pages)

    def _build_tool_bar(self) -> None:
        self.tool_bar = self.addToolBar("Main")
        self.tool_bar.setMovable(False)
        self.tool_bar.setIconSize(QSize(20, 20))
        self.tool_bar.hide()
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.tool_bar_end = self.tool_bar.addWidget(gap)
        self.waiting_panels = QPushButton()
        self.waiting_panels.setDefault(True)
        self.waiting_panels.setToolTip(
            "There is a result to see. No panel opens unasked while you work in a plot."
        )
        self._waiting_action = self.tool_bar.addWidget(self.waiting_panels)
        self._waiting_action.setVisible(False)
        self.workspace_tabs = QTabBar()
        self.workspace_tabs.setDrawBase(False)
        self.workspace_tabs.setUsesScrollButtons(False)
        self.workspace_tabs.setToolTip("Workspaces: each arranges the panels for one kind of work.")
        self.tool_bar.addWidget(self.workspace_tabs)
        self.tool_bar.setFixedHeight(max(self.workspace_tabs.fontMetrics().height() + 20, 34))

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
