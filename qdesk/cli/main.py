"""The `qdesk` command: finds the subcommand, or opens the window."""

import argparse
import importlib
import os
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
        _run(words)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has all that it wants. Python flushes once more at exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MemoryError:
        print(
            "qdesk: this needs more memory than there is. Use fewer data or coarser steps.", file=sys.stderr
        )
        return BAD_INPUT
    except InputError as error:
        print(f"qdesk: {error}", file=sys.stderr)
        return BAD_INPUT
    except (Cancelled, KeyboardInterrupt) as stop:
        print("qdesk: stopped.", *getattr(stop, "__notes__", ()), file=sys.stderr)
        return INTERRUPTED
    return 0


def _run(words: list[str]) -> None:
    from qdesk.workflows.job import nearest, quiet_arithmetic

    with quiet_arithmetic():
        if words and words[0] in command_names():
            parser = command_parser(words[0])
            for word in words[1 : words.index("--") if "--" in words else None]:
                flag = word.partition("=")[0]
                if re.match("--[a-z]", flag) and flag not in parser._option_string_actions:
                    raise InputError(
                        f"There is no option {flag}.{nearest(flag, parser._option_string_actions)}"
                    )
            arguments = parser.parse_args(words[1:])
            arguments.run(arguments)
        elif words and _is_mistyped(words[0]) and (hint := nearest(words[0], command_names())):
            raise InputError(f"“{words[0]}” is neither a command nor a file.{hint}")
        else:
            _open_window(words)


def _is_mistyped(word: str) -> bool:
    return bool(re.fullmatch(r"[a-z][\w-]*", word)) and not Path(word).exists()


def command_names() -> list[str]:
    return sorted([*MODULES, *_OTHER_COMMANDS])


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
