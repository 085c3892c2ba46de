"""Stacked sections with known Q. Shares no code with the product: Kjartansson's law, summed by reflector."""

import numpy as np
import segyio

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis

WAVELETS = ("ricker", "ormsby", "minimum-ricker", "minimum-butterworth")


def wavelet_spectrum(name, frequency_hz, peak_hz):
    x = frequency_hz / peak_hz
    if name.endswith("ricker"):
        amplitude = x**2 * np.exp(1 - x**2)
    elif name == "ormsby":
        amplitude = np.interp(x, [0.15, 0.35, 2.0, 2.6], [0, 1, 1, 0])
    else:
        amplitude = (x / 0.3) ** 2 / np.sqrt((1 + (x / 0.3) ** 4) * (1 + (x / 2) ** 12))
    if not name.startswith("minimum"):
        return amplitude
    cepstrum = np.fft.irfft(np.log(np.maximum(amplitude, 1e-4)))
    cepstrum[1 : len(cepstrum) // 2] *= 2
    cepstrum[len(cepstrum) // 2 + 1 :] = 0
    return np.exp(np.fft.rfft(cepstrum))


def reflections(time_s, strength, t_star_s, dt_s, count, wavelet="ricker", peak_hz=30.0, reference_hz=None):
    """Traces × samples, from arrays of traces × reflectors. The source's largest amplitude is 1."""
    time_s, strength, t_star_s = np.broadcast_arrays(*np.atleast_2d(time_s, strength, t_star_s))
    frequency_hz = np.fft.rfftfreq(2 * count, dt_s)
    source = wavelet_spectrum(wavelet, frequency_hz, peak_hz)
    source = source / np.abs(np.fft.irfft(source)).max()
    relative = np.maximum(frequency_hz, 1e-3) / (reference_hz or peak_hz)
    traces = np.empty((len(time_s), count), np.float32)
    for i, (times, strengths, t_stars) in enumerate(zip(time_s, strength, t_star_s, strict=True)):
        gamma = np.arctan(t_stars / times)[:, None] / np.pi
        phase = 2 * np.pi * frequency_hz * times[:, None] * relative**-gamma
        response = strengths @ np.exp(-phase * (np.tan(np.pi * gamma / 2) + 1j))
        traces[i] = np.fft.irfft(source * response)[:count]
    return traces


def layered_t_star(time_s, inv_q, overburden_inv_q=0.005):
    """The t* at each reflector, with `inv_q` between successive ones."""
    losses = np.diff(time_s, axis=-1) * inv_q
    above = np.broadcast_to(time_s[..., :1] * overburden_inv_q, (*losses.shape[:-1], 1))
    return np.cumsum(np.concatenate([above, losses], axis=-1), axis=-1)


def with_noise(traces, fraction, seed=0):
    """White noise whose standard deviation is this fraction of the largest amplitude."""
    noise = np.random.default_rng(seed).standard_normal(traces.shape, dtype=np.float32)
    return traces + fraction * np.abs(traces).max() * noise


def as_stack(traces, dt_s, crosslines=None, start_s=0.0):
    """A line, or a cube with this many crosslines, at 25 m spacing."""
    index = np.arange(len(traces))
    axis = SampleAxis(start_s, dt_s, traces.shape[1])
    if crosslines is None:
        return ArraySeismic(traces, axis, Geometry("line", index + 1, x_m=25.0 * index, y_m=0.0 * index))
    row, column = np.divmod(index, crosslines)
    geometry = Geometry("cube", index + 1, 100 + row, 200 + 2 * column, 25.0 * column, 25.0 * row)
    return ArraySeismic(traces, axis, geometry)


def horizons_at(seismic, time_s):
    """A horizon for each column of times; one row serves every trace."""
    at = seismic.geometry
    time_s = np.broadcast_to(time_s, (len(at), np.shape(time_s)[-1]))
    return tuple(Horizon(times.astype(float), at.cdp, at.inline, at.crossline) for times in time_s.T)


def write_stack(path, seismic):
    spec = segyio.spec()
    spec.samples, spec.format, spec.tracecount = 1e3 * seismic.times_s, 5, seismic.trace_count
    at = seismic.geometry
    with segyio.create(str(path), spec) as file:
        file.bin[segyio.BinField.Interval] = round(1e6 * seismic.dt_s)
        for i, trace in enumerate(seismic.read(slice(None))):
            header = {21: at.cdp[i], 71: 1, 181: at.x_m[i] + 5e5, 185: at.y_m[i] + 6e6}
            header |= {115: len(trace), 117: round(1e6 * seismic.dt_s)}
            if at.inline is not None:
                header |= {189: at.inline[i], 193: at.crossline[i]}
            file.header[i] = {byte: int(value) for byte, value in header.items()}
            file.trace[i] = trace
    return path


def log_reflectivity(depth_m, velocity_m_s, density_kg_m3, step_s=0.001):
    """Reflection coefficients at even steps of two-way time, from the part of a well with both logs."""
    good = np.isfinite(velocity_m_s * density_kg_m3)
    depth_m, velocity_m_s, density_kg_m3 = depth_m[good], velocity_m_s[good], density_kg_m3[good]
    time_s = np.cumsum(2 * np.gradient(depth_m) / velocity_m_s)
    cell = (time_s / step_s).astype(int)
    count = np.bincount(cell)
    log_impedance = np.bincount(cell, np.log(velocity_m_s * density_kg_m3))[count > 0] / count[count > 0]
    return np.diff(log_impedance) / 2


def with_extra_loss(traces, times_s, q):
    """Every sample becomes a zero-phase pulse with the spectrum exp(−π f t / Q)."""
    count, dt_s = len(times_s), times_s[1] - times_s[0]
    frequency_hz = np.fft.rfftfreq(2 * count, dt_s)
    pulses = np.exp(-np.pi * frequency_hz * (times_s / q + 2j * (times_s - times_s[0]))[:, None])
    return traces @ np.fft.irfft(pulses)[:, :count].astype(np.float32)
