"""Lock files, by which windows learn of each other."""

from pathlib import Path

from PySide6.QtCore import QLockFile


def lock_at(path: Path) -> QLockFile:
    """A lock that lapses when its process ends, and never with age."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock


class ProjectLock:
    """Marks the one project that a window has open. It only warns: a folder may not allow the mark."""

    def __init__(self) -> None:
        self._path: Path | None = None
        self._lock: QLockFile | None = None

    def hold(self, path: Path | None) -> None:
        if path == self._path:
            return
        if self._lock:
            self._lock.unlock()
        self._path, self._lock = path, _lock_of(path) if path else None
        if self._lock:
            self._lock.tryLock(0)

    def is_held_elsewhere(self, path: Path) -> bool:
        if self._path and self._lock and self._lock.isLocked() and path.resolve() == self._path.resolve():
            return False
        lock = _lock_of(path)
        if lock.tryLock(0):
            lock.unlock()
            return False
        return lock.error() == QLockFile.LockError.LockFailedError


def _lock_of(path: Path) -> QLockFile:
    path = path.resolve()
    return lock_at(path.with_name(f".{path.name}.lock"))
