"""A full-wave VSP as it would be recorded, with the troubles of the field as options."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from tests.synthetic.vsp_waves import COUNT, DT_S, FREQUENCY_HZ, FineEarth

BOUNDARY_M = (300.0, 600.0, 900.0, 1200.0, 1500.0)
SWEEP_S = 4.0
MONITOR, PILOT, HYDROPHONE = 9, 6, 11


@cache
def usual_earth():
    return FineEarth.random(0)


def delayed(time_s):
    return np.exp(-2j * np.pi * np.multiply.outer(time_s, FREQUENCY_HZ))


@dataclass(frozen=True)
class Recording:
    """The tool starts at the bottom, and moves up after each shot."""

    earth: FineEarth = field(default_factory=usual_earth)
    depth_m: np.ndarray = field(default_factory=lambda: np.arange(300, 1501, 10.0))
    source: str = "impact"
    """impact or airgun (causal), or ricker (zero phase)."""
    corner_hz: float = 55.0
    noise: float = 0.02
    """RMS, as a share of the deepest arrival's peak."""
    coupling: float = 0.1
    """The standard deviation of the receivers' log gains."""
    levels_a_shot: int = 8
    overlap: int = 0
    """How many levels each shot repeats."""
    drift: float = 0.0
    """The source's change of frequency from the first shot to the last, as a share."""
    scatter: float = 0.0
    """Its standard deviation from shot to shot."""
    step: float = 0.0
    """Its jump halfway through the survey."""
    monitors: bool = False
    hydrophones: bool = False
    sweep: bool = False
    """Leaves the records uncorrelated, with a pilot for each."""
    gauge_m: float = 0.0
    """Records a fibre's strain rate, in one shot."""
    common_mode: float = 0.0
    """Noise that all channels share, in the units of `noise`."""
    tube_waves: float = 0.0
    """Their size against the direct wave at the depths where they start."""
    shoe_m: float = 800.0
    casing_to_m: float = 0.0
    casing: float = 1.0
    """The size of its ringing against the direct wave."""
    loose_m: tuple = ()
    """The top and base of each zone whose geophones resonate."""
    resonance_hz: float = 110.0
    hum_hz: float = 0.0
    hum: float = 1.0
    """Its amplitude against the deepest arrival's peak."""
    seed: int = 0

    def truth(self, boundary_m=BOUNDARY_M):
        return self.earth.inv_q(np.array(boundary_m[:-1]), np.array(boundary_m[1:]))

    def seismic(self):
        rng = np.random.default_rng([self.seed, 3])
        level, shot = self._shots()
        depth_m, sources = self.depth_m[level], self._sources(shot.max() + 1, rng)
        clean = self._earth_response(self.depth_m)
        peak = np.abs(np.fft.irfft(clean * sources[0], COUNT)).max(axis=1)
        response = clean + self._tube_waves(rng) + self._casing(peak, sources[0], rng)
        response *= self._geophones(rng) / peak[-1]
        parts = [(np.fft.irfft(response[level] * sources[shot], COUNT), depth_m, shot, 1)]
        every = np.arange(len(sources))
        if self.hydrophones:
            pressure = (5 * self._tube_wave(0.0, 1.0, 0.05, 1450) + clean / peak[-1])[level] * sources[shot]
            parts.append((np.fft.irfft(pressure, COUNT), depth_m, shot, HYDROPHONE))
        if self.monitors:
            pulses = np.fft.irfft(sources * delayed(0.1), COUNT)
            parts.append((pulses / np.abs(pulses).max(), 0.0 * every, every, MONITOR))
        samples, depth_m, shot = (np.concatenate([part[at] for part in parts]) for at in range(3))
        code = np.concatenate([np.full(len(part[0]), part[3]) for part in parts])
        pilot = np.ones(1)
        if self.sweep:
            pilot = self._pilot()
            samples = np.array([np.convolve(trace, pilot) for trace in samples])
            samples /= np.abs(np.correlate(samples[0], pilot)).max() / np.linalg.norm(pilot)
        samples = samples + self._noise(samples.shape, code != MONITOR, shot, rng)
        if self.sweep:
            pilots = np.tile(np.pad(pilot, (0, COUNT - 1)), (len(every), 1))
            samples, depth_m, shot = np.r_[samples, pilots], np.r_[depth_m, 0.0 * every], np.r_[shot, every]
            code = np.r_[code, np.full(len(every), PILOT)]
        geometry = Geometry(
            "vsp",
            np.arange(1, len(code) + 1),
            receiver_depth_m=depth_m,
            offset_m=np.full(len(code), self.earth.offset_m),
            shot=shot + 1,
            trace_code=code,
        )
        return ArraySeismic(samples.astype(np.float32), SampleAxis(0.0, DT_S, samples.shape[1]), geometry)

    def _shots(self):
        """The level and the shot of each trace."""
        upwards = np.arange(len(self.depth_m))[::-1]
        size = len(upwards) if self.gauge_m else self.levels_a_shot
        starts = range(0, len(upwards) - self.overlap, size - self.overlap)
        tools = [upwards[first : first + size] for first in starts]
        return np.concatenate(tools), np.repeat(np.arange(len(tools)), [len(each) for each in tools])

    def _sources(self, count, rng):
        along = np.linspace(-0.5, 0.5, count)
        change = self.drift * along + self.scatter * rng.normal(size=count) + self.step * (along > 0)
        f = FREQUENCY_HZ / (self.corner_hz * (1 + change[:, None]))
        if self.source == "ricker":
            return (1.3 * f) ** 2 * np.exp(-((1.3 * f) ** 2))
        if self.source == "airgun":
            bubble = 1 - 0.25 * np.exp(-5j * np.pi * f)
            return 1j * f / (1 + 1.3j * f) ** 2 / (1 + 0.5j * f) ** 4 * bubble
        return (1j * f) ** 2 / (1 + 1j * f) ** 6

    def _earth_response(self, depth_m):
        if not self.gauge_m:
            return self.earth.velocity(depth_m)
        return self.earth.velocity(depth_m - self.gauge_m / 2) - self.earth.velocity(
            depth_m + self.gauge_m / 2
        )

    def _tube_wave(self, from_m, size, start_s, speed_m_s):
        path_s = np.abs(self.depth_m - from_m) / speed_m_s
        return size * delayed(start_s + path_s) * np.exp(-np.pi * np.outer(path_s, FREQUENCY_HZ) / 150)

    def _tube_waves(self, rng):
        """From the wellhead, and from where the direct wave meets the casing's shoe and the bottom."""
        speed_m_s, bottom_m = rng.uniform(1350, 1500), self.depth_m[-1] + 20
        waves = self._tube_wave(0.0, np.abs(self.earth.velocity(self.shoe_m)).max(), 0.08, speed_m_s)
        waves = waves * np.exp(-FREQUENCY_HZ / 80)
        for from_m in (self.shoe_m, bottom_m):
            waves += self._tube_wave(from_m, self.earth.velocity(from_m), 0.0, speed_m_s)
        return self.tube_waves * waves

    def _casing(self, peak, source, rng):
        """A resonance that the source sets off, and that runs down at the speed of steel."""
        ring_hz = rng.uniform(55, 95) * (1 + 0.04 * rng.normal(size=(len(peak), 1)))
        f = FREQUENCY_HZ / ring_hz
        ringing = 1j * f / (1 - f**2 + 2j * rng.uniform(0.025, 0.05) * f)
        ringing *= delayed(rng.uniform(0.01, 0.04) + self.depth_m / rng.uniform(5100, 5700))
        size = self.casing * peak / np.abs(np.fft.irfft(ringing * source, COUNT)).max(axis=1)
        return ringing * (size * (self.depth_m <= self.casing_to_m))[:, None]

    def _geophones(self, rng):
        """Each is a mass on a spring, whose resonance is far above the band unless it is loose."""
        count = len(self.depth_m)
        loose = np.zeros((count, 1), bool)
        for top_m, base_m in self.loose_m:
            loose[(self.depth_m >= top_m) & (self.depth_m <= base_m)] = True
        f = loose * FREQUENCY_HZ / (self.resonance_hz * (1 + 0.05 * rng.normal(size=(count, 1))))
        return np.exp(self.coupling * rng.normal(size=(count, 1))) * (1 + 0.3j * f) / (1 - f**2 + 0.3j * f)

    def _pilot(self):
        time_s = np.arange(0, SWEEP_S, DT_S)
        ramps = np.clip(np.minimum(time_s, SWEEP_S - time_s) / 0.25, 0, 1)
        phase = 2 * np.pi * time_s * (6 + (130 - 6) * time_s / (2 * SWEEP_S))
        return np.sin(np.pi / 2 * ramps) ** 2 * np.sin(phase)

    def _noise(self, shape, downhole, shot, rng):
        noise = np.where(downhole, self.noise, 0.003)[:, None] * rng.normal(size=shape)
        noise += self.common_mode * np.convolve(rng.normal(size=shape[1]), np.hanning(7) / 1.5, "same")
        if self.hum_hz:
            mains_hz = self.hum_hz + 0.04 * rng.normal(size=shot.max() + 1)[shot, None]
            size = self.hum * rng.uniform(0.5, 1.5, (shape[0], 1)) * downhole[:, None]
            for harmonic, share in ((1, 1.0), (2, 0.1), (3, 0.3)):
                turns = harmonic * mains_hz * DT_S * np.arange(shape[1]) + rng.random((shape[0], 1))
                noise += share * size * np.sin(2 * np.pi * turns)
        return noise
