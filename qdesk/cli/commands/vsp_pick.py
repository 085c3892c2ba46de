"""Pick a VSP's first breaks."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.vsp.steps import VSP_PICK

_command = WorkflowCommand(VSP_PICK)
configure, run = _command.configure, _command.run
