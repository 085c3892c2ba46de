"""Model attenuation logs for a well, as logged or with another fluid."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.rock.logs import LOGS

_command = WorkflowCommand(LOGS)
configure, run = _command.configure, _command.run
