"""An attribute of a whole survey, computed as it is read."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.attributes.frequency import ATTRIBUTES, ISO_FREQUENCY, Analysis
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.spectra.windows import cut

SAMPLES_AT_ONCE = 2**18
HILBERT_REACH_S = 0.25
"""Beyond this, samples hardly change the envelope."""


@dataclass(eq=False)
class AttributeVolume(DerivedSeismic):
    name: str
    analysis: Analysis

    @property
    def label(self) -> str:
        """With its unit or frequency."""
        own = ATTRIBUTES[self.name]
        if self.name == ISO_FREQUENCY:
            return f"Amplitude at {self.analysis.frequency_hz:.3g} Hz"
        return f"{own.label} ({own.unit})" if own.unit else own.label

    @property
    def column(self) -> str:
        unit = ATTRIBUTES[self.name].unit.lower()
        return self.name.replace("-", "_") + (unit and f"_{unit}")

    def read(self, traces: Ints | slice) -> Floats:
        return self.of(self.source.read(traces))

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
        return self.of_pieces(*pieces_at(samples, (times_s - self.start_s) / self.dt_s, self.reach))

    def of_pieces(self, pieces: Floats, beyond: Floats) -> Floats:
        """From what `pieces_at` gives."""
        pair = self.of(pieces)[:, self.reach : self.reach + 2]
        return np.where(pair.any(axis=1), pair[:, 0] + beyond * (pair[:, 1] - pair[:, 0]), np.nan)

    @property
    def reach(self) -> int:
        """How many samples on each side bear on a value."""
        local = ATTRIBUTES[self.name].is_local
        return len(self.analysis.hann) // 2 + (2 if local else round(HILBERT_REACH_S / self.dt_s))

    def of(self, samples: Floats) -> Floats:
        """Of traces that have been read."""
        values, step = np.empty_like(samples), max(SAMPLES_AT_ONCE // samples.shape[1], 1)
        for first in range(0, len(samples), step):
            values[first : first + step] = ATTRIBUTES[self.name](samples[first : first + step], self.analysis)
        return values


def pieces_at(samples: Floats, position: Floats, reach: int) -> tuple[Floats, Floats]:
    """The samples about a fractional one of each trace, and that fraction, which is NaN off the record."""
    inside = (position > -1e-3) & (position < samples.shape[1] - 1 + 1e-3)
    before = np.where(inside, np.maximum(position, 0), 0).astype(int)
    return cut(samples, before - reach, 2 * reach + 2), np.where(inside, position - before, np.nan)
