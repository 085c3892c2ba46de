"""A real Dask cluster on loopback: a scheduler in this process, and each worker in its own."""

from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@contextmanager
def local_cluster(workers=2):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        scheduler_port=0,
        n_workers=workers,
        threads_per_worker=1,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
        env={"PYTHONPATH": str(ROOT)},
    ) as cluster:
        yield cluster
