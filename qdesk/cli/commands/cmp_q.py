"""Interval Q from CMP gathers, between reflectors that it finds or between horizons."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.gathers.cmp_q import CMP_Q

_command = WorkflowCommand(CMP_Q)
configure, run = _command.configure, _command.run
