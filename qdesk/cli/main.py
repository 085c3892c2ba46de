"""The `qdesk` command: finds the subcommand, or opens the window."""

import argparse
import importlib
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qdesk.cli import commands
from qdesk.cli.console import Console
from qdesk.core.errors import Cancelled, InputError
from qdesk.version import VERSION
from qdesk.workflows.catalogue import MODULES, workflow_named

BAD_INPUT = 2
INTERRUPTED = 130
_OTHER_COMMANDS = ("demo", "info", "report")


def main(words: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if words is None else words)
    try:
        if words and _is_command(words[0]):
            arguments = command_parser(words[0]).parse_args(words[1:])
            arguments.run(arguments)
        else:
            _open_window(words)
    except InputError as error:
        print(f"qdesk: {error}", file=sys.stderr)
        return BAD_INPUT
    except (Cancelled, KeyboardInterrupt) as stop:
        print("qdesk: stopped.", *getattr(stop, "__notes__", ()), file=sys.stderr)
        return INTERRUPTED
    return 0


def command_names() -> list[str]:
    return sorted([*MODULES, *_OTHER_COMMANDS])


def _is_command(word: str) -> bool:
    return word in command_names() or bool(re.fullmatch("[a-z][a-z-]+", word) and workflow_named(word))


def command_parser(name: str) -> argparse.ArgumentParser:
    command = _command(name)
    parser = argparse.ArgumentParser(f"qdesk {name}", description=command.__doc__, allow_abbrev=False)
    # Lets values such as -500:500:25 and -10,80 through, which argparse would take for options.
    parser._negative_number_matcher = re.compile(r"^-(\.?\d|inf)")
    parser.set_defaults(console=Console(), run=command.run)
    command.configure(parser)
    return parser


def _command(name: str) -> Any:
    if name in _OTHER_COMMANDS:
        return importlib.import_module(f"{commands.__name__}.{name}")
    from qdesk.cli.runner import WorkflowCommand

    workflow = workflow_named(name)
    assert workflow is not None
    return WorkflowCommand(workflow)


def _open_window(words: list[str]) -> None:
    listing = ""
    if {"-h", "--help"} & set(words):
        listing = "\n".join(f"  {name:18}{_command(name).__doc__}" for name in command_names())
    parser = argparse.ArgumentParser(
        "qdesk",
        usage="qdesk [FILE ...] | qdesk COMMAND ...",
        description="Estimate, check and compensate seismic attenuation. With no command, opens the window.",
        epilog=f"commands (each has --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="A project or data file.")
    parser.add_argument("--version", action="version", version=f"qdesk {VERSION}")
    files = parser.parse_args(words).files

    from qdesk.gui.launch import open_window

    open_window(files)
