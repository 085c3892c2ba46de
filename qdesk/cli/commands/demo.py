"""Open a generated survey with known Q; with no display, run its jobs and save their pictures."""

import argparse
from pathlib import Path

from qdesk.core.progress import Progress
from qdesk.gui.system import has_display
from qdesk.io.atomic import explaining_write_errors
from qdesk.model.demo.build import build_demo
from qdesk.model.project_file import SUFFIX, contents_of, write_project


def configure(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--save", type=Path, metavar="FOLDER", help="Write the survey and its project there, and exit."
    )
    choice.add_argument(
        "--pictures",
        type=Path,
        metavar="FOLDER",
        help="Open no window: print estimated beside true Q, and save the pictures there. "
        "Default with no display: qdesk-demo.",
    )


def run(arguments: argparse.Namespace) -> None:
    progress = arguments.console.progress()
    if arguments.save:
        demo = build_demo(progress, arguments.save)
        write_project(contents_of(demo.project), arguments.save / f"demo{SUFFIX}")
        print(f"The survey and demo{SUFFIX} are in {arguments.save}")
    elif has_display() and not arguments.pictures:
        from qdesk.gui.launch import open_window

        open_window((), "demo")
    else:
        _run_unseen(arguments.pictures or Path("qdesk-demo"), progress)


def _run_unseen(folder: Path, progress: Progress) -> None:
    with explaining_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
    demo = build_demo(progress)
    print(*demo.checks, sep="\n", flush=True)

    from qdesk.gui.launch import unseen_window

    with unseen_window(contents_of(demo.project)) as bench:
        from qdesk.gui.controllers.report.exhibits import save_pictures

        count = save_pictures(bench, folder)
    print(f"{count} pictures are in {folder}")
