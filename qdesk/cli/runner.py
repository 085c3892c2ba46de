"""Turns a workflow into a command: files in, options, a file out."""

import argparse
from pathlib import Path
from typing import Any

from qdesk.cli.console import Console
from qdesk.cli.options import add_settings, read_settings
from qdesk.cli.reading import Reader, add_overrides
from qdesk.core.errors import InputError
from qdesk.io.atomic import check_output
from qdesk.workflows.workflow import Input, Workflow


class WorkflowCommand:
    def __init__(self, workflow: Workflow) -> None:
        self.workflow, self.__doc__ = workflow, workflow.summary

    def configure(self, parser: argparse.ArgumentParser) -> None:
        for each in self.workflow.inputs:
            text = f"{each.label}: {each.kind.noun}.".replace("%", "%%")
            details: dict[str, Any] = {"type": Path, "help": text, "metavar": each.name.upper()}
            if each.flag:
                action = "append" if each.many else "store"
                parser.add_argument(
                    each.flag, dest=each.name, action=action, required=not each.optional, **details
                )
            else:
                parser.add_argument(each.name, nargs="+" if each.many else None, **details)
        suffixes = " or ".join(self.workflow.exports) or ".sgy"
        parser.add_argument(
            "-o", "--output", type=Path, required=True, help=f"The file to write: {suffixes}."
        )
        for extra in self.workflow.extras:
            if extra.flag:
                parser.add_argument(extra.flag, dest=extra.flag, type=Path, metavar="FILE", help=extra.help)
        add_settings(parser, self.workflow.settings())
        add_overrides(parser)

    def run(self, arguments: argparse.Namespace) -> Any:
        """Run the workflow, write its output, and return its result."""
        workflow = self.workflow
        settings = read_settings(arguments, workflow.settings())
        paths = self.input_paths(arguments)
        reader = Reader(arguments, paths)
        given = [each.name for each in workflow.inputs if _paths(arguments, each)]
        extras = [
            (extra, path)
            for extra in workflow.extras
            if (
                path := getattr(arguments, extra.flag)
                if extra.flag
                else extra.beside(settings, given, arguments.output)
            )
        ]
        _check_outputs([arguments.output, *(path for _, path in extras)], paths)
        data = {}
        for each in workflow.inputs:
            values = [_read(each, path, reader, arguments.console) for path in _paths(arguments, each)]
            data[each.name] = values if each.many else next(iter(values), None)
        try:
            result = workflow.run(data, settings, arguments.console.progress(), arguments.output)
        except InputError as error:
            if not paths or any(path.name in str(error) for path in (*paths, arguments.output)):
                raise
            raise InputError(f"{paths[0]}: {error}") from error
        arguments.console.warn(result.warnings)
        if not workflow.streams:
            workflow.export(result, arguments.output)
        for extra, path in extras:
            extra.write(result, path)
        arguments.console.say(workflow.describe(result))
        return result

    def input_paths(self, arguments: argparse.Namespace) -> list[Path]:
        return [path for each in self.workflow.inputs for path in _paths(arguments, each)]


def _check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    for count, path in enumerate(outputs):
        check_output(path, inputs)
        if path.resolve() in [each.resolve() for each in outputs[:count]]:
            raise InputError(f"{path} is named for two outputs. Give each its own file.")


def _paths(arguments: argparse.Namespace, wanted: Input) -> list[Path]:
    given = getattr(arguments, wanted.name)
    return [given] if isinstance(given, Path) else given or []


def _read(wanted: Input, path: Path, reader: Reader, console: Console) -> Any:
    value = reader.read(path, wanted.kind.read_as)
    if not wanted.kind.accepts(value):
        raise InputError(f"{path} does not hold {wanted.kind.noun}. `qdesk info` shows how it is read.")
    console.warn(f"{path.name}: {sentence}" for sentence in value.warnings)
    return value
