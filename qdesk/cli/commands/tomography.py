"""Invert prestack gathers for gridded 1/Q, and list the gas pockets."""

import argparse
from pathlib import Path

from qdesk.cli.runner import WorkflowCommand
from qdesk.io.tables import write_table
from qdesk.workflows.tomography.workflow import TOMOGRAPHY

_command = WorkflowCommand(TOMOGRAPHY)


def configure(parser: argparse.ArgumentParser) -> None:
    _command.configure(parser)
    parser.add_argument("--anomalies", type=Path, help="Also write the anomalies to this CSV file.")
    parser.add_argument(
        "--picks", type=Path, help="Also write the picks and their residuals to this CSV file."
    )


def run(arguments: argparse.Namespace) -> None:
    extras = [path for path in (arguments.anomalies, arguments.picks) if path is not None]
    _command.check_extra_outputs(arguments, extras)
    result = _command.run(arguments)
    if arguments.anomalies is not None:
        write_table(result.anomaly_table(), arguments.anomalies)
    if arguments.picks is not None:
        write_table(result.pick_table(), arguments.picks)
    arguments.console.say(result.summary())
