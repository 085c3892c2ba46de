"""The filter against one float32 FFT round trip and against PyLops; files, threads and memory.

python -m tests.benchmarks.compensation [--large]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy
import segyio
from threadpoolctl import threadpool_limits

from qdesk.core.compensation.filtering import apply_q_filter
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.qmodel.model import QModel
from qdesk.core.velocity.model import VelocityModel
from qdesk.io.segy import SegyFile
from qdesk.workflows.compensation.compensate import compensate
from qdesk.workflows.compensation.compensator import Compensator
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.engine.blocks import Execution
from tests.benchmarks.measure import best_s, report

TRACES, AXIS, Q = 2000, SampleAxis(0.0, 0.002, 1500), 80.0
RECORD_BYTES = 240 + 4 * AXIS.count
SAMPLES = np.random.default_rng(0).standard_normal((TRACES, AXIS.count), dtype=np.float32)
RAM_DISK = Path("/dev/shm")
_COMMAND = """
import sys
from qdesk.cli.main import main
from tests.benchmarks.measure import peak_memory_mb
assert main(sys.argv[1:]) == 0
print(peak_memory_mb())
"""


def round_trip():
    return scipy.fft.irfft(scipy.fft.rfft(SAMPLES), AXIS.count)


def in_round_trips(work, rounds=8, clock=time.process_time):
    """The two take turns, so that a busy moment slows both."""
    pairs = [(best_s(work, 1, clock), best_s(round_trip, 2, clock)) for _ in range(rounds)]
    own_s, trip_s = np.min(pairs, axis=0)
    return own_s / trip_s


def in_memory():
    cdp = 1 + np.arange(TRACES)
    line = ArraySeismic(SAMPLES, AXIS, Geometry("line", cdp))
    gathers = ArraySeismic(SAMPLES, AXIS, Geometry("gathers", cdp // 50, offset_m=50.0 * (cdp % 50)))
    velocity = VelocityModel("time", np.array([[0, 3.0]]), np.array([[1500, 2800.0]]), {})
    random = np.random.default_rng(1)

    def own(layers):
        inv_q = random.uniform(0.5, 1.5, (TRACES, layers)) / Q
        return QModel(inv_q, np.linspace(0, 3, layers, endpoint=False)[None], None, Positions(cdp=cdp))

    seabed = Horizon(np.linspace(0.1, 0.5, TRACES), cdp=cdp)
    typed, modelled = CompensationSettings(q=Q), CompensationSettings(nmo="absent")
    layers = QModel.layered([0, 0.5, 1.5], [200, 50, 100])
    cases = (
        ("one Q model for all traces", Compensator(line).traces(typed), "1.5"),
        ("eight layers that differ for every trace", Compensator(line).traces(modelled, own(8)), "12"),
        ("a 1/Q volume, sample by sample", Compensator(line).traces(modelled, own(AXIS.count)), "12"),
        ("a dipping seabed", Compensator(line, seabed).traces(typed), "12"),
        ("gathers, along bent rays", Compensator(gathers, None, velocity).traces(modelled, layers), "12"),
    )
    for name, traces, target in cases:
        ratio = in_round_trips(
            lambda traces=traces: apply_q_filter(SAMPLES, traces.paths.t_star_s(slice(None)), traces.q_filter)
        )
        report(f"Compensation, {name}", ratio, "FFT round trips", target)


def beside_pylops():
    """PyLops gets the same operators, 129 samples long, at every 50th sample."""
    from pylops.signalprocessing import NonStationaryConvolve1D

    at = np.arange(0, AXIS.count, 50)
    response = QFilter(AXIS.step).response(np.fft.rfftfreq(1024, AXIS.step), AXIS.values()[at] / Q)
    operators = np.roll(np.fft.irfft(response), 64, axis=1)[:, :129].astype(np.float32)
    convolve = NonStationaryConvolve1D(SAMPLES.shape, operators, at, axis=-1, dtype="float32")
    ratio = in_round_trips(lambda: convolve @ SAMPLES, rounds=1)
    report("PyLops' NonStationaryConvolve1D, one Q model for all traces", ratio, "FFT round trips")


def write_ibm(path, size_bytes):
    """A line of about this size, as copies of one block under rising CDP numbers."""
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 1e3 * AXIS.values(), TRACES
    with segyio.create(path, spec) as file:
        file.trace = SAMPLES.copy()
        file.header = {115: AXIS.count, 117: 2000}
    records = np.fromfile(path, np.uint8, offset=3600).reshape(TRACES, RECORD_BYTES)
    with path.open("rb+") as stream:
        stream.seek(3600)
        for first in range(0, int(size_bytes / RECORD_BYTES), TRACES):
            records[:, 20:24].view(">i4")[:, 0] = 1 + first + np.arange(TRACES)
            stream.write(records.data)
    return path


def file_to_file(folder, where):
    line, output = SegyFile(write_ibm(folder / "in.sgy", 0.5e9)), folder / "out.sgy"

    def run_s(jobs, clock=time.perf_counter):
        output.unlink(missing_ok=True)
        started = clock()
        compensate(line, output, CompensationSettings(q=Q, execution=Execution(jobs)))
        return clock() - started

    one_s, two_s = np.min([(run_s(1), run_s(2)) for _ in range(6)], axis=0)
    trips_s = best_s(round_trip, 10) * line.trace_count / TRACES
    report(f"Compensation, IBM file to file {where}, one job", one_s / trips_s, "FFT round trips", "6")
    report(
        "The same, as processor time",
        run_s(1, time.process_time) / trips_s,
        "FFT round trips",
    )
    report("Compensation, two jobs against one", one_s / two_s, "times as fast", "1.6")


def whole_command(folder, size_gb):
    source, output = write_ibm(folder / "in.sgy", 1e9 * size_gb), folder / "out.sgy"
    output.unlink(missing_ok=True)
    words = [sys.executable, "-c", _COMMAND, "compensate", source, "--q", str(Q), "-o", output]
    started = time.perf_counter()
    peak_mb = float(subprocess.run(words, check=True, capture_output=True, text=True).stdout)
    report(f"`qdesk compensate`, {size_gb:g} GB: time", (time.perf_counter() - started) / size_gb, "s a GB")
    report(f"`qdesk compensate`, {size_gb:g} GB: memory", peak_mb, "MB", "500")


def main():
    with threadpool_limits(1):
        report(
            f"One FFT round trip of {TRACES:,} × {AXIS.count:,} samples", 1e3 * best_s(round_trip, 10), "ms"
        )
        in_memory()
        beside_pylops()
    with tempfile.TemporaryDirectory() as folder:
        file_to_file(Path(folder), "on disk")
        if RAM_DISK.is_dir():
            with tempfile.TemporaryDirectory(dir=RAM_DISK) as in_ram:
                file_to_file(Path(in_ram), "on a RAM disk")
        for size_gb in (0.5, 5) if "--large" in sys.argv else (0.5,):
            whole_command(Path(folder), size_gb)


if __name__ == "__main__":
    main()
