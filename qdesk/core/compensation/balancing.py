"""A gain for looking at compensated traces, which would otherwise saturate the input's colours."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.data.seismic import Seismic

TRACES_MEASURED = 16
WINDOW_S = 0.5
STRONG_PERCENTILE = 80


@dataclass(eq=False)
class Balanced(Seismic):
    """The traces times one slow function of time, which holds them to the input's strong level.

    Processed data have had their decay gained out, so compensation lifts their deep part many times over.
    Where it only restores a decay, this gain is one.
    """

    traces: CompensatedSeismic

    def __post_init__(self) -> None:
        traces = self.traces
        self.axis, self.geometry, self.warnings = traces.axis, traces.geometry, traces.warnings
        some = evenly_spread(traces.trace_count, TRACES_MEASURED)
        before, after = (_level(each.read(some), traces.dt_s) for each in (traces.source, traces))
        most = np.maximum(before, np.percentile(before, STRONG_PERCENTILE))
        self.gain = np.divide(most, after, out=np.ones(len(most)), where=after > most).astype(np.float32)

    def read(self, traces: Ints | slice) -> Floats:
        samples = self.traces.read(traces)
        samples *= self.gain
        return samples


def _level(samples: Floats, dt_s: float) -> Floats:
    power = np.mean(samples.astype(float) ** 2, axis=0)
    for _ in range(2):
        power = scipy.ndimage.uniform_filter1d(power, max(round(WINDOW_S / dt_s), 1))
    return np.sqrt(np.maximum(power, 1e-12 * power.max()))
