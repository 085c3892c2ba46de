"""The manual, offline, open at the page for the panel in use."""

from functools import cache

from PySide6.QtWidgets import QApplication, QMessageBox

from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.manual import ManualWindow
from qdesk.version import VERSION

_DOCK_PAGES = {
    "viewer": "window.md",
    "project": "files.md",
    "logs": "rock-physics.md",
    "crossplot": "rock-physics.md",
    "map": "seismic.md",
}
_WORKSPACE_PAGES = {
    "VSP": "vsp.md",
    "Seismic": "seismic.md",
    "Rock physics": "rock-physics.md",
    "Tomography": "tomography.md",
}


def install(bench: Workbench) -> None:
    manual = cache(lambda: ManualWindow(bench.window))

    def about() -> None:
        text = f"Qdesk {VERSION}\nEstimates, checks and compensates seismic attenuation."
        box = QMessageBox(QMessageBox.Icon.Information, "About Qdesk", text, parent=bench.window)
        bench.dialogs.present(box)

    for command in (
        Command(
            "help",
            "Help",
            "Help on this panel",
            "Open the manual at the page for what you are doing.",
            lambda: manual().show_page(page_in_use(bench)),
            "F1",
        ),
        Command(
            "tutorial",
            "Help",
            "Tutorial",
            "Ten minutes with the demo.",
            lambda: manual().show_page("tutorial.md"),
        ),
        Command(
            "manual", "Help", "Manual", "Open the manual's contents.", lambda: manual().show_page("index.md")
        ),
        Command("about", "Help", "About Qdesk", "Show the version.", about, starts_group=True),
    ):
        bench.actions.add(command)


def page_in_use(bench: Workbench) -> str:
    if not len(bench.project):
        return "tutorial.md"
    focus = QApplication.focusWidget()
    name = next((name for name, dock in bench.window.docks.items() if focus and dock.isAncestorOf(focus)), "")
    paged = bench.pages.docks.get(name)
    offer = bench.recipes.offer_of(paged.item if paged else bench.project.selected)
    if offer and name != "viewer":
        return offer.page
    return _DOCK_PAGES.get(name, _WORKSPACE_PAGES[bench.workspaces.current])
