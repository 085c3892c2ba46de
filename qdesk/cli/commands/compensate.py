"""Undo attenuation with a gain-limited inverse Q filter, or apply it."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.compensation.compensate import COMPENSATE

_command = WorkflowCommand(COMPENSATE)
configure, run = _command.configure, _command.run
