"""Q tomography in the window."""

from qdesk.gui.controllers.recipes import Offer
from qdesk.gui.controllers.tomography.results import Results
from qdesk.gui.controllers.tomography.steps import Steps
from qdesk.gui.controllers.workbench import Workbench
from qdesk.workflows.tomography.result import Tomography
from qdesk.workflows.tomography.workflow import TOMOGRAPHY


def install(bench: Workbench) -> None:
    bench.recipes.offer(Offer(TOMOGRAPHY, "Seismic", "Tomography", "tomography.md", rank=1))
    bench.editing.give_box(Tomography, with_colour=True)
    Results(bench)
    Steps(bench)
