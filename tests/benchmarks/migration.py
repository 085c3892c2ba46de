"""Migration against PyLops' Kirchhoff operator, with and without Q, and at ten times the traces."""

import argparse
import os
import tempfile
import time
import tracemalloc
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from qdesk.io.segy import SegyFile, write_segy
from qdesk.workflows.engine.blocks import Execution, usable_cores
from qdesk.workflows.migration.migrate import MIGRATE
from qdesk.workflows.migration.settings import MigrationSettings
from tests.benchmarks.measure import best_s, report
from tests.synthetic.gas_pockets import Survey

VELOCITY_M_S = 2500.0
VELOCITY = Table({"top_m": np.zeros(1), "velocity_m_s": np.array([VELOCITY_M_S])})
AXIS = SampleAxis(0.0, 0.004, 901)
DEPTHS_M = np.arange(0, 2001, 5.0)
SOURCES_M, RECEIVERS_M = np.arange(0, 4001, 100.0), np.arange(0, 4001, 50.0)


def record(source_m, receiver_m):
    """Flat reflectors, a 30 Hz Ricker wavelet and 5% noise."""
    offsets_m, which = np.unique(abs(receiver_m - source_m), return_inverse=True)
    arrivals_s = np.hypot(offsets_m[:, None], 2 * np.arange(250, 2000, 250)) / VELOCITY_M_S
    phase = (np.pi * 30 * (AXIS.values() - arrivals_s[..., None])) ** 2
    samples = ((1 - 2 * phase) * np.exp(-phase)).sum(axis=1).astype(np.float32)[which]
    samples += 0.05 * np.random.default_rng(0).standard_normal(samples.shape, np.float32)
    x_m = (source_m + receiver_m) / 2
    cdp = np.rint(x_m / 25).astype(int) + 1
    geometry = Geometry("gathers", cdp, x_m=x_m, y_m=0 * x_m, offset_m=receiver_m - source_m, gather=cdp)
    return ArraySeismic(samples, AXIS, geometry)


def pockets():
    x_m, depth_m = (each.ravel() for each in np.meshgrid(np.arange(0, 6001, 50.0), np.arange(25, 2000, 50.0)))
    return Table({"x_m": x_m, "y_m": 0 * x_m, "depth_m": depth_m, "inv_q": Survey().inv_q(x_m, 0, depth_m)})


def against_pylops(threads):
    os.environ["NUMBA_NUM_THREADS"] = str(threads)
    from pylops.waveeqprocessing import Kirchhoff

    gathers = record(*(each.ravel() for each in np.meshgrid(SOURCES_M, RECEIVERS_M, indexing="ij")))
    with warnings.catch_warnings(action="ignore"):
        operator = Kirchhoff(
            DEPTHS_M,
            np.unique(gathers.geometry.x_m),
            AXIS.values(),
            *(np.vstack([x_m, 0 * x_m]) for x_m in (SOURCES_M, RECEIVERS_M)),
            VELOCITY_M_S,
            np.ones(1),
            0,
            mode="analytic",
            engine="numba",
            dtype="float32",
        )
    # PyLops sums every trace into every point, so every limit is opened. Its tables are not timed; ours are.
    settings = MigrationSettings(
        2000, 5, 5000, max_dip_deg=90, max_angle_deg=90, execution=Execution(threads)
    )
    data = {"gathers": gathers, "velocity": VELOCITY}
    with_q = data | {"q_model": pockets()}
    works = (
        lambda: operator.H @ gathers.samples.ravel(),
        lambda: MIGRATE.run(data, settings),
        lambda: MIGRATE.run(with_q, settings),
    )
    # On one thread, processor time is the same measure and other programs disturb it less.
    clock = time.process_time if threads == 1 else time.perf_counter
    theirs_s, plain_s, with_q_s = np.min(
        [[best_s(work, 1, clock) for work in works] for _ in range(3)], axis=0
    )
    image = MIGRATE.run(data, settings).image.samples
    assert image.shape == operator.dims
    report(f"Migration on {threads} threads, over PyLops' time", plain_s / theirs_s, "×", "at most 0.5")
    report("Migration with Q, over plain", with_q_s / plain_s, "×", "at most 1.4")
    report("Migration with Q, over PyLops' plain", with_q_s / theirs_s, "×")


def growth(threads, cmps):
    settings = MigrationSettings(2000, 5, 1200, gather_step=10, execution=Execution(threads))
    times_s = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "gathers.sgy"
        for fold in (12, 120):
            x_m, offset_m = (
                a.ravel() for a in np.meshgrid(25.0 * np.arange(cmps), np.linspace(50, 2400, fold))
            )
            write_segy(record(x_m - offset_m / 2, x_m + offset_m / 2), path)
            data = {"gathers": SegyFile(path), "velocity": VELOCITY, "q_model": pockets()}
            times_s.append(best_s(lambda data=data: MIGRATE.run(data, replace(settings, nmo="absent")), 1))
        tracemalloc.start()
        MIGRATE.run(data, settings)
        peak_mb, file_mb = tracemalloc.get_traced_memory()[1] / 1e6, path.stat().st_size / 1e6
    report(
        "Migration of ten times the traces, over the time of one", times_s[1] / times_s[0], "×", "about 10"
    )
    report(f"Migration's peak of arrays, for {file_mb:.0f} MB of gathers", peak_mb, "MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=usable_cores())
    arguments = parser.parse_args()
    against_pylops(arguments.threads)
    growth(arguments.threads, 241)
