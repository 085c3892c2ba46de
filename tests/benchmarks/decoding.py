"""Times IBM floats through segyio and through NumPy, and what looking for bad samples adds to a read."""

import time

import numpy as np
import scipy

from qdesk.core.data.bad_samples import Mender
from qdesk.io.segy.samples import IBM, decode, decode_into
from tests.benchmarks.measure import report
from tests.synthetic.segy_bytes import ibm_words, noise

_ROWS_A_PIECE, _PIECES = 170, 80


def main():
    samples = scipy.ndimage.gaussian_filter1d(noise(_ROWS_A_PIECE, 1500), 1.5)
    data, block = ibm_words(samples).astype(">u4").view(np.uint8), np.empty_like(samples)
    mender, numbers = Mender(samples), np.arange(len(samples))
    ways = {
        "IBM floats by segyio, with our check of the words": lambda: decode_into(block, data, IBM, ">"),
        "IBM floats by NumPy": lambda: np.copyto(block, decode(data, IBM, ">")),
        "Looking for bad samples": lambda: mender.mend(samples, numbers, None),
    }
    best_s = dict.fromkeys(ways, np.inf)
    for name in [*ways] * 7:
        started = time.process_time()
        for _ in range(_PIECES):
            ways[name]()
        best_s[name] = min(best_s[name], time.process_time() - started)
    for name, seconds in best_s.items():
        report(f"{name}, 80 MB", seconds, "s")


if __name__ == "__main__":
    main()
