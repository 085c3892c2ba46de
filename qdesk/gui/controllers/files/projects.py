"""Saves, opens and closes the project."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.files.locks import ProjectLock
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.project_file import SUFFIX, Contents, contents_of, read_project, restore, write_project


class Projects:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._project = bench, bench.project
        bench.may_discard = bench.window.may_close = self._may_discard
        self._lock, self._writer = ProjectLock(), ThreadPoolExecutor(1, "save")
        self._saving: Callable[[], None] | None = None
        """Waits for the save that is under way, and records it."""
        self._versions: dict[Path, int | None] = {}
        bench.refreshing.connect(self._follow_project)
        bench.window.closed.connect(self._close)
        for command in (
            Command(
                "new",
                "File",
                "New project",
                "Close this project and start another.",
                self._new,
                "Ctrl+N",
                rank=-8,
            ),
            Command(
                "save",
                "File",
                "Save",
                "Save the project.",
                self._save,
                "Ctrl+S",
                self._need_items,
                in_tool_bar=True,
                starts_group=True,
                rank=-5,
            ),
            Command(
                "save-as",
                "File",
                "Save as…",
                "Save the project under another name.",
                self._save_as,
                "Ctrl+Shift+S",
                self._need_items,
                rank=-5,
            ),
            Command(
                "quit",
                "File",
                "Quit",
                "Close Qdesk.",
                bench.window.close,
                "Ctrl+Q",
                starts_group=True,
                rank=9,
            ),
        ):
            bench.actions.add(command)
        bench.window.welcome.show_recent(self._recent())

    def open(self, path: Path, then: Callable[[], object]) -> None:
        def show(outcome: tuple[Contents, list[str]]) -> None:
            if tuple(self._project) == before or self._may_discard():
                restore(self._project, outcome[0], path)
                self._note_file(path)
                self._bench.tell("\n".join(outcome[1]))
                then()

        path = path.resolve()
        question = (
            f"{path.name} is open in another window. If both save it, the later save replaces the earlier."
        )
        if self._lock.is_held_elsewhere(path) and not self._agrees(question, "Open anyway"):
            return
        if self._may_discard():
            before = tuple(self._project)
            self._bench.jobs.start(
                "open project", f"Opening {path.name}", lambda progress: read_project(path, progress), show
            )

    def _agrees(self, question: str, answer: str) -> bool:
        return self._bench.dialogs.choose(question, (answer, "Cancel")) == answer

    def _need_items(self) -> str:
        return "" if len(self._project) else "The project is empty."

    def _new(self) -> None:
        if self._may_discard():
            self._project.reset()

    def _save(self) -> None:
        if path := self._path_to_save():
            self._write(path)

    def _save_as(self) -> None:
        if path := self._ask_for_path():
            self._write(path)

    def _path_to_save(self) -> Path | None:
        path = self._project.path
        if path is None:
            return self._ask_for_path()
        version = _version_of(path)
        if version is None or self._versions.get(path, version) == version:
            return path
        question = f"Something else has saved {path.name} since this window opened or saved it."
        answer = self._bench.dialogs.choose(question, ("Save as…", "Replace it", "Cancel"))
        return self._ask_for_path() if answer == "Save as…" else path if answer == "Replace it" else None

    def _ask_for_path(self) -> Path | None:
        stem = self._project.path.stem if self._project.path else "project"
        path = self._bench.ask_for_output("Save project", stem, [SUFFIX])
        if path and self._lock.is_held_elsewhere(path):
            return (
                path.resolve()
                if self._agrees(f"{path.name} is open in another window.", "Replace it")
                else None
            )
        return path and path.resolve()

    def _write(self, path: Path) -> None:
        """Start to save. Saves are written one at a time, so the last one asked for is the one kept."""
        contents = contents_of(self._project)

        def write() -> None:
            write_project(contents, path)
            self._versions[path] = _version_of(path)

        def done(unused: None) -> None:
            self._saving = None
            self._project.mark_saved(path, contents.items)
            self._note_file(path)
            self._bench.exports.confirm(f"Saved {path}")

        writing = self._writer.submit(write)
        self._saving = lambda: done(writing.result())
        self._bench.jobs.start(
            "save", f"Saving {path.name}", lambda progress: writing.result(), done, self._fail
        )

    def _fail(self, message: str) -> None:
        self._saving = None
        self._bench.tell(message)

    def _finish_saving(self) -> None:
        if self._saving:
            self._bench.jobs.cancel("save")
            try:
                self._saving()
            except InputError as error:
                self._fail(error.message)

    def _may_discard(self) -> bool:
        self._finish_saving()
        if not (self._project.is_modified and len(self._project)):
            return True
        answer = self._bench.dialogs.choose(
            "Save the changes to this project?", ("Save", "Discard", "Cancel")
        )
        if answer == "Save":
            self._bench.guarded(self._save)()
            self._finish_saving()
        return answer == "Discard" or not self._project.is_modified

    def _close(self) -> None:
        self._writer.shutdown()
        self._lock.hold(None)

    def _recent(self) -> list[Path]:
        names = str(self._bench.preferences.value("recent", "")).splitlines()
        return [Path(name) for name in names if Path(name).exists()]

    def _note_file(self, path: Path) -> None:
        self._versions[path] = _version_of(path)
        recent = list(dict.fromkeys([path.resolve(), *self._recent()]))[:10]
        self._bench.preferences.setValue("recent", "\n".join(map(str, recent)))
        self._bench.window.welcome.show_recent(recent)

    def _follow_project(self) -> None:
        self._lock.hold(self._project.path)
        name = self._project.path.stem if self._project.path else "Untitled"
        mark = " •" if self._project.is_modified else ""
        self._bench.window.setWindowTitle(
            f"{name.replace('[*]', '[*][*]')}{mark} — Qdesk" if len(self._project) else "Qdesk"
        )


def _version_of(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None
