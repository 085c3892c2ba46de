"""Read water saturation from measured 1/Q, in one survey or several."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.rock.saturation import SATURATION

_command = WorkflowCommand(SATURATION)
configure, run = _command.configure, _command.run
