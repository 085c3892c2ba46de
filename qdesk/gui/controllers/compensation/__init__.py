"""Compensation under sliders, and the Q models that it uses."""

from qdesk.gui.controllers.compensation.judging import Judging
from qdesk.gui.controllers.compensation.models import Models
from qdesk.gui.controllers.compensation.preview import Preview
from qdesk.gui.controllers.workbench import Workbench


def install(bench: Workbench) -> None:
    preview = Preview(bench)
    Judging(bench, preview)
    Models(bench)
