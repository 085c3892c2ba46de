"""Model a zero-offset VSP from a well's logs."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.modelling.vsp_model import VSP_MODEL

_command = WorkflowCommand(VSP_MODEL)
configure, run = _command.configure, _command.run
