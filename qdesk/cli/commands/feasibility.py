"""Test whether a VSP in a well could detect a change of Q."""

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.modelling.feasibility import FEASIBILITY

_command = WorkflowCommand(FEASIBILITY)
configure, run = _command.configure, _command.run
