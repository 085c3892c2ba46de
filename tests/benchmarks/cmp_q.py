"""The speed of cmp-q, in float32 FFT round trips of the same traces, on one thread."""

import argparse
import time

import numpy as np
import scipy

from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.gathers.cmp_q import CMP_Q, CmpQSettings
from tests.benchmarks.measure import best_s, report
from tests.synthetic.cmp_gathers import Layers

EIGHT = Layers(
    tuple(0.4 + 0.45 * np.arange(8)),
    tuple(1800 + 250 * np.arange(8)),
    (150, 80, 60, 100, 120, 150, 180, 200),
    (1, -1) * 4,
    offsets_m=tuple(range(50, 3001, 50)),
    record_s=4.0,
)
CASES = {"5 reflectors, fold 40, 601 samples": Layers(), "8 reflectors, fold 60, 1,001 samples": EIGHT}


def speed(name, layers, cmps):
    gathers = layers.survey(cmps, 0.02)
    data = {"gathers": gathers, "velocity": layers.velocity_table()}
    size = scipy.fft.next_fast_len(gathers.axis.count, real=True)
    trip_s = best_s(lambda: scipy.fft.irfft(scipy.fft.rfft(gathers.samples, size)), 5, time.process_time)
    own_s = best_s(lambda: CMP_Q.run(data, CmpQSettings(execution=Execution(1))), 2, time.process_time)
    report(f"cmp-q at every CMP; {name}", own_s / trip_s, "FFT round trips", "at most 30")
    report("… for 2,000 CMPs", own_s * 2000 / cmps, "s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cmps", type=int, default=300)
    for name, layers in CASES.items():
        speed(name, layers, parser.parse_args().cmps)
