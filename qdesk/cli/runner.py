"""Turns a workflow into a command: files in, options, a file out."""

import argparse
from pathlib import Path
from typing import Any

from qdesk.cli.options import add_settings
from qdesk.cli.reading import Reader, add_overrides
from qdesk.core.messages import worst_first
from qdesk.workflows.job import Job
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

    def run(self, arguments: argparse.Namespace) -> None:
        workflow, console = self.workflow, arguments.console
        paths = [path for each in workflow.inputs for path in _paths(arguments, each)]
        given = [each.name for each in workflow.inputs if _paths(arguments, each)]
        job = Job.checked(workflow, vars(arguments), given, paths, arguments.output)
        reader, data = Reader(arguments, paths), {}
        for each in workflow.inputs:
            values = []
            for path in _paths(arguments, each):
                values += (found := reader.read(path, each))
                console.warn(f"{path.name}: {sentence}" for value in found for sentence in value.warnings)
            data[each.name] = values if each.many else next(iter(values), None)
        result = job.run(data, console.progress(), next(iter(paths), None))
        console.warn(worst_first([*result.warnings, *job.write(result)]))
        console.say(workflow.describe(result))


def _paths(arguments: argparse.Namespace, wanted: Input) -> list[Path]:
    given = getattr(arguments, wanted.name)
    return [given] if isinstance(given, Path) else given or []
