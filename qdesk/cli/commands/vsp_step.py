"""Write a VSP's traces after a step of their preparation."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.vsp.steps import VSP_STEP

_command = WorkflowCommand(VSP_STEP)
configure, run = _command.configure, _command.run
