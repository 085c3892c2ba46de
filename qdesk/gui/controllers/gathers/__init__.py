"""Conditioning, velocities and Q from CMP gathers."""

from qdesk.gui.controllers.gathers.analysis import Analysis
from qdesk.gui.controllers.gathers.conditioning import Conditioner
from qdesk.gui.controllers.gathers.velocities import Velocities
from qdesk.gui.controllers.workbench import Workbench


def install(bench: Workbench) -> None:
    Velocities(bench, Conditioner(bench))
    Analysis(bench)
