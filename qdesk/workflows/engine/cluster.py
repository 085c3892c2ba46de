"""Blocks on a Dask cluster. Only block numbers and answers travel: workers use the files themselves."""

import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from threadpoolctl import threadpool_limits

from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message
from qdesk.version import VERSION

CONNECT_S = 10
PATIENCE_S = 300.0
CENSUS_S = 1.0
BLOCKS_PER_THREAD = 4


class ClusterLost(InputError):
    """The cluster failed, and the job itself is sound."""


class Cluster:
    """A connection to a scheduler, for the length of one job."""

    def __init__(self, address: str, function: Callable[[Any], Any], most_blocks: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "A scheduler",
                Flag("--scheduler"),
                " needs Dask, which is not installed. Install Qdesk's “cluster” extra, or name no scheduler.",
            ) from None
        self.address, self.most_blocks = address, most_blocks
        self.job = uuid.uuid4().hex
        self.threads, self.counted_at, self.staffed_at = 0, -CENSUS_S, time.monotonic()
        packed = pickle.dumps(function, pickle.HIGHEST_PROTOCOL)
        try:
            self.client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ClusterLost(
                Message(
                    f"No Dask scheduler answers at {address} ({error}). Start one, or name none",
                    Flag("--scheduler"),
                    ".",
                )
            ) from None
        # Unlike scattered data, a task's result is made again when the worker that held it is lost.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            self.function = self.client.submit(bytes, packed, key=f"qdesk-function-{self.job}")

    @property
    def status(self) -> str:
        return "waiting for a Dask worker" if self.threads == 0 and self.counted_at > 0 else ""

    def room(self) -> int:
        """How many blocks to keep in flight; workers may join and leave at any time."""
        if (now := time.monotonic()) - self.counted_at >= CENSUS_S:
            with self._explaining():
                self.threads, self.counted_at = sum(self.client.nthreads().values()), now
            if self.threads:
                self.staffed_at = now
            elif now - self.staffed_at > PATIENCE_S:
                raise ClusterLost(
                    f"The Dask scheduler at {self.address} has had no worker for {PATIENCE_S:.0f} s. "
                    "Start workers, and run the job again."
                )
        return self.most_blocks or BLOCKS_PER_THREAD * max(self.threads, 1)

    def submit(self, block: Any) -> Any:
        with self._explaining():
            return self.client.submit(
                run_block, VERSION, self.job, self.function, pickle.dumps(block), pure=False
            )

    def finishes(self, future: Any, within_s: float) -> bool:
        with suppress(TimeoutError, CancelledError):
            future.exception(within_s)
        return future.done()

    def answer(self, future: Any) -> Any:
        with self._explaining():
            return future.result()

    def close(self) -> None:
        self.client.close()

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except InputError:
            raise
        except KilledWorker:
            raise ClusterLost(
                "Several Dask workers died on the same block. See their logs, and give them more memory."
            ) from None
        except Exception as error:
            if self.client.status != "running" or isinstance(error, CancelledError | OSError):
                raise ClusterLost(
                    f"The Dask scheduler at {self.address} was lost. Start it, and run the job again."
                ) from error
            if isinstance(error, ImportError) or "deserializ" in str(error):
                raise ClusterLost(
                    f"The cluster at {self.address} could not load the job. Install Qdesk {VERSION} and "
                    "the same Dask for the scheduler and every worker."
                ) from error
            raise


_loading = threading.Lock()
_functions: dict[str, Callable[[Any], Any]] = {}
KEPT_FUNCTIONS = 2


def run_block(version: str, job: str, function: bytes, block: bytes) -> Any:
    """What a worker runs. It unpacks the function itself, so that a missing file is an ordinary error."""
    if version != VERSION:
        raise InputError(f"A Dask worker has Qdesk {VERSION}, not {version}. Install the same one on all.")
    with _loading:
        if job not in _functions:
            _functions[job] = pickle.loads(function)
            threadpool_limits(1, "blas")
            for old in list(_functions)[:-KEPT_FUNCTIONS]:
                del _functions[old]
        loaded = _functions[job]
    return loaded(pickle.loads(block))
