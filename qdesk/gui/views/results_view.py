"""A dock with one page, a figure or a table, of the selected result."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from qdesk.core.data.table import Table
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.plots.figure_view import FigureView
from qdesk.gui.views.table_view import TableView
from qdesk.gui.views.text import PlainLabel, tooltip


class ResultsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pages = Choice()
        self.pages.setToolTip(tooltip("Choose a view of this result."))
        self.pages.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.pages.setMaximumWidth(230)
        self.pages.setMinimumWidth(90)
        self.previous, self.next = QToolButton(), QToolButton()
        self.notice = PlainLabel(role="warn")
        self.figure, self.table = FigureView(), TableView()
        self.stack = QStackedWidget()
        self.stack.addWidget(self.figure)
        self.stack.addWidget(self.table)
        self.title_controls = QWidget()
        bar = QHBoxLayout(self.title_controls)
        bar.setContentsMargins(0, 0, 0, 0)
        bar.setSpacing(1)
        bar.addWidget(self.pages)
        for button, text, tip in ((self.previous, "‹", "Previous view"), (self.next, "›", "Next view")):
            button.setText(text)
            button.setToolTip(tip)
            bar.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.setSpacing(2)
        layout.addWidget(self.notice)
        layout.addWidget(self.stack, 1)

    def show_titles(self, titles: Sequence[str], current: str) -> None:
        self.pages.offer([(title, title) for title in titles])
        self.pages.choose(current)
        self.title_controls.setVisible(len(titles) > 1)

    def show_figure(self, figure: Figure, notice: str) -> None:
        self.stack.setCurrentWidget(self.figure)
        self.figure.draw(figure, notice)
        self.notice.say("")

    def show_table(self, table: Table, editable: Collection[str], notice: str) -> None:
        self.stack.setCurrentWidget(self.table)
        self.table.show_table(table, editable)
        self.notice.say(without_flags(notice))
