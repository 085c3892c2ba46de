"""The figures and tables of an item. This changes the selection, so it is for an unseen window."""

from collections.abc import Iterator
from pathlib import Path

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.gui.controllers.captions import method_and_band, title_of
from qdesk.gui.controllers.pages import Page
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.plots.printing import SCREEN_DPI, Printout, writable_buffer, write_bytes
from qdesk.gui.views.report.contents import Exhibit
from qdesk.model.items import Item
from qdesk.workflows.saving import file_stem

_TRACES = "Traces"
_REPORT_DOTS = (1600, 900)


def exhibits_of(
    bench: Workbench, item: Item, only: str | None = None, dots: tuple[int, int] = _REPORT_DOTS
) -> Iterator[Exhibit]:
    """Those that the report prints or, with `only`, the one of that title."""
    select(bench, item)
    for title, page in _pages(bench, item).items():
        if title == only or (only is None and (page is None or page.in_report)):
            content = _content(bench, item, page) if page else bench.viewer.view.plot.figure(*dots)
            if isinstance(content, Table) or (content and content.panels):
                yield Exhibit(title, content)


def select(bench: Workbench, item: Item) -> None:
    bench.project.selected_id.set(item.id)
    bench.settle()


def printout_of(
    bench: Workbench, item: Item, page: str | None, size_px: tuple[int, int]
) -> tuple[Printout | None, list[str]]:
    """The figure with the title `page`, or else the first; and the titles of all."""
    select(bench, item)
    titles = [title for title in _pages(bench, item) if title != "Table"]
    for title in titles if page is None else [each for each in titles if each.lower() == page.lower()]:
        for exhibit in exhibits_of(bench, item, title, (3 * size_px[0], 3 * size_px[1])):
            if isinstance(exhibit.content, Figure):
                return _printout(bench, item, title, exhibit.content, size_px), titles
    return None, titles


def save_pictures(bench: Workbench, folder: Path) -> int:
    """Write the window and every figure of the report as PNG files, and return how many."""
    for _ in range(2):  # Axes find their sizes in the first painting.
        picture = bench.window.grab()
        bench.settle()
    picture.save(buffer := writable_buffer(), "PNG")
    write_bytes(bytes(buffer.data().data()), folder / "window.png")
    count = 1
    for item in list(bench.project):
        for exhibit in exhibits_of(bench, item, dots=(900, 560)):
            if isinstance(exhibit.content, Figure):
                name = f"{count:02}_{file_stem(f'{item.name} {exhibit.title}').lower()}.png"
                _printout(bench, item, exhibit.title, exhibit.content, (900, 560)).write(folder / name)
                count += 1
    return count


def _printout(bench: Workbench, item: Item, page: str, figure: Figure, size_px: tuple[int, int]) -> Printout:
    subtitle = ". ".join(filter(None, (method_and_band(item), figure.headline)))
    return Printout(lambda *dots: figure, title_of(bench.project, item, page), subtitle, size_px, SCREEN_DPI)


def _pages(bench: Workbench, item: Item) -> dict[str, Page | None]:
    """None stands for the trace viewer. It comes first where the traces are the item, or show it."""
    pages: dict[str, Page | None] = {page.title: page for page in bench.pages.of(item)}
    section = bench.viewer.section
    if not (section and (isinstance(item.value, Seismic) or bench.viewer.draws_selection())):
        return pages
    in_well = section.seismic.geometry.layout is Layout.VSP and not isinstance(item.value, Seismic)
    return pages | {_TRACES: None} if in_well else {_TRACES: None} | pages


def _content(bench: Workbench, item: Item, page: Page) -> Figure | Table | None:
    try:
        while (content := page.show(item)) is None and bench.jobs.wait():
            pass
    except InputError:  # The page does not apply to these data.
        return None
    return content
