"""CMP gathers over gas pockets, from closed-form rays. Shares no code with the product's rays or wavelets.

Velocity is linear in position, so rays are arcs of circles. Reflectors are planes.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.table import Table


@dataclass(frozen=True)
class Pocket:
    x_m: float
    depth_m: float
    width_m: float = 400
    thickness_m: float = 180
    q: float = 15
    y_m: float = 0
    rounded: bool = False

    def holds(self, x, y, z, grow=1.0):
        reach = [
            2 * abs(x - self.x_m) / self.width_m,
            2 * abs(y - self.y_m) / self.width_m,
            2 * abs(z - self.depth_m) / self.thickness_m,
        ]
        if self.rounded:
            return reach[0] ** 2 + reach[1] ** 2 + reach[2] ** 2 <= grow**2
        return (reach[0] <= grow) & (reach[1] <= grow) & (reach[2] <= grow)


@dataclass(frozen=True)
class Reflector:
    depth_m: float
    """At x = 0, y = 0."""
    strength: float = 1
    slope_x: float = 0
    slope_y: float = 0


FIVE_POCKETS = tuple(
    Pocket(*place) for place in ((900, 450), (1950, 700), (3000, 520), (4050, 820), (5100, 600))
)
FLAT = tuple(
    Reflector(*each)
    for each in ((250, 1), (480, -0.8), (720, 0.9), (1000, 1), (1250, -0.9), (1500, 1), (1800, 0.8))
)
DIPPING = (
    Reflector(230, 1, 0.01),
    Reflector(420, -0.8, 0.03),
    Reflector(620, 0.9, 0.05),
    Reflector(900, 1, 0.07),
    Reflector(1100, -0.9, 0.1),
    Reflector(1300, 1, 0.13),
    Reflector(1500, 0.8, 0.16),
)


@dataclass(frozen=True)
class Survey:
    pockets: tuple = FIVE_POCKETS
    reflectors: tuple = FLAT
    background_q: float = 120
    water_m: float = 0
    """Lossless down to this depth."""
    v0_m_s: float = 1800
    gradient: float = 0.5
    gradient_x: float = 0
    length_m: float = 6000
    width_m: float = 0
    """Above zero for a 3-D survey, whose azimuths alternate between x and y."""
    cmp_step_m: float = 25
    offsets_m: tuple = tuple(range(100, 2401, 100))
    dt_s: float = 0.004
    record_s: float = 2.4
    wavelet: str = "ricker"
    """ricker, ormsby, gaussian, or minimum (the Ricker's spectrum at minimum phase)."""
    peak_hz: float = 30
    reference_hz: float | None = 125
    """The frequency that travels at the model's velocity; None for no dispersion."""
    spreading: bool = False
    noise: float = 0.05
    """Standard deviation of white noise, over the largest sample."""
    seed: int = 0
    origin_m: tuple = (0, 0)
    azimuth_deg: float = 0
    """Turns the local x axis anticlockwise from east."""

    def inv_q(self, x, y, z):
        """The true model, in local coordinates."""
        values = np.where(z < self.water_m, 0, 1 / self.background_q) + 0 * x
        for pocket in self.pockets:
            values[pocket.holds(x, y, z)] = 1 / pocket.q
        return values

    def to_world(self, x, y):
        turned = (x + 1j * y) * np.exp(1j * np.radians(self.azimuth_deg))
        return turned.real + self.origin_m[0], turned.imag + self.origin_m[1]

    def to_local(self, x, y):
        turned = (x - self.origin_m[0] + 1j * (y - self.origin_m[1])) / np.exp(
            1j * np.radians(self.azimuth_deg)
        )
        return turned.real, turned.imag

    def velocity_table(self):
        depth = np.arange(0, 5001, 20.0)
        if self.gradient_x:
            along, depth = (
                each.ravel() for each in np.meshgrid(np.arange(-2000, self.length_m + 2001, 500), depth)
            )
            x, y = self.to_world(along, 0)
            velocity = self.v0_m_s + self.gradient_x * along + self.gradient * depth
            return Table({"x_m": x, "y_m": y, "depth_m": depth, "velocity_m_s": velocity})
        return Table({"depth_m": depth, "velocity_m_s": self.v0_m_s + self.gradient * depth})

    def gathers(self):
        along, across = (
            np.arange(0, extent + 1, self.cmp_step_m) for extent in (self.length_m, self.width_m)
        )
        iy, ix, ih = (each.ravel() for each in np.indices((len(across), len(along), len(self.offsets_m))))
        offset = np.array(self.offsets_m, dtype=float)[ih]
        turned = (ih % 2 == 1) & (self.width_m > 0)
        midpoint = np.column_stack([along[ix], across[iy], 0 * ix])
        half = np.column_stack([~turned, turned, 0 * ix]) * offset[:, None] / 2
        source, receiver = midpoint - half, midpoint + half
        cdp = 1 + ix + iy * len(along)
        places = {}
        for prefix, points in (("", midpoint), ("source_", source), ("receiver_", receiver)):
            places[f"{prefix}x_m"], places[f"{prefix}y_m"] = self.to_world(points[:, 0], points[:, 1])
        lines = {"inline": iy + 1, "crossline": ix + 1} if self.width_m else {}
        samples = self._traces(source, receiver)
        geometry = Geometry("gathers", cdp, offset_m=offset, gather=cdp, **places, **lines)
        return ArraySeismic(samples, SampleAxis(0.0, self.dt_s, samples.shape[1]), geometry)

    def flattened(self, gathers, axis=None):
        """The gathers after NMO or, on a depth `axis`, as a migration of flat layers would leave them."""
        offset, k = gathers.geometry.offset_m[:, None], self.gradient
        if axis is None:
            axis = gathers.axis
            one_way = np.maximum(axis.values(), 1e-6) / 2
            square_rms = self.v0_m_s**2 * np.expm1(2 * k * one_way) / (2 * k * one_way)
            time = np.sqrt(4 * one_way**2 + offset**2 / square_rms)
            live = time < 3.4 * one_way
        else:
            depth = axis.values()
            ends = self.v0_m_s * (self.v0_m_s + k * depth)
            time = 4 / k * np.arcsinh(k * np.hypot(offset / 2, depth) / (2 * np.sqrt(ends)))
            live = offset < 2.2 * depth
        pairs = zip(gathers.samples, time / self.dt_s, strict=True)
        samples = np.array([scipy.ndimage.map_coordinates(trace, [at], order=5) for trace, at in pairs])
        return ArraySeismic(samples * live, axis, gathers.geometry)

    def arrivals(self, reflector, source, receiver):
        """Time, t*, path length, and whether the reflection exists (neither leg turns)."""
        bounce = self._bounce(reflector, source, receiver)
        legs = [self._leg(end, bounce) for end in (source, receiver)]
        time = self._time(source, bounce) + self._time(receiver, bounce)
        return time, legs[0][0] + legs[1][0], legs[0][1] + legs[1][1], legs[0][2] & legs[1][2]

    def _traces(self, source, receiver):
        count = round(self.record_s / self.dt_s) + 1
        length = scipy.fft.next_fast_len(count + round(0.5 / self.dt_s), real=True)
        f = np.fft.rfftfreq(length, self.dt_s)
        wavelet = self._wavelet(f, length)
        f = f[: np.flatnonzero(abs(wavelet) > 1e-4 * abs(wavelet).max())[-1] + 1].astype(np.float32)
        drift = (
            0 * f if self.reference_hz is None else 2 * f * np.log(np.maximum(f, 1e-3) / self.reference_hz)
        )
        spectra = np.zeros((len(source), len(f)), np.complex64)
        for reflector in self.reflectors:
            time, t_star, path, exists = self.arrivals(reflector, source, receiver)
            gain = (
                reflector.strength * exists * (time < self.record_s + 0.1) / (path if self.spreading else 1)
            )
            time, t_star, gain = (each.astype(np.float32)[:, None] for each in (time, t_star, gain))
            size, phase = gain * np.exp(-np.pi * f * t_star), drift * t_star - 2 * np.pi * f * time
            spectra.real += size * np.cos(phase)
            spectra.imag += size * np.sin(phase)
        samples = scipy.fft.irfft(spectra * wavelet[: len(f)].astype(np.complex64), length)[:, :count]
        noise = np.random.default_rng(self.seed).standard_normal(samples.shape, np.float32)
        return samples / abs(samples).max() + np.float32(self.noise) * noise

    def _wavelet(self, f, length):
        ratio = f / self.peak_hz
        if self.wavelet == "ormsby":
            return np.interp(ratio, (0.17, 0.35, 1.7, 2.3), (0, 1, 1, 0))
        if self.wavelet == "gaussian":
            return np.exp(-(((ratio - 1.1) / 0.4) ** 2) / 2) * (f > 0)
        ricker = ratio**2 * np.exp(-(ratio**2))
        if self.wavelet == "ricker":
            return ricker
        cepstrum = np.fft.irfft(np.log(ricker + 1e-5), length)
        cepstrum[1 : (length + 1) // 2] *= 2
        cepstrum[length // 2 + 1 :] = 0
        return np.exp(np.fft.rfft(cepstrum))

    @property
    def _slope(self):
        return np.array([self.gradient_x, 0, max(self.gradient, 1e-6)])

    def _time(self, surface, deep):
        k = np.linalg.norm(self._slope)
        ends = (self.v0_m_s + surface @ self._slope) * (self.v0_m_s + deep @ self._slope)
        return 2 / k * np.arcsinh(k * np.linalg.norm(deep - surface, axis=1) / (2 * np.sqrt(ends)))

    def _bounce(self, reflector, source, receiver):
        """The point of stationary time on the plane, by Newton's method along each axis in turn."""
        point = (source + receiver) / 2
        point[:, 2] = reflector.depth_m + point[:, :2] @ (reflector.slope_x, reflector.slope_y)
        tangents = np.array([[1, 0, reflector.slope_x], [0, 1, reflector.slope_y]])
        for tangent in list(tangents[: 2 if self.width_m else 1]) * 6:
            before, here, after = (
                self._time(source, point + shift * tangent) + self._time(receiver, point + shift * tangent)
                for shift in (-1, 0, 1)
            )
            step = (before - after) / 2 / np.maximum(before - 2 * here + after, 1e-12)
            point += np.clip(step, -200, 200)[:, None] * tangent
        return point

    def _leg(self, surface, deep):
        """Here z runs along the velocity's gradient, and `run` across it."""
        k = float(np.linalg.norm(self._slope))
        down, v0 = self._slope / k, (self.v0_m_s + surface @ self._slope)[:, None].astype(np.float32)
        depth = np.maximum((deep - surface) @ down, 1)[:, None]
        chord = deep - surface - depth * down
        reach = np.linalg.norm(chord, axis=1, keepdims=True) + 1e-9
        square = reach**2 + depth**2
        p = 2 * reach / np.sqrt(square * (k**2 * square + 4 * v0 * (v0 + k * depth)))
        z = (depth * np.linspace(0, 1, 201)).astype(np.float32)
        p, v = p.astype(np.float32), v0 + k * z
        run = p * (v0 + v) * z / (np.sqrt(1 - (p * v0) ** 2) + np.sqrt(np.maximum(1 - (p * v) ** 2, 0)))
        length = np.hypot(np.diff(run), np.diff(z))
        run, z = (run[:, 1:] + run[:, :-1]) / 2, (z[:, 1:] + z[:, :-1]) / 2
        place = (surface[:, [axis]] + run * (chord[:, [axis]] / reach) + z * down[axis] for axis in range(3))
        t_star = (length * self.inv_q(*place) / (v0 + k * z)).sum(axis=1)
        return t_star, length.sum(axis=1), (k * reach**2 < 0.9 * depth * (2 * v0 + k * depth))[:, 0]


SHORT_LINE = Survey(
    pockets=FIVE_POCKETS[:1],
    reflectors=FLAT[:5],
    length_m=2000,
    offsets_m=tuple(range(100, 1601, 100)),
    record_s=1.6,
)
