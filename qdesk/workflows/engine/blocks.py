"""One block function, run on threads or on a cluster."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from threadpoolctl import threadpool_limits

from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.cluster import Cluster

Block = TypeVar("Block")
Answer = TypeVar("Answer")

POLL_S = 0.1


@stored("execution")
@dataclass(frozen=True)
class Execution:
    """Where blocks run. A group in the settings of every workflow that goes through a volume."""

    jobs: int | None = option(
        None, "Threads", "How many blocks run at once.", minimum=1, unset="all cores", advanced=True
    )
    scheduler: str | None = option(
        None,
        "Dask scheduler",
        "The address of a Dask scheduler, such as tcp://HOST:8786, whose workers see the same files.",
        unset="this machine",
        advanced=True,
    )


def map_blocks(
    function: Callable[[Block], Answer],
    blocks: Sequence[Block],
    execution: Execution,
    progress: Progress = SILENT,
) -> Generator[Answer, None, None]:
    """Yield `function(block)` for each block, in order, with only a few blocks in flight.

    `function` and the blocks must pickle, and `function` reads its own traces. It is sent to each worker
    once. A block may run twice, if its worker is lost.
    """
    pool: Cluster | Threads[Block, Answer]
    if execution.scheduler:
        pool = Cluster(execution.scheduler, function, execution.jobs)
    else:
        pool = Threads(function, execution.jobs or usable_cores())
    pending: deque[Any] = deque()
    # BLAS's own threads would fight the blocks for cores, and make sums depend on the number of cores.
    with threadpool_limits(1, "blas"), closing(pool):
        for done in range(len(blocks)):
            while True:
                progress.report(done / len(blocks), pool.status)
                while len(pending) < pool.room() and done + len(pending) < len(blocks):
                    pending.append(pool.submit(blocks[done + len(pending)]))
                if pool.finishes(pending[0], POLL_S):
                    break
            yield pool.answer(pending.popleft())


def usable_cores() -> int:
    """The cores that this process may use, which a batch system may have limited."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Threads(Generic[Block, Answer]):
    status = ""

    def __init__(self, function: Callable[[Block], Answer], jobs: int) -> None:
        self.function, self.jobs = function, jobs
        self.pool = ThreadPoolExecutor(jobs)

    def room(self) -> int:
        return 2 * self.jobs

    def submit(self, block: Block) -> Future[Answer]:
        return self.pool.submit(self.function, block)

    def finishes(self, future: Future[Answer], within_s: float) -> bool:
        return bool(wait([future], within_s).done)

    def answer(self, future: Future[Answer]) -> Answer:
        return future.result()

    def close(self) -> None:
        self.pool.shutdown(cancel_futures=True)
