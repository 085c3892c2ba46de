"""Split the loss on seismic at a well into intrinsic and stratigraphic."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.modelling.reflection_split import REFLECTION_SPLIT

_command = WorkflowCommand(REFLECTION_SPLIT)
configure, run = _command.configure, _command.run
