"""A 1-D propagator that shares no code or method with the product's.

It carries particle velocity and stress up from the half-space by Thomson–Haskell matrices, at real
frequencies, on a transform long enough for the coda to die.
"""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from qdesk.core.data.well import Curve, Well

FOOT = 0.3048


def haskell_vsp(thickness_m, vp, density, q, receivers_m, source, dt_s, reference_hz=12_500.0, law="exact"):
    """Total and downgoing velocity, as receivers × len(source), under a surface that does not reflect."""
    frequency = np.fft.rfftfreq(len(source), dt_s)[1:]
    omega = 2 * np.pi * frequency

    def slowness(k):
        if law == "exact":
            gamma = np.arctan(1 / q[k]) / np.pi
            return (frequency / reference_hz) ** -gamma * (1 - 1j * np.tan(np.pi * gamma / 2)) / vp[k]
        return (1 - np.log(frequency / reference_hz) / (np.pi * q[k]) - 0.5j / q[k]) / vp[k]

    def lifted(velocity, stress, s, impedance, height):
        turn = np.exp(1j * omega * s * height)
        cos, i_sin = (turn + 1 / turn) / 2, (turn - 1 / turn) / 2
        return cos * velocity + i_sin * stress / impedance, i_sin * impedance * velocity + cos * stress

    base_m = np.cumsum(thickness_m)
    home = np.searchsorted(base_m, receivers_m, side="right")
    assert home.max() < len(base_m)
    total, down = np.zeros((2, len(receivers_m), len(frequency)), complex)
    velocity, stress = np.ones(len(frequency), complex), density[-1] / slowness(-1)
    for k in reversed(range(len(base_m))):
        s = slowness(k)
        impedance = density[k] / s
        for i in np.flatnonzero(home == k):
            total[i], there = lifted(velocity, stress, s, impedance, base_m[k] - receivers_m[i])
            down[i] = (total[i] + there / impedance) / 2
        velocity, stress = lifted(velocity, stress, s, impedance, thickness_m[k])
    scale = np.fft.rfft(source)[1:] / ((velocity + stress / impedance) / 2)
    return tuple(
        np.fft.irfft(np.pad(field * scale, ((0, 0), (1, 0))), len(source)) for field in (total, down)
    )


def late_ricker(peak_hz, dt_s, count, delay_s=0.0):
    """A Ricker wavelet centred on `delay_s`; what precedes time zero wraps to the end."""
    times = (np.arange(count) * dt_s - delay_s + count * dt_s / 2) % (count * dt_s) - count * dt_s / 2
    return (1 - 2 * (np.pi * peak_hz * times) ** 2) * np.exp(-((np.pi * peak_hz * times) ** 2))


def bedded_logs(seed, count, step_m=0.3048, scatter=0.12, bed_m=2.0):
    """Velocity and density on a compaction trend, with exponentially correlated bedding."""
    rng = np.random.default_rng(seed)
    memory = np.exp(-step_m / bed_m)
    bedding = np.zeros(count)
    for k, kick in enumerate(rng.normal(0, np.sqrt(1 - memory**2), count)):
        bedding[k] = memory * bedding[k - 1] + kick
    vp = (2200 + 0.7 * step_m * np.arange(count)) * np.exp(scatter * bedding)
    return vp, 310 * vp**0.25 * np.exp(rng.normal(0, 0.01, count))


def well_of(depth_m, vp, density, **others):
    """A well in SI units; a log that is None is left out."""
    logs = {"VP": (vp, "m/s", "vp"), "RHOB": (density, "kg/m3", "density")}
    curves = [Curve(name, *log) for name, log in logs.items() if log[0] is not None]
    return Well("W-1", depth_m, (*curves, *(Curve(name, values) for name, values in others.items())))


def causal_pulse(peak_hz, dt_s, count, delay_s=0.0):
    """A damped sine that starts smoothly at `delay_s`, less its mean."""
    phase = 2 * np.pi * peak_hz * np.maximum(np.arange(count) * dt_s - delay_s, 0)
    return np.gradient(phase**3 * np.exp(-phase) * np.sin(0.8 * phase))


class BeddedWell:
    """One-foot layers with one Q between each two `edges_m`, and the VSP and reflections that they give."""

    def __init__(self, seed, edges_m=(100, 400, 700), q=(45, 28), scatter=0.12, bed_m=2.0):
        self.edges_m, self.q = np.array(edges_m, float), np.array(q, float)
        count = int((edges_m[-1] + 60) / FOOT)
        self.depth_m = FOOT * (np.arange(count) + 0.5)
        self.vp, self.density = bedded_logs(seed, count, FOOT, scatter, bed_m)
        self.layer_q = self.q[np.clip(np.searchsorted(edges_m, self.depth_m) - 1, 0, len(q) - 1)]
        self.rng = np.random.default_rng(seed + 1000)

    def well(self, noise=0.0, shift_m=0.0, top_m=0.0):
        vp, density = (log * (1 + self.rng.normal(0, noise, len(log))) for log in (self.vp, self.density))
        kept = self.depth_m >= top_m
        return well_of(self.depth_m[kept] + shift_m, vp[kept], density[kept])

    def fields(self, receivers_m, source, dt_s):
        layers = np.full(len(self.vp), FOOT), self.vp, self.density, self.layer_q
        return haskell_vsp(*layers, receivers_m, source, dt_s)

    def vsp(self, peak_hz=45, causal=False, step_m=10.0, dt_s=0.002, noise=0.0, field="total"):
        """`noise` is a share of the deepest arrival's peak."""
        receivers_m = np.arange(self.edges_m[0], self.edges_m[-1] + 0.01, step_m)
        count = 2 ** int(np.ceil(np.log2((1.0 + self.edges_m[-1] / 1000) / dt_s)))
        source = (causal_pulse if causal else late_ricker)(peak_hz, dt_s, count, 0.06)
        traces = self.fields(receivers_m, source, dt_s)[field == "down"][:, : count // 2]
        traces = traces + self.rng.normal(0, noise * np.abs(traces[-1]).max(), traces.shape)
        geometry = Geometry("vsp", np.arange(len(traces)) + 1, receiver_depth_m=receivers_m)
        return ArraySeismic(traces.astype(np.float32), SampleAxis(0.0, dt_s, count // 2), geometry)

    def line(self, peak_hz=35, causal=False, dt_s=0.002, noise=0.0, delay_s=0.0, traces=7):
        """A flat section through the well, 25 m a trace, balanced in time. `noise` is a share of its RMS."""
        count = 2 ** int(np.ceil(np.log2((1.0 + self.edges_m[-1] / 700) / dt_s)))
        total, down = self.fields(
            np.zeros(1), (causal_pulse if causal else late_ricker)(peak_hz, dt_s, count, delay_s), dt_s
        )
        kept = int(1.1 * 2 * np.sum(FOOT / self.vp) / dt_s + 0.2 / dt_s)
        trace = (down - total)[0, :kept] * (0.15 + dt_s * np.arange(kept)) ** 2
        samples = trace + self.rng.normal(0, noise * trace.std(), (traces, kept))
        cdp = np.arange(traces) + 1
        geometry = Geometry("line", cdp, x_m=25.0 * cdp, y_m=0.0 * cdp)
        return ArraySeismic(samples.astype(np.float32), SampleAxis(0.0, dt_s, kept), geometry)
