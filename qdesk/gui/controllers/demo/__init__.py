"""Opens the demo."""

from qdesk.core.progress import Progress
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.project_file import Contents, contents_of, restore


def install(bench: Workbench) -> None:
    welcome = bench.window.welcome

    def show(contents: Contents) -> None:
        # The user may have opened something while it was being generated.
        if list(bench.project) == before or bench.may_discard():
            restore(bench.project, contents, None)
            bench.project.mark_saved(None, contents.items)

    def start() -> None:
        if bench.may_discard():
            before[:] = bench.project
            bench.jobs.start("demo", "Preparing the demo", _generate, show)

    before: list[object] = []
    tip = "Generate a survey with known Q, with picks in place."
    action = bench.actions.add(Command("demo", "File", "Open the demo", tip, start, rank=-7))
    welcome.demo.clicked.connect(action.trigger)
    bench.refreshing.connect(lambda: welcome.show_waiting(bench.jobs.running_s("demo") is not None))


def _generate(progress: Progress) -> Contents:
    from qdesk.model.demo.build import build_demo

    return contents_of(build_demo(progress).project)
