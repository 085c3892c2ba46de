"""CMP gathers over flat layers, by Snell's rays and Kjartansson's law. Shares no code with the product."""

from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table
from tests.synthetic.stacks import wavelet_spectrum


@dataclass(frozen=True)
class Layers:
    """Each layer lies above the reflector of its number."""

    base_s: tuple = (0.4, 0.75, 1.1, 1.5, 1.9)
    velocity_m_s: tuple = (1800, 2100, 2400, 2700, 3100)
    q: tuple = (150, 80, 40, 100, 60)
    strength: tuple = (1, -0.9, 1, 0.9, -1)
    extra: tuple = ()
    """The zero-offset times and the strengths of reflectors that do not change velocity or Q."""
    wavelet: str = "ricker"
    peak_hz: float = 35
    offsets_m: tuple = tuple(range(50, 2001, 50))
    dt_s: float = 0.004
    record_s: float = 2.4

    def velocity_table(self, factor=1.0):
        times_s = np.r_[self.base_s, self.record_s]
        squares = np.square([*self.velocity_m_s, self.velocity_m_s[-1]])
        rms_m_s = np.sqrt(np.cumsum(squares * np.diff(times_s, prepend=0)) / times_s)
        return Table({"time_ms": 1e3 * times_s, "vrms_m_s": factor * rms_m_s})

    def inv_q(self, top_s, base_s):
        """The true mean between two zero-offset times."""
        knots_s = np.r_[0, self.base_s[:-1], 100]
        t_star_s = np.r_[0, np.cumsum(np.diff(knots_s) / self.q)]
        return (np.interp(base_s, knots_s, t_star_s) - np.interp(top_s, knots_s, t_star_s)) / (base_s - top_s)

    def gather(self, flattened=False):
        """Offsets × samples. If `flattened`, as exact hyperbolic NMO with the true velocities leaves it."""
        count = round(self.record_s / self.dt_s) + 1
        frequency_hz = np.fft.rfftfreq(2 * count, self.dt_s)
        source = wavelet_spectrum(self.wavelet, frequency_hz, self.peak_hz)
        kept = np.flatnonzero(abs(source) > 2e-4 * abs(source).max())[-1]
        f = np.maximum(frequency_hz[:kept], 1e-3)
        spectra = np.zeros((len(self.offsets_m), kept), complex)
        extra_s, extra_strength = self.extra or ((), ())
        for zero_offset_s, strength in zip(
            (*self.base_s, *extra_s), (*self.strength, *extra_strength), strict=True
        ):
            time_s, t_star_s = (each[:, None] for each in self._rays(zero_offset_s))
            gamma = np.arctan(t_star_s / time_s) / np.pi
            phase = 2 * np.pi * f * time_s * (f / self.peak_hz) ** -gamma
            spectra += (
                strength * (time_s < 1.5 * self.record_s) * np.exp(-phase * (np.tan(np.pi * gamma / 2) + 1j))
            )
        fine = 16 if flattened else 1
        traces = np.fft.irfft(spectra * source[:kept], 2 * count * fine)[:, : count * fine]
        if flattened:
            table, zero_offset_s = self.velocity_table(), self.dt_s * np.arange(count)
            rms_m_s = np.interp(1e3 * zero_offset_s, *table.columns.values())
            arrivals = np.hypot(zero_offset_s, np.array(self.offsets_m)[:, None] / rms_m_s) * fine / self.dt_s
            traces = np.array(
                [
                    np.interp(at, np.arange(count * fine), each, right=0)
                    for at, each in zip(arrivals, traces, strict=True)
                ]
            )
            traces *= arrivals * self.dt_s / fine < 1.6 * zero_offset_s
        return (traces / abs(traces).max()).astype(np.float32)

    def survey(self, cmps=9, noise=0.05, seed=0, flattened=False):
        """The same gather at every CMP, under white noise of this share of the largest sample."""
        return line_of([self.gather(flattened)] * cmps, self, noise, seed)

    def _rays(self, zero_offset_s):
        tops_s = np.r_[0, self.base_s[:-1]]
        within_s = np.clip(np.minimum(np.r_[self.base_s[:-1], np.inf], zero_offset_s) - tops_s, 0, None)
        velocity = np.array(self.velocity_m_s, float) * (within_s > 0)
        sine = np.sin(np.linspace(0, 1.565, 1500))[:, None] * velocity / velocity.max()
        legs_s = within_s / np.sqrt(1 - sine**2)
        reach_m = (legs_s * velocity * sine).sum(axis=1)
        return (np.interp(self.offsets_m, reach_m, each.sum(axis=1)) for each in (legs_s, legs_s / self.q))


def line_of(gathers, layers, noise=0.05, seed=0, crosslines=None):
    """CMPs 25 m apart, from CDP 101; a 3-D survey if `crosslines` is given. Muted samples stay zero."""
    samples = np.vstack(gathers)
    samples = samples + noise * (samples != 0) * np.random.default_rng(seed).standard_normal(
        samples.shape, np.float32
    )
    number = np.repeat(np.arange(len(gathers)), len(layers.offsets_m))
    row, column = np.divmod(number, crosslines or len(gathers))
    geometry = Geometry(
        "gathers",
        101 + number,
        *((10 + row, 20 + column) if crosslines else ()),
        x_m=25.0 * column,
        y_m=25.0 * row,
        offset_m=np.tile(np.array(layers.offsets_m, float), len(gathers)),
        gather=101 + number,
    )
    return ArraySeismic(samples.astype(np.float32), SampleAxis(0.0, layers.dt_s, samples.shape[1]), geometry)


THREE = Layers(
    (0.5, 0.9, 1.3),
    (1900, 2200, 2600),
    (120, 50, 90),
    (1, -1, 1),
    record_s=1.7,
    offsets_m=tuple(range(60, 1501, 60)),
)
THIN_BED = replace(THREE, extra=((0.914,), (0.9,)))
