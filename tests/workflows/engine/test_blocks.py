import socket
import sys
import threading
import time

import pytest
import threadpoolctl

from qdesk.core.errors import Cancelled, InputError
from qdesk.core.progress import Progress
from qdesk.workflows.engine import cluster
from qdesk.workflows.engine.blocks import Execution, map_blocks
from tests.local_cluster import local_cluster


def test_answers_come_in_order_whichever_block_ends_first():
    def slow_first(number):
        time.sleep(0.02 * (number % 3 == 0))
        return number**2

    assert list(map_blocks(slow_first, range(10), Execution(3))) == [n**2 for n in range(10)]


def test_cancel_is_heard_while_a_block_runs_and_later_blocks_never_start():
    started, heard = [], threading.Event()

    def work(number):
        started.append(number)
        assert heard.wait(5)

    def is_cancelled():
        if started:
            heard.set()
        return heard.is_set()

    with pytest.raises(Cancelled):
        list(map_blocks(work, range(100), Execution(1), Progress(is_cancelled=is_cancelled)))
    assert len(started) <= 2


def test_linear_algebra_has_one_thread_inside_blocks_and_its_own_afterwards():
    def blas_threads(_=None):
        return min(each["num_threads"] for each in threadpoolctl.threadpool_info())

    with threadpoolctl.threadpool_limits(2):
        assert set(map_blocks(blas_threads, range(4), Execution(2))) == {1}
        assert blas_threads() == 2


def test_a_cluster_without_workers_says_so_and_gives_up(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_S", 0.5)
    steps = set()
    with local_cluster(workers=0) as running, pytest.raises(InputError, match="no worker"):
        execution = Execution(scheduler=running.scheduler_address)
        list(map_blocks(abs, [1], execution, Progress(lambda _, step: steps.add(step))))
    assert "waiting for a Dask worker" in steps


def test_a_scheduler_that_goes_away_is_named():
    with local_cluster(workers=0) as running, pytest.raises(cluster.ClusterLost, match="was lost"):

        def end_it(fraction, step):
            if step:
                running.close()

        list(map_blocks(abs, [1], Execution(scheduler=running.scheduler_address), Progress(end_it)))


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            list(map_blocks(abs, [1], Execution(scheduler=address)))


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="cluster"):
        list(map_blocks(abs, [1], Execution(scheduler="unused")))
