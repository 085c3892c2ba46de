"""Copies of unsaved work, which outlive a crash."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from qdesk.io.atomic import explaining_write_errors, replacing
from qdesk.io.folders import user_folder
from qdesk.model.project_file import SUFFIX, Contents, write_project


@dataclass(frozen=True)
class Recovery:
    """One window's copy: a project file, and beside it the path of the project that it stands for."""

    path: Path

    @staticmethod
    def new() -> "Recovery":
        return Recovery(user_folder("state") / "recovery" / f"{uuid.uuid4().hex}{SUFFIX}")

    @staticmethod
    def all() -> list["Recovery"]:
        """Newest first. Some may belong to windows that are still open."""
        found = [Recovery(path) for path in (user_folder("state") / "recovery").glob(f"*{SUFFIX}")]
        return sorted(found, key=lambda each: -each.saved_at)

    @property
    def lock_path(self) -> Path:
        return self.path.with_suffix(".lock")

    @property
    def saved_at(self) -> float:
        with suppress(OSError):
            return self.path.stat().st_mtime
        return 0.0

    @property
    def origin(self) -> Path | None:
        with suppress(OSError):
            text = self.path.with_suffix(".origin").read_text("utf-8", "surrogateescape")
            return Path(text) if text else None
        return None

    def prepare(self) -> None:
        with explaining_write_errors(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)

    def write(self, contents: Contents, origin: Path | None) -> None:
        with replacing(self.path.with_suffix(".origin")) as scratch:
            scratch.write_text(str(origin or ""), "utf-8", "surrogateescape")
        write_project(contents, self.path)

    def remove(self) -> None:
        for path in (
            self.path,
            self.path.with_suffix(".origin"),
            *self.path.parent.glob(f".{self.path.stem}.*"),
        ):
            with suppress(OSError):
                path.unlink()
