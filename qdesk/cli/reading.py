"""The options that say how a command's files are read."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qdesk.cli.options import add_settings, read_settings
from qdesk.core.errors import InputError
from qdesk.io.overrides import NO_OVERRIDES, ReadOverrides
from qdesk.workflows.job import read_input
from qdesk.workflows.workflow import Input


def add_overrides(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how files are read")
    add_settings(group, NO_OVERRIDES)
    group.add_argument(
        "--for",
        dest="for_files",
        nargs=argparse.REMAINDER,
        default=[],
        help="At the end of the command, --for FILE and then options of this group: they apply to that "
        "input alone. It may be repeated.",
    )


class Reader:
    """Reads each input with the overrides that are meant for it."""

    def __init__(self, arguments: argparse.Namespace, inputs: Sequence[Path]) -> None:
        self._shared: ReadOverrides = read_settings(arguments, NO_OVERRIDES)
        self._inputs = [path.resolve() for path in inputs]
        self._own: dict[Path, argparse.Namespace] = {}
        parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
        add_overrides(parser)
        words = arguments.for_files
        while words:
            path = Path(words[0]).resolve()
            if path not in self._inputs:
                raise InputError(f"--for names {words[0]}, which is not an input of this command.")
            try:
                self._own[path], others = parser.parse_known_args(words[1:])
            except argparse.ArgumentError as error:
                raise InputError(f"After --for {words[0]}: {error}.") from None
            if others:
                raise InputError(f"Put {others[0]} before --for: only options that read files may follow it.")
            words = self._own[path].for_files

    def read(self, path: Path, wanted: Input) -> list[Any]:
        own = self._own.get(path.resolve(), argparse.Namespace())
        is_meant = path.resolve() == self._inputs[0] or bool(read_settings(own, NO_OVERRIDES).depth_unit)
        return [value for value, _ in read_input(path, read_settings(own, self._shared), wanted, is_meant)]
