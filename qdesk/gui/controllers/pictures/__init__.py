"""Any plot as a picture: to a file or to the clipboard."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.captions import method_and_band, title_of
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.area import PlotArea
from qdesk.gui.views.plots.export_dialog import ExportDialog
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.plots.figure_view import FigurePlot
from qdesk.gui.views.plots.printing import PICTURE_SUFFIXES, Printout


def install(bench: Workbench) -> None:
    pictures = Pictures(bench)
    bench.window.plot_menu_asked.connect(lambda plot, at: pictures.offer(plot, at))
    bench.actions.add(
        Command(
            "export-picture",
            "File",
            "Export picture…",
            "Export the largest plot on screen. A right click exports any other.",
            lambda: pictures.export(pictures.largest_plot()),
            needs=lambda: "" if len(bench.project) else "The project is empty.",
            rank=1,
        )
    )


class Pictures:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project, self._exports = bench, bench.project, bench.exports

    def offer(self, plot: PlotArea, at: QPoint) -> None:
        entries = {
            "Copy picture": lambda: self._copy(self.printout(plot)),
            "Export picture…": lambda: self.export(plot),
            "Show all": plot.reset_view,
        }
        self._exports.pop_up(at, entries)

    def largest_plot(self) -> PlotArea:
        plots = [each for each in self._bench.window.findChildren(PlotArea) if each.isVisible()]
        if not plots:
            raise InputError("No plot is on screen.")
        return max(plots, key=lambda plot: plot.width() * plot.height())

    def export(self, plot: PlotArea) -> None:
        dialog = ExportDialog(self.printout(plot), self._bench.window)
        dialog.copy_asked.connect(self._bench.guarded(self._copy))
        dialog.save_asked.connect(self._bench.guarded(lambda printout: self._save(printout, dialog)))
        self._bench.dialogs.present(dialog)

    def printout(self, plot: PlotArea) -> Printout:
        item, page, viewer = self._project.selected, "", self._bench.viewer
        for dock in self._bench.pages.docks.values():
            if dock.view.figure.plot is plot and dock.page:
                item, page = dock.item, dock.page.title
        if plot is viewer.view.plot:
            item = item if viewer.draws_selection() else viewer.item
            page = viewer.section.place if viewer.section else ""
            drawing, headline = viewer.view.plot.figure, ""
        else:
            figure = self._figure_of(plot)
            drawing, headline = (lambda width_px, height_px: figure), figure.headline
        if item is None:
            return Printout(drawing, subtitle=headline)
        subtitle = ". ".join(filter(None, (method_and_band(item), headline)))
        return Printout(drawing, title_of(self._project, item, page), subtitle)

    def _figure_of(self, plot: PlotArea) -> Figure:
        own = plot.figure_in_view() if isinstance(plot, FigurePlot) else Figure()
        figure = self._exports.figures.get(plot, lambda: own)()
        if not figure.panels:
            raise InputError("This plot shows nothing yet.")
        return figure

    def _copy(self, printout: Printout) -> None:
        QApplication.clipboard().setImage(printout.image())
        self._exports.confirm("The picture is on the clipboard.")

    def _save(self, printout: Printout, dialog: ExportDialog) -> None:
        if path := self._bench.ask_for_output("Export picture", printout.title, PICTURE_SUFFIXES):
            printout.write(path)
            self._exports.confirm(f"Wrote {path}")
            dialog.accept()
