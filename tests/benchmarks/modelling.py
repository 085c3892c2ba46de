"""The 1-D VSP model against one complex exponential over layers × frequencies, and its growth with layers."""

import time
import tracemalloc

import numpy as np

from qdesk.core.modelling.acoustic import model_vsp
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.preparation import empirical_inv_q
from qdesk.core.modelling.synthesis import Synthesis
from qdesk.core.wavelets import minimum_phase
from tests.benchmarks.measure import best_s, report
from tests.synthetic.layered import bedded_logs

DEPTH_M, RECEIVERS, SAMPLES = 1830.0, 300, 2000


def modelling(count, wavelet):
    """The hardest case: another Q in every layer, and a wavelet that holds every frequency."""
    vp, density = bedded_logs(0, count, DEPTH_M / count)
    layers = Layers(DEPTH_M / count * np.arange(count), vp, density, empirical_inv_q(vp, density))
    return lambda: model_vsp(layers, np.linspace(30, DEPTH_M - 1, RECEIVERS), wavelet, SAMPLES)


def peak_mb(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main():
    wavelet = minimum_phase(40, 0.001)
    frequencies = len(Synthesis.of(wavelet, SAMPLES).frequency_hz)
    phase = 1j * np.outer(np.linspace(0, 1e-3, 6000), np.linspace(0, 3000, frequencies))
    baseline_s = best_s(lambda: np.exp(phase), 3, time.process_time)
    small, large = modelling(6000, wavelet), modelling(60_000, wavelet)
    small_s, large_s = (best_s(work, 3, time.process_time) for work in (small, large))
    report(f"VSP model: 6,000 layers, 300 receivers, {frequencies:,} frequencies", small_s, "s")
    report("… against `numpy.exp` over layers × frequencies", small_s / baseline_s, "×", "≤ 3")
    report("… time at 60,000 layers against 6,000", large_s / small_s, "×", "about 10")
    report("… memory at 60,000 layers against 6,000", peak_mb(large) / peak_mb(small), "×", "about 1")


if __name__ == "__main__":
    main()
