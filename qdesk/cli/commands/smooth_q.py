"""One smooth, time-varying Q for a line or cube, with no horizons."""

import argparse

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.stack.smooth_q import SMOOTH_Q

_command = WorkflowCommand(SMOOTH_Q)
configure = _command.configure


def run(arguments: argparse.Namespace) -> None:
    arguments.console.say([_command.run(arguments).summary])
