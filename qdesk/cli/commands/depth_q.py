"""Measure one Q between two depths of a VSP."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.windows.depth_q import DEPTH_Q

_command = WorkflowCommand(DEPTH_Q)
configure, run = _command.configure, _command.run
