"""Write a project's findings, their evidence and their settings as a PDF."""

import argparse
import dataclasses
from pathlib import Path

from qdesk.cli.options import add_settings, read_settings
from qdesk.io.atomic import check_output
from qdesk.model.project_file import read_project
from qdesk.model.report import ReportSettings, saved_settings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="A .qdesk file.")
    parser.add_argument("-o", "--output", type=Path, required=True, help="The PDF to write.")
    add_settings(parser, ReportSettings())


def run(arguments: argparse.Namespace) -> None:
    contents, warnings = read_project(arguments.project)
    sources = (Path(item.source.path) for item in contents.items if item.source)
    check_output(arguments.output, [arguments.project, *sources])
    arguments.console.warn(warnings)

    from qdesk.gui.launch import unseen_window

    with unseen_window(contents) as bench:
        from qdesk.gui.controllers.report.sections import report_of
        from qdesk.gui.views.report.document import write_report

        settings = read_settings(arguments, saved_settings(bench.project))
        # A name may hold a comma, at which the other repeated options are split.
        settings = dataclasses.replace(
            settings, section=tuple(vars(arguments)["--section"] or settings.section)
        )
        report = report_of(bench, settings, arguments.project.stem)
        write_report(report, arguments.output, arguments.console.progress())
