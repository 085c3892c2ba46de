"""Kirchhoff prestack depth migration, compensated where a Q model is given."""

import argparse
from pathlib import Path

from qdesk.cli.runner import WorkflowCommand
from qdesk.core.errors import InputError
from qdesk.workflows.migration.migrate import MIGRATE, write_image_gathers, write_image_without_q

_command = WorkflowCommand(MIGRATE)


def configure(parser: argparse.ArgumentParser) -> None:
    _command.configure(parser)
    parser.add_argument(
        "--gathers", dest="cig", type=Path, metavar="CIG.sgy", help="Also write the common-image gathers."
    )


def run(arguments: argparse.Namespace) -> None:
    output: Path = arguments.output
    others = [(arguments.cig, write_image_gathers)] if arguments.cig else []
    if getattr(arguments, "--compare"):
        if arguments.q_model is None:
            raise InputError("--compare needs a Q model (--q-model) to compare with.")
        others.append((output.parent / f"{output.stem}-without-q{output.suffix}", write_image_without_q))
    _command.check_extra_outputs(arguments, [path for path, _ in others])
    result = _command.run(arguments)
    for path, write in others:
        write(result, path)
