"""The mean spectrum of one window."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.stack.plan import runs_along
from qdesk.core.stack.rectangles import FEWEST_SAMPLES, RUN_LENGTH, RUNS, Rectangle, mean_spectrum
from qdesk.core.stored import stored

BAND_DB = -12.0
LEAST_FREQUENCIES = 128


@stored("window-spectrum")
@dataclass(frozen=True, eq=False)
class Spectrum(Tabular):
    frequency_hz: Floats
    signal_db: Floats
    """Of the amplitude less its noise, against its peak."""
    noise_db: Floats
    warnings: tuple[str, ...] = ()

    def table(self) -> Table:
        return Table({name: getattr(self, name) for name in ("frequency_hz", "signal_db", "noise_db")})

    def describe(self) -> str:
        peak_hz = self.frequency_hz[np.argmax(self.signal_db)]
        centroid_hz = np.average(self.frequency_hz, weights=10 ** (self.signal_db / 10))
        low_hz, high_hz = self.frequency_hz[self.signal_db >= BAND_DB][[0, -1]]
        return (
            f"Peak {peak_hz:.0f} Hz, centroid {centroid_hz:.0f} Hz, "
            f"{low_hz:.0f} to {high_hz:.0f} Hz within {-BAND_DB:g} dB"
        )


def spectrum_of(seismic: Seismic, rectangle: Rectangle) -> Spectrum:
    inside = np.flatnonzero(
        (seismic.times_s >= rectangle.top_s - 1e-9) & (seismic.times_s <= rectangle.base_s + 1e-9)
    )
    if len(inside) < FEWEST_SAMPLES:
        raise InputError(
            f"The window needs {1e3 * FEWEST_SAMPLES * seismic.dt_s:g} ms of the traces at least."
        )
    traces = seismic.read(runs_along(rectangle.traces, RUNS, RUN_LENGTH).ravel())
    size = 2 * max(len(inside), LEAST_FREQUENCIES)
    mean = mean_spectrum(traces, seismic.start_s, seismic.dt_s, int(inside[0]), len(inside), size)
    signal = mean.signal().amplitude
    peak = max(signal.max(), np.finfo(float).tiny)
    signal_db, noise_db = (
        20 * np.log10(np.maximum(each / peak, 1e-9)) for each in (signal, np.sqrt(mean.noise))
    )
    return Spectrum(mean.frequency_hz, signal_db, noise_db)
