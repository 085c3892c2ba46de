"""Make a Q model from typed layers, horizons or any Q result, smooth it, and write it."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.compensation.q_model import BUILD_Q_MODEL

_command = WorkflowCommand(BUILD_Q_MODEL)
configure, run = _command.configure, _command.run
