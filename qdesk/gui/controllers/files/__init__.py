"""Opening files, and keeping work safe."""

from qdesk.gui.controllers.files.autosave import Autosave
from qdesk.gui.controllers.files.links import Links
from qdesk.gui.controllers.files.opening import Opening
from qdesk.gui.controllers.files.projects import Projects
from qdesk.gui.controllers.workbench import Workbench


def install(bench: Workbench) -> None:
    projects = Projects(bench)
    Autosave(bench)
    Opening(bench, projects)
    Links(bench)
