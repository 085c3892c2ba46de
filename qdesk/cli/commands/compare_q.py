"""Compare Q from logs, VSP and seismic on the same intervals."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.modelling.comparison import COMPARE_Q

_command = WorkflowCommand(COMPARE_Q)
configure, run = _command.configure, _command.run
