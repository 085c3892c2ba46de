"""Read saturation and its change from Q in repeated surveys."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.rock.time_lapse import TIME_LAPSE

_command = WorkflowCommand(TIME_LAPSE)
configure, run = _command.configure, _command.run
