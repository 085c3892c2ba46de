"""Measure the Q bias that a well's beds cause, against block size."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.modelling.block_bias import BLOCK_BIAS

_command = WorkflowCommand(BLOCK_BIAS)
configure, run = _command.configure, _command.run
