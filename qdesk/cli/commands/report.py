"""Write a project's figures, tables, inputs and settings as a PDF."""

import argparse
from pathlib import Path

from qdesk.io.atomic import check_output
from qdesk.model.project_file import read_project


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="A .qdesk file.")
    parser.add_argument("-o", "--output", type=Path, required=True, help="The PDF to write.")


def run(arguments: argparse.Namespace) -> None:
    contents, warnings = read_project(arguments.project)
    sources = (Path(item.source.path) for item in contents.items if item.source)
    check_output(arguments.output, [arguments.project, *sources])
    arguments.console.warn(warnings)

    from qdesk.gui.launch import unseen_window

    with unseen_window(contents) as bench:
        from qdesk.gui.controllers.report.sections import report_sections
        from qdesk.gui.views.report.document import write_report

        write_report(arguments.project.stem, report_sections(bench), arguments.output)
