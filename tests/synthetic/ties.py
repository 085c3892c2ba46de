"""Lines through a well whose true times are known. They share no code with the tie."""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from tests.synthetic.layered import haskell_vsp

SIZE = 2048


def source_spectrum(frequency_hz, peak_hz, flat=False):
    """A Ricker's, or a trapezium about the same frequency."""
    if flat:
        return np.interp(frequency_hz, peak_hz * np.array([0.15, 0.35, 1.6, 2.2]), [0, 1, 1, 0])
    return (frequency_hz / peak_hz) ** 2 * np.exp(-((frequency_hz / peak_hz) ** 2))


class TiedEarth:
    """Layers from depth 0 whose velocities hold at `reference_hz`; `waves` adds every multiple."""

    def __init__(self, depth_m, vp, density, q=np.inf, waves=False, reference_hz=30.0, dt_s=0.004):
        self.depth_m, self.dt_s, self.frequency_hz = depth_m, dt_s, np.fft.rfftfreq(SIZE, dt_s)
        thickness_m = np.diff(np.r_[0, (depth_m[1:] + depth_m[:-1]) / 2, depth_m[-1]])
        base_s = 2 * np.cumsum(thickness_m / vp)
        self.time_s = base_s - thickness_m / vp
        if waves:
            layers, spike = (thickness_m, vp, density, np.full(len(vp), q)), np.eye(1, SIZE)[0]
            total, down = haskell_vsp(*layers, np.zeros(1), spike, dt_s, reference_hz)
            self.response = np.fft.rfft(down - total)[0]
            return
        impedance = vp * density
        strength, at_s = np.diff(impedance) / (impedance[1:] + impedance[:-1]), base_s[:-1]
        hz = np.maximum(self.frequency_hz, 1e-3)
        exponent = -2j * np.pi * hz * (1 - np.log(hz / reference_hz) / (np.pi * q)) - np.pi * hz / q
        self.response = np.array([strength @ np.exp(each * at_s) for each in exponent])

    def line(
        self, seed, shift_s=0.0, phase_deg=0.0, noise=0.4, peak_hz=30, flat=False, in_band=True, traces=7
    ):
        """Gained to an even level. Noise is a share of the RMS, with the wavelet's spectrum or white."""
        rng, source = np.random.default_rng(seed), source_spectrum(self.frequency_hz, peak_hz, flat)
        turn = np.exp(1j * np.radians(phase_deg) - 2j * np.pi * self.frequency_hz * shift_s)
        count = int((1.05 * self.time_s[-1] + 0.05) / self.dt_s)
        trace, ramp = np.fft.irfft(self.response * source * turn)[:count], np.arange(count)
        power = np.convolve(trace**2, np.hanning(count // 4), "same")
        loud = power > 1e-6 * power.max()
        trace = trace * np.exp(
            -np.polyfit(ramp[loud], np.log(power[loud]), 1, w=power[loud] ** 0.1)[0] * ramp / 2
        )
        hiss = np.fft.irfft(np.fft.rfft(rng.normal(size=(traces, SIZE))) * (source if in_band else 1))[
            :, :count
        ]
        samples, cdp = trace / trace.std() + noise * hiss / hiss.std(), np.arange(traces) + 1
        geometry = Geometry("line", cdp, x_m=25.0 * cdp, y_m=0.0 * cdp)
        return ArraySeismic(samples.astype(np.float32), SampleAxis(0.0, self.dt_s, count), geometry)
