"""A well's log and tops in two-way time, at their place on a line or cube."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.horizons.well_tie import WELL_TIE

_command = WorkflowCommand(WELL_TIE)
configure, run = _command.configure, _command.run
