"""Files that appear only when complete."""

import errno
import hashlib
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from qdesk.core.errors import InputError

_PATIENCE_S = 3
_claimed: set[Path] = set()


@contextmanager
def explaining_write_errors(path: Path) -> Iterator[None]:
    """Turn a full disk, a read-only folder and the like into a sentence."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} could not be written: {error.strerror or error}. Choose another folder or make room."
        ) from error


def publish(finished: Path, path: Path) -> None:
    """Put a finished file in the place of `path`, in one step that survives a power cut."""
    with finished.open("rb+") as stream:
        os.fsync(stream.fileno())
    with suppress(OSError):  # There may be no earlier file, or no permissions on this disk.
        shutil.copymode(path, finished)
    finished.replace(path)


def reserve(path: Path, head: bytes, size: int) -> None:
    """Make a file of `size` bytes that starts with `head`, or none at all if the disk has no room."""
    try:
        with path.open("wb") as stream:
            if size > shutil.disk_usage(path.parent).free > 0:
                raise OSError(errno.ENOSPC, f"it needs {size / 1e6:,.0f} MB, and the disk has less")
            stream.write(head)
            stream.truncate(size)
    except OSError:
        with suppress(OSError):
            path.unlink()
        raise


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`; it replaces `path` if the block succeeds, and goes otherwise."""
    _refuse_special(path)
    scratch = path.with_name(f".{path.name[:60]}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with explaining_write_errors(path):
            scratch.touch()
            yield scratch
            publish(scratch, path)
    finally:
        with suppress(OSError):
            scratch.unlink()


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, an output that has no folder or would replace an input."""
    _refuse_special(path)
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: the folder {path.parent} does not exist.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input, and an output never replaces one. Choose another name.")


def _refuse_special(path: Path) -> None:
    with explaining_write_errors(path):
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder, a device or a pipe. Give the name of a file to write.")


@contextmanager
def claiming(path: Path) -> Iterator[None]:
    """Refuse to go on while another run is making `path`. The system frees the claim of a killed run."""
    target = path.absolute()
    digest = hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]
    lock = target.with_name(f".{target.name[:60]}.{digest}.lock")
    # A job that was cancelled in this process takes a moment to stop.
    deadline = time.monotonic() + (_PATIENCE_S if lock in _claimed else 0)
    with ExitStack() as claim:
        while not _claim(lock, claim):
            if time.monotonic() >= deadline:
                raise InputError(f"Another run is writing {path}. Wait for it, or choose another name.")
            time.sleep(0.05)
        yield


def _claim(lock: Path, claim: ExitStack) -> bool:
    """False if another run holds the lock. Where none can be made, writing will say why or needs none."""
    try:
        stream = lock.open("ab")
    except (OSError, ValueError):
        return True
    try:
        _lock(stream.fileno())
        if not os.path.samestat(os.fstat(stream.fileno()), lock.stat()):
            raise FileNotFoundError
    except FileNotFoundError:  # Its last holder removed it meanwhile.
        stream.close()
        return _claim(lock, claim)
    except (BlockingIOError, PermissionError):
        stream.close()
        return False
    except OSError:  # This file system has no locks.
        pass
    _claimed.add(lock)
    claim.callback(_release, lock, stream)
    return True


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _release(lock: Path, stream: BinaryIO) -> None:
    _claimed.discard(lock)
    if sys.platform == "win32":  # It cannot remove an open file, and so cannot remove another's lock.
        stream.close()
    with suppress(OSError):
        lock.unlink()
    stream.close()
