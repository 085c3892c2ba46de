"""An attribute of a whole survey, computed as it is read."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.attributes.frequency import ATTRIBUTES, Analysis
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.spectra.windows import cut

SAMPLES_AT_ONCE = 2**18
HILBERT_REACH_S = 0.25
"""Beyond this, samples hardly change the envelope."""


@dataclass(eq=False)
class AttributeVolume(DerivedSeismic):
    name: str
    analysis: Analysis

    def read(self, traces: Ints | slice) -> Floats:
        return self._of(self.source.read(traces))

    def along(self, traces: Ints, times_s: Floats) -> Floats:
        """The value of each trace at its own time; NaN off the record, in a mute, or where the time is."""
        values = np.full(len(traces), np.nan, np.float32)
        step = max(SAMPLES_AT_ONCE // self.axis.count, 1)
        for first in range(0, len(traces), step):
            some = slice(first, first + step)
            values[some] = self.at_times(self.source.read(traces[some]), times_s[some])
        return values

    def at_times(self, samples: Floats, times_s: Floats) -> Floats:
        """`along`, for traces that have been read. Only a short piece of each is transformed."""
        position = (times_s - self.start_s) / self.dt_s
        inside = (position > -1e-3) & (position < self.axis.count - 1 + 1e-3)
        position = np.where(inside, np.maximum(position, 0), 0)
        before, reach = position.astype(int), self.reach
        pair = self._of(cut(samples, before - reach, 2 * reach + 2))[:, reach : reach + 2]
        values = pair[:, 0] + (position - before) * (pair[:, 1] - pair[:, 0])
        return np.where(inside & pair.any(axis=1), values, np.nan)

    @property
    def reach(self) -> int:
        """How many samples on each side bear on a value."""
        local = ATTRIBUTES[self.name].is_local
        return len(self.analysis.hann) // 2 + (2 if local else round(HILBERT_REACH_S / self.dt_s))

    def _of(self, samples: Floats) -> Floats:
        step = max(SAMPLES_AT_ONCE // samples.shape[1], 1)
        for first in range(0, len(samples), step):
            samples[first : first + step] = ATTRIBUTES[self.name](
                samples[first : first + step], self.analysis
            )
        return samples
