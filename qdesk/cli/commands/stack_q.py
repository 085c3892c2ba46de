"""Interval Q between horizons, at every trace of a line or cube."""

import argparse

from qdesk.cli.runner import WorkflowCommand
from qdesk.workflows.stack.stack_q import STACK_Q

_command = WorkflowCommand(STACK_Q)
configure = _command.configure


def run(arguments: argparse.Namespace) -> None:
    result = _command.run(arguments)
    for interval in range(len(result.inv_q)):
        arguments.console.say([f"Interval {interval + 1}, over all traces: {result.describe(interval)}"])
