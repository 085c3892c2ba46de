"""Runs compiled readers in a process of their own, since a damaged file can crash or hang one."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from qdesk.core.errors import InputError
from qdesk.io.foreign import damaged, refusing_damage

T = TypeVar("T")

_LEAST_PATIENCE_S, _SLOWEST_BYTES_A_SECOND = 90, 500_000
# The process waits this long for another file, which saves loading its libraries again.
_IDLE_S = 60


def read_apart(kind: str, function: Callable[..., T], path: Path, *arguments: Any) -> T:
    """`function(path, *arguments)`, which must pickle, as must its result. `kind` names the format."""
    patience_s = _LEAST_PATIENCE_S + path.stat().st_size / _SLOWEST_BYTES_A_SECOND
    outcome = _READER.ask((kind, function, path.absolute(), *arguments), patience_s)
    if outcome is None:
        raise damaged(kind, "its reader crashed or hung")
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def serve() -> None:
    """The other process: answers until its input ends."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not mix with the answers.
    with suppress(EOFError):
        while True:
            kind, function, *arguments = pickle.load(requests)
            try:
                with refusing_damage(kind):
                    outcome = function(*arguments)
            except InputError as error:
                outcome = error
            pickle.dump(outcome, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
            del outcome


class _Reader:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._process: subprocess.Popen[bytes] | None = None
        self._timer: threading.Timer | None = None

    def ask(self, request: tuple[Any, ...], patience_s: float) -> Any:
        """None if the process died."""
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self.stop()
                self._process = _start()
            process, outcome = self._process, None
            assert process.stdin is not None and process.stdout is not None
            self._after(patience_s, process.kill)
            try:
                with suppress(OSError, EOFError, pickle.UnpicklingError):
                    pickle.dump(request, process.stdin)
                    process.stdin.flush()
                    outcome = pickle.load(process.stdout)
            finally:
                self._after(_IDLE_S, self.stop)
                if outcome is None:
                    self.stop()
            return outcome

    def stop(self) -> None:
        with self._lock, suppress(OSError):
            process, self._process = self._process, None
            if process is not None:
                with process:
                    process.kill()

    def kill(self) -> None:
        """At exit, when another thread may be waiting for an answer."""
        if process := self._process:
            process.kill()
        self.stop()

    def _after(self, delay_s: float, action: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(delay_s, action)
        self._timer.daemon = True
        self._timer.start()


def _start() -> subprocess.Popen[bytes]:
    code = "import sys; sys.path[:] = sys.argv[1:]; from qdesk.io.isolation import serve; serve()"
    command = [sys.executable, "-c", code, *map(os.path.abspath, sys.path)]
    if getattr(sys, "frozen", False):
        command = [str(Path(sys.executable).with_stem("qdesk")), "--serve-as-reader"]
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=hidden)


_READER = _Reader()
atexit.register(_READER.kill)
