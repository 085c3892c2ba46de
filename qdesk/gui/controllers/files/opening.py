"""Turns the files that the user opens or drops into items. A doubtful file is previewed first."""

import dataclasses
from functools import partial
from pathlib import Path

from qdesk.core.progress import Progress
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.files.links import need_file
from qdesk.gui.controllers.files.preview import Preview
from qdesk.gui.controllers.files.projects import Projects
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.welcome import OPENS
from qdesk.model.imports import Attempt, attempt_import
from qdesk.model.items import Item
from qdesk.model.project_file import is_project


class Opening:
    def __init__(self, bench: Workbench, projects: Projects) -> None:
        self._bench, self._project, self._projects = bench, bench.project, projects
        self._waiting: list[Attempt] = []
        self._preview: Preview | None = None
        self._together: list[Item] = []
        action = bench.actions.add(
            Command("open", "File", "Open…", OPENS, self._ask, "Ctrl+O", in_tool_bar=True, rank=-9)
        )
        tip = "Open files after seeing how they are read, even if nothing about them is doubtful."
        bench.actions.add(
            Command(
                "import", "File", "Open with preview…", tip, partial(self._ask, True), "Ctrl+Shift+O", rank=-9
            )
        )
        bench.actions.add(
            Command(
                "read-again",
                "File",
                "Check how it is read…",
                "See the selected item's file, its headers and every guess, and change how it is read.",
                self._read_again,
                needs=lambda: need_file(self._project.selected),
                follows=lambda item: bool(item.source and not item.recipe and item.warnings),
                rank=8,
            )
        )
        tip = "Open a folder of SEG-2 records as one survey."
        bench.actions.add(Command("open-folder", "File", "Open folder…", tip, self._ask_for_folder, rank=-9))
        bench.window.welcome.open.clicked.connect(action.trigger)
        bench.window.files_dropped.connect(bench.guarded(self.open))
        bench.window.welcome.recent_chosen.connect(bench.guarded(lambda path: self.open([path])))
        bench.open_requested.connect(bench.guarded(self.open))

    def open(self, paths: list[Path], always_preview: bool = False) -> None:
        projects = [path for path in paths if is_project(path)]
        others = [path for path in paths if path not in projects]
        if projects:
            self._projects.open(projects[0], then=lambda: self.open(others, always_preview))
        elif others:
            done = partial(self._take, always_preview)
            self._bench.jobs.start(
                f"open {others}", f"Opening {others[0].name}", partial(_read, others), done
            )

    def _ask(self, always_preview: bool = False) -> None:
        self.open(self._bench.dialogs.files_to_open("Open"), always_preview)

    def _ask_for_folder(self) -> None:
        self.open(self._bench.dialogs.folders_to_open("Open a folder of SEG-2 records"))

    def _take(self, always_preview: bool, attempts: list[Attempt]) -> None:
        problems = []
        for attempt in attempts:
            if attempt.is_hopeless:
                problems.append(attempt.problem)
            elif always_preview or attempt.is_doubtful:
                self._waiting.append(attempt)
            else:
                self._add(attempt)
        if problems:
            self._bench.tell("\n".join(problems))
        self._preview_next()

    def _add(self, attempt: Attempt) -> None:
        self._bench.workspaces.release()
        for item in attempt.items():
            named = dataclasses.replace(item, name=self._project.unused_name(item.name))
            self._together.append(self._project.add(named, "Open files", ongoing=True))

    def _preview_next(self) -> None:
        def finish(attempt: Attempt, accepted: bool, with_the_rest: bool) -> None:
            self._preview = None
            rest = [each for each in self._waiting if with_the_rest and each.reading]
            self._waiting = [each for each in self._waiting if each not in rest]
            for each in [attempt, *rest] if accepted else []:
                self._add(each)
            if attempt.problem:
                self._bench.tell(attempt.problem)
            self._preview_next()

        if self._waiting and self._preview is None:
            attempt = self._waiting.pop(0)
            self._preview = Preview(self._bench, attempt, "Open", len(self._waiting), finish)
            self._preview.present()
        elif self._preview is None and self._together:
            opened, self._together = self._together, []
            self._project.edit("Open files")  # They are one step of undo, which ends here.
            self._bench.take_in(opened)

    def _read_again(self) -> None:
        item = self._project.selected
        assert item is not None and item.source is not None
        source = item.source

        def finish(attempt: Attempt, accepted: bool, with_the_rest: bool) -> None:
            present = self._project.get(item.id)
            if (
                accepted
                and attempt.reading
                and present
                and (attempt.source != source or present.value is None)
            ):
                changed = present.with_value(attempt.reading.data, source=attempt.source)
                self._project.edit(f"Read {item.name} again", [changed])

        def show(attempt: Attempt) -> None:
            Preview(self._bench, attempt, "Apply", 0, finish).present()

        read = partial(attempt_import, Path(source.path), source.overrides, source.read_as)
        self._bench.jobs.start("read again", f"Reading {item.name}", read, show)


def _read(paths: list[Path], progress: Progress) -> list[Attempt]:
    attempts = []
    for index, path in enumerate(paths):
        share = progress.part(index / len(paths), (index + 1) / len(paths), path.name)
        share.report(0)
        attempts.append(attempt_import(path, progress=share))
    return attempts
