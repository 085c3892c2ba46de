"""Model a P-SV gather from a table of layers or a well."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.modelling.gather_model import GATHER_MODEL

_command = WorkflowCommand(GATHER_MODEL)
configure, run = _command.configure, _command.run
