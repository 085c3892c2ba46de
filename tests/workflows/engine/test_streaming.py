import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis, Seismic
from qdesk.core.errors import Cancelled, InputError
from qdesk.core.progress import Progress
from qdesk.io.segy import SegyFile, write_segy
from qdesk.workflows.compensation.compensate import compensate
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.engine import streaming
from qdesk.workflows.engine.blocks import Execution, map_blocks
from tests.local_cluster import ROOT, local_cluster

TRACES, COUNT, STEP = 400, 300, 10
ONE = Execution(1)


@pytest.fixture
def line(tmp_path, monkeypatch):
    monkeypatch.setattr(streaming, "SAMPLES_PER_BLOCK", STEP * COUNT)
    samples = np.random.default_rng(0).normal(size=(TRACES, COUNT))
    geometry = Geometry("line", 1 + np.arange(TRACES))
    write_segy(ArraySeismic(samples, SampleAxis(0.0, 0.004, COUNT), geometry), tmp_path / "line.sgy")
    return SegyFile(tmp_path / "line.sgy")


@dataclass
class Doubled(Seismic):
    """Ends its own process the first time it reaches `fatal`."""

    source: SegyFile
    fatal: int = -1

    def __post_init__(self):
        self.axis, self.geometry = self.source.axis, self.source.geometry

    def read(self, traces):
        marker = self.source.path.with_name("ended")
        if traces.start == self.fatal and not marker.exists():
            marker.touch()
            time.sleep(0.3)
            os._exit(9)
        return 2 * self.source.read(traces)


def run(line, name, execution=ONE, stop_at=2.0, horizon=None, **settings):
    reached = [0.0]
    progress = Progress(lambda fraction, _: reached.append(fraction), lambda: reached[-1] >= stop_at)
    chosen = CompensationSettings(**{"q": 50, "execution": execution} | settings)
    return compensate(line, line.path.with_name(name), chosen, horizon=horizon, progress=progress)


def leftovers(line):
    return sorted(
        path.suffix for path in line.path.parent.iterdir() if path.suffix in (".partial", ".journal")
    )


def test_one_thread_two_threads_and_a_cluster_that_loses_a_worker_write_the_same_bytes(line):
    horizon = Horizon(np.linspace(0.1, 0.6, TRACES), cdp=line.geometry.cdp)
    with local_cluster() as cluster:
        on_cluster = Execution(scheduler=cluster.scheduler_address)
        with pytest.raises(ValueError, match="negative"):
            list(map_blocks(math.factorial, [3, -1], on_cluster))
        for options in ({}, {"horizon": horizon}):
            files = [
                run(line, f"{n}.sgy", each, **options)
                for n, each in enumerate((ONE, Execution(2), on_cluster))
            ]
            assert len({file.path.read_bytes() for file in files}) == 1

        written = streaming.stream_segy(
            Doubled(line, 200), line, line.path.with_name("out.sgy"), "", on_cluster
        )
        assert line.path.with_name("ended").exists()
        assert (written.read(slice(None)) == 2 * line.read(slice(None))).all()
    assert leftovers(line) == []


def test_a_cancelled_run_leaves_the_old_output_and_goes_on_where_it_stopped(line):
    output = line.path.with_name("out.sgy")
    output.write_bytes(b"earlier")
    with pytest.raises(Cancelled):
        run(line, "out.sgy", stop_at=0.5)
    assert output.read_bytes() == b"earlier"
    assert leftovers(line) == [".journal", ".partial"]
    resumed = run(SegyFile(line.path), "out.sgy", Execution(2))
    assert "resumed at trace 2" in resumed.warnings[0]
    assert output.read_bytes() == run(line, "whole.sgy").path.read_bytes()
    assert leftovers(line) == []


@pytest.mark.parametrize("change", [{"from_time": 300}, {"resume": False}, "input", "journal"])
def test_another_job_starts_afresh(line, change):
    with pytest.raises(Cancelled):
        run(line, "out.sgy", stop_at=0.5)
    if change == "input":
        write_segy(ArraySeismic(-line.read(slice(None)), line.axis, line.geometry), line.path)
    if change == "journal":
        next(line.path.parent.glob("*.journal")).write_text("[")
    line, settings = SegyFile(line.path), change if isinstance(change, dict) else {}
    written = run(line, "out.sgy", **settings)
    assert written.warnings == ()
    assert written.path.read_bytes() == run(line, "whole.sgy", **settings).path.read_bytes()
    assert leftovers(line) == []


KILLED = """
import sys
from pathlib import Path
from qdesk.io.segy import SegyFile
from qdesk.workflows.engine import streaming
from qdesk.workflows.engine.blocks import Execution
sys.path.insert(0, sys.argv[2])
from test_streaming import COUNT, STEP, Doubled
streaming.SAMPLES_PER_BLOCK, streaming.CHECKPOINT_S = STEP * COUNT, 0.01
line = SegyFile(Path(sys.argv[1]))
written = streaming.stream_segy(Doubled(line, 200), line, line.path.with_name("out.sgy"), "", Execution(1))
print(written.warnings)
"""


def test_a_killed_process_is_resumed_by_the_next(line):
    words = [sys.executable, "-c", KILLED, line.path, Path(__file__).parent]
    assert subprocess.run(words, cwd=ROOT).returncode == 9
    assert not line.path.with_name("out.sgy").exists()
    assert "resumed" in subprocess.run(words, cwd=ROOT, capture_output=True, text=True).stdout
    assert (SegyFile(line.path.with_name("out.sgy")).read(slice(None)) == 2 * line.read(slice(None))).all()


def test_the_input_is_never_the_output(line):
    with pytest.raises(InputError, match="is an input"):
        run(line, "line.sgy")
