"""Figures and tables of results, each a page of a dock."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.workspaces import Workspaces
from qdesk.gui.views.arrangement import DOCK_TITLES
from qdesk.gui.views.plots.figure import Figure, Gesture
from qdesk.gui.views.results_view import ResultsView
from qdesk.model.items import Item
from qdesk.model.ownership import is_vsp
from qdesk.workflows.kinds import table_of


@dataclass(frozen=True)
class Page:
    title: str
    show: Callable[[Item], Figure | Table | None]
    """Called at each refresh while on screen. None means that a job is preparing it."""
    dock: str = "results"
    """Empty for a page that only the report shows."""
    applies: Callable[[Item], bool] = lambda item: True
    on_gesture: Callable[[Item, Gesture], object] = lambda item, gesture: None
    editable: Collection[str] = ()
    """The columns of a table that can be typed in."""
    on_edit: Callable[[Item, int, str, str], object] = lambda item, row, column, text: None
    in_report: bool = True
    previews: bool = False
    """It is drawn from the recipe, so it needs no value and is never out of date."""


class Pages:
    def __init__(self, services: Services, workspaces: Workspaces, recipes: Recipes) -> None:
        self._services, self._workspaces, self._recipes = services, workspaces, recipes
        self._pages: list[tuple[type, Page]] = []
        self.docks: dict[str, PagedDock] = {}
        self._add_dock("results")

    def add(self, value_type: type, *pages: Page) -> None:
        """Pages for items whose value has this type. Whatever is `Tabular` also gets a Table page."""
        for page in pages:
            self._pages.append((value_type, page))
            if page.dock and page.dock not in self.docks:
                self._add_dock(page.dock)

    def of(self, item: Item) -> list[Page]:
        pages = [page for kind, page in self._pages if isinstance(item.value, kind) and page.applies(item)]
        has_rows = isinstance(item.value, Table | Tabular)
        if has_rows and not any(page.title == "Table" for page in pages):
            in_spectrum = pages and all(page.dock == "spectrum" for page in pages)
            pages.append(Page("Table", self._table, "spectrum" if in_spectrum else "results"))
        return pages

    def turn_to(self, item: Item, title: str, dock: str = "results") -> None:
        self._services.project.set_view(f"page {dock} {item.id}", title)

    def chosen_row(self, item: Item) -> int | None:
        """The row of the item's table that was last clicked, there or in a figure. It may be past the end."""
        return self._services.project.view(f"row {item.id}")

    def choose_row(self, item: Item, row: int) -> None:
        self._services.project.set_view(f"row {item.id}", int(row))

    def _add_dock(self, name: str) -> None:
        dock = self.docks[name] = PagedDock(self._services, self, self._recipes, name)
        self._workspaces.add_dock(name, dock.view, dock.draw, dock.has_content)

    def _table(self, item: Item) -> Table | None:
        return self._services.memo.now("table", table_of, item.value)


class PagedDock:
    """Shows the pages of the selected item or, where that has none for this dock, of its parent or child."""

    def __init__(self, services: Services, pages: Pages, recipes: Recipes, name: str) -> None:
        self._services, self._project, self._name = services, services.project, name
        self._pages, self._recipes = pages, recipes
        self.view = view = ResultsView()
        self.item: Item | None = None
        self.page: Page | None = None
        self._last_id: str | None = None
        view.pages.chosen.connect(self._turn_to)
        view.previous.clicked.connect(lambda: self._turn_by(-1))
        view.next.clicked.connect(lambda: self._turn_by(1))
        view.figure.gestured.connect(services.guarded(self._gesture))
        view.table.cell_edited.connect(services.guarded(self._edit))
        view.table.row_chosen.connect(self._choose_row)

    def has_content(self) -> bool:
        return self._subject() is not None

    def _pages_of(self, item: Item) -> list[Page]:
        return [page for page in self._pages.of(item) if page.dock == self._name]

    def _subject(self) -> Item | None:
        project = self._project
        lineage = list(project.lineage(project.selected))
        if lineage and self._pages_of(lineage[0]):
            return lineage[0]
        # What is under a VSP has nothing to do with the other things of its well.
        lineage = lineage[: next((n for n, each in enumerate(lineage, 1) if is_vsp(each)), None)]
        children = [child for item in lineage for child in reversed(project.children(item.id))]
        # Results and surveys show no other's pages; a pick, such as a horizon, keeps its results in view.
        if lineage and (lineage[0].recipe or isinstance(lineage[0].value, Seismic)):
            children = []
        elif lineage and isinstance(lineage[0].value, Well):
            children = list(filter(self._is_at_home, children))
        last = [item for item in children if item.id == self._last_id]
        return next(filter(self._pages_of, [*last, *lineage[1:], *children]), None)

    def _is_at_home(self, item: Item) -> bool:
        offer = self._recipes.offer_of(item)
        return offer is not None and offer.workspace == self._project.view("workspace")

    def draw(self) -> None:
        item = self.item = self._subject()
        if item is None:
            return
        pages = self._pages_of(item)
        title = self._project.view(f"page {self._name} {item.id}")
        page = self.page = next((each for each in pages if each.title == title), pages[0])
        if item.id != self._last_id:
            self.view.figure.plot.forget_zoom()
        self._last_id = item.id
        self._services.window.name_dock(self._name, f"{DOCK_TITLES[self._name]}: {item.name}")
        self.view.show_titles([each.title for each in pages], page.title)
        problem = "" if page.previews else self._recipes.problem(item)
        try:
            content = page.show(item)
        except InputError as error:
            content, problem = Figure(), error.message
        if isinstance(content, Table):
            self.view.show_table(content, page.editable, problem)
        elif content is None:
            self.view.show_figure(Figure(), "Computing…")
        else:
            self.view.show_figure(content, problem)

    def _turn_to(self, title: str) -> None:
        if self.item:
            self._pages.turn_to(self.item, title, self._name)

    def _turn_by(self, step: int) -> None:
        titles = [page.title for page in self._pages_of(self.item)] if self.item else []
        if self.page and self.page.title in titles:
            self._turn_to(titles[(titles.index(self.page.title) + step) % len(titles)])

    def _present(self) -> Item | None:
        item = self._project.get(self._last_id)
        return item if item and (item.value is not None or (self.page and self.page.previews)) else None

    def _gesture(self, gesture: Gesture) -> None:
        if (item := self._present()) and self.page:
            self.page.on_gesture(item, gesture)

    def _edit(self, row: int, column: str, text: str) -> None:
        if (item := self._present()) and self.page:
            self.page.on_edit(item, row, column, text)

    def _choose_row(self, row: int) -> None:
        if (item := self._present()) and self.page and (self.page.title == "Table" or self.page.editable):
            self._pages.choose_row(item, row)
