"""Measure interval Q from a VSP, with 95% intervals."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.vsp.profile import VSP_Q

_command = WorkflowCommand(VSP_Q)
configure, run = _command.configure, _command.run
