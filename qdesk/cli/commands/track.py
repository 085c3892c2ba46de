"""Track a horizon from a seed, along a line or through a cube."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.horizons.track import TRACK

_command = WorkflowCommand(TRACK)
configure, run = _command.configure, _command.run
