"""A layered VSP with known Q: direct wave, primaries and a converted wave, by Kjartansson's law.

It shares no code with the product.
"""

from dataclasses import dataclass, field

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis


@dataclass(frozen=True)
class Earth:
    """The first layer starts at the surface, and the last has no floor."""

    top_m: tuple = (0, 200, 500, 800, 1100, 1400, 1520)
    vp_m_s: tuple = (1900, 2100, 2500, 2300, 2900, 3300, 3000)
    qp: tuple = (50, 50, 30, 75, 45, 60, 60)
    qs: tuple = (25, 25, 20, 40, 28, 30, 30)
    vp_over_vs: float = 2.0
    reference_hz: float = 60.0

    def path_m(self, top_m, base_m):
        floors = np.r_[self.top_m[1:], np.inf]
        return np.maximum(np.minimum(floors, base_m) - np.maximum(self.top_m, top_m), 0)

    def inv_q(self, top_m, base_m, shear=False):
        """The mean 1/Q of a depth range, weighted by vertical time."""
        return np.average(
            1 / np.array(self.qs if shear else self.qp), weights=self.path_m(top_m, base_m) / self.vp_m_s
        )


@dataclass(frozen=True)
class Survey:
    earth: Earth = Earth()
    depth_m: np.ndarray = field(default_factory=lambda: np.arange(200, 1401, 10.0))
    source: str = "ricker"
    """ricker, ormsby or klauder (zero phase); minimum (a minimum-phase Ricker spectrum); airgun."""
    peak_hz: float = 40.0
    dt_s: float = 0.002
    length_s: float = 1.2
    offset_m: float = 0.0
    upgoing: bool = False
    spreading: bool = True
    noise: float = 0.0
    """RMS, as a share of the deepest arrival's peak."""
    noise_top_hz: float = np.inf
    coupling: float = 0.0
    """The standard deviation of the receivers' log gains."""
    converted_from_m: float | None = None
    """Gives three components, with a P-to-S reflection from this depth."""
    direct_shear: bool = False
    """Gives three components, with a shear wave from the source."""
    seed: int = 0

    @property
    def size(self):
        return 2 * round(self.length_s / self.dt_s)

    def traces(self):
        """Levels × samples; or levels × 3 × samples."""
        rng = np.random.default_rng(self.seed)
        frequency_hz = np.fft.rfftfreq(self.size, self.dt_s)
        spectra = np.array([self._level(z, frequency_hz) for z in self.depth_m]) * self.source_spectrum()
        traces = np.fft.irfft(spectra, self.size)[..., : self.size // 2]
        traces /= np.abs(traces[-1]).max()
        traces *= np.exp(self.coupling * rng.normal(size=(len(traces), 1, 1)))
        if self.converted_from_m is None and not self.direct_shear:
            traces = traces[:, :1]
        else:
            turn = rng.uniform(0, 2 * np.pi, (len(traces), 1))
            traces = np.stack(
                [traces[:, 0], traces[:, 1] * np.cos(turn), traces[:, 1] * np.sin(turn)], axis=1
            )
        hiss = np.fft.rfft(rng.normal(size=traces.shape))
        hiss = np.fft.irfft(hiss / (1 + (frequency_hz[::2] / self.noise_top_hz) ** 4), traces.shape[-1])
        return np.squeeze(traces + self.noise * hiss / hiss.std())

    def seismic(self, traces=None):
        traces = self.traces() if traces is None else traces
        components = 3 if traces.ndim == 3 else 1
        count = components * len(self.depth_m)
        geometry = Geometry(
            "vsp",
            np.arange(1, count + 1),
            receiver_depth_m=np.repeat(self.depth_m, components).astype(float),
            offset_m=np.full(count, float(self.offset_m)),
            component=np.arange(count) % 3 if components == 3 else None,
        )
        samples = traces.reshape(count, -1).astype(np.float32)
        return ArraySeismic(samples, SampleAxis(0.0, self.dt_s, samples.shape[1]), geometry)

    def source_spectrum(self):
        f = np.fft.rfftfreq(self.size, self.dt_s) / self.peak_hz
        if self.source == "ormsby":
            return np.interp(f, [0.12, 0.3, 1.7, 2.4], [0, 1, 1, 0])
        if self.source == "klauder":
            return np.interp(f, [0.2, 0.27, 2.0, 2.15], [0, 1, 1, 0])
        if self.source == "airgun":
            return 1j * f / (1 + 1j * f) ** 2 / (1 + 0.4j * f) ** 4 * (1 - 0.25 * np.exp(-5j * np.pi * f))
        ricker = f**2 * np.exp(-(f**2))
        if self.source == "ricker":
            return ricker
        cepstrum = np.fft.irfft(np.log(ricker + 1e-3))
        cepstrum[1 : self.size // 2] *= 2
        cepstrum[self.size // 2 + 1 :] = 0
        return np.exp(np.fft.rfft(cepstrum))

    def direct_time_s(self, depth_m):
        path_m, vp = self.earth.path_m(0, depth_m), np.array(self.earth.vp_m_s)
        return np.sum(path_m / self._cosines(path_m, vp) / vp)

    def converted_time_s(self, depth_m):
        path_m, speed, _ = self._converted_legs(depth_m)
        return np.sum(path_m / self._cosines(path_m, speed) / speed)

    def _level(self, depth_m, frequency_hz):
        """Vertical and radial spectra."""
        earth = self.earth
        vp, qp = np.array(earth.vp_m_s, float), np.array(earth.qp, float)
        impedance = vp**1.25
        reflection = np.r_[0, (impedance[:-1] - impedance[1:]) / (impedance[:-1] + impedance[1:])]
        here = np.searchsorted(earth.top_m, depth_m, side="right") - 1
        passed = np.cumprod(1 + reflection)
        down_m = earth.path_m(0, depth_m)
        cosine = self._cosines(down_m, vp)[here if down_m[here] > 0 else here - 1]
        motion = np.outer(
            [cosine, np.sqrt(1 - cosine**2)], passed[here] * self._wave(down_m, vp, qp, frequency_hz)
        )
        if self.direct_shear:
            shear = self._wave(down_m, vp / earth.vp_over_vs, np.array(earth.qs, float), frequency_hz)
            motion += np.outer([-np.sqrt(1 - cosine**2), cosine], 0.5 * shear)
        elif self.converted_from_m is None:
            motion[0] /= cosine
        for layer in range(here + 1, len(vp) if self.upgoing else 0):
            floor_m = earth.top_m[layer]
            path_m = earth.path_m(0, floor_m) + earth.path_m(depth_m, floor_m)
            motion[0] += passed[layer - 1] * reflection[layer] * self._wave(path_m, vp, qp, frequency_hz)
        if self.converted_from_m is not None and depth_m <= self.converted_from_m:
            motion += np.outer([0.2, 0.98], 0.15 * self._wave(*self._converted_legs(depth_m), frequency_hz))
        return motion

    def _converted_legs(self, depth_m):
        earth, floor_m = self.earth, self.converted_from_m
        speed = np.r_[earth.vp_m_s, np.array(earth.vp_m_s) / earth.vp_over_vs]
        return (
            np.r_[earth.path_m(0, floor_m), earth.path_m(depth_m, floor_m)],
            speed,
            np.r_[earth.qp, earth.qs],
        )

    def _cosines(self, path_m, speed):
        low, high = 0, 1 / speed[path_m > 0].max()
        for _ in range(40 if self.offset_m else 0):
            sine = np.minimum((low + high) / 2 * speed, 1 - 1e-12)
            too_far = np.sum(path_m * sine / np.sqrt(1 - sine**2)) > self.offset_m
            low, high = (low, (low + high) / 2) if too_far else ((low + high) / 2, high)
        return np.sqrt(np.maximum(1 - (low * speed) ** 2, 1e-9))

    def _wave(self, path_m, speed, q, frequency_hz):
        length_m = path_m / self._cosines(path_m, speed)
        crossed = length_m > 0
        gamma = np.arctan(1 / q[crossed])[:, None] / np.pi
        delay = (np.maximum(frequency_hz, 1e-9) / self.earth.reference_hz) ** -gamma * (
            np.tan(np.pi * gamma / 2) + 1j
        )
        wave = np.exp(-2 * np.pi * frequency_hz * ((length_m / speed)[crossed] @ delay))
        return wave / (length_m @ speed) if self.spreading else wave
