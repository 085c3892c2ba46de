"""Measure one Q between two windows on a line, or on a line of a cube."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.windows.window_q import WINDOW_Q

_command = WorkflowCommand(WINDOW_Q)
configure, run = _command.configure, _command.run
