"""Events that are each attenuated on their own, in frequency, and rays found by root search."""

import numpy as np
import scipy

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis

THESIS_TOPS_S = 0.3 * np.arange(8)
THESIS_EVENTS_S = THESIS_TOPS_S + 0.3
THESIS_MODELS = {
    "Q 100": [100] * 8,
    "Q 50": [50] * 8,
    "Q 20": [20] * 8,
    "Q 150 to 10": [150, 120, 100, 50, 30, 20, 20, 10],
    "Q 100, 50, 30 …": [100, 50, 30, 100, 50, 30, 20, 100],
}


def ricker_spectrum(frequency_hz, peak_hz):
    return (frequency_hz / peak_hz) ** 2 * np.exp(-((frequency_hz / peak_hz) ** 2))


def events(times_s, t_star_s, dt_s, count, peak_hz=30.0, sizes=None, reference_hz=None, exact_q=None):
    """One trace of Ricker wavelets that peak at 1 without loss. `exact_q` uses Kjartansson's law."""
    length = 4 * count
    hz = np.fft.rfftfreq(length, dt_s)[1:]
    ratio = hz / (reference_hz or 0.5 / dt_s)
    source = ricker_spectrum(hz, peak_hz)
    total = np.zeros(len(hz), complex)
    sizes = np.ones(len(times_s)) if sizes is None else sizes
    for time, loss, size in zip(times_s, np.broadcast_to(t_star_s, len(times_s)), sizes, strict=True):
        delay = time - loss * np.log(ratio) / np.pi
        if exact_q:
            gamma = np.arctan(1 / exact_q) / np.pi
            delay = time * ratio**-gamma
            loss = 2 * delay * np.tan(np.pi * gamma / 2)
        total += size * np.exp(-np.pi * hz * loss - 2j * np.pi * hz * delay)
    return np.fft.irfft(np.r_[0, source * total], length)[:count] * length / (2 * source.sum())


def likeness(trace, wanted, time_s, dt_s, half_s=0.1):
    """The correlation around an event, and the ratio of the largest amplitudes there."""
    near = slice(max(round((time_s - half_s) / dt_s), 0), round((time_s + half_s) / dt_s))
    got, wanted = trace[near], wanted[near]
    return got @ wanted / np.sqrt((got @ got) * (wanted @ wanted)), abs(got).max() / abs(wanted).max()


def ray(heights_m, speeds_m_s, qs, offset_m):
    """The time and t* of the ray through these legs."""
    heights_m, speeds_m_s = np.asarray(heights_m, float), np.asarray(speeds_m_s, float)

    def miss_m(slowness):
        return np.sum(heights_m * np.tan(np.arcsin(slowness * speeds_m_s))) - offset_m

    slowness = scipy.optimize.brentq(miss_m, 0, (1 - 1e-12) / speeds_m_s.max(), xtol=1e-16)
    times_s = heights_m / speeds_m_s / np.cos(np.arcsin(slowness * speeds_m_s))
    return times_s.sum(), np.sum(times_s / np.asarray(qs, float))


def lossy_line(q, traces=96, dt_s=0.002, count=1000, seed=0):
    """Random reflectors, which change every few traces, under one Q and a little noise."""
    rng = np.random.default_rng(seed)
    times_s = np.arange(0.1, dt_s * count, 0.006)
    each = np.array([events([time_s], time_s / q, dt_s, count) for time_s in times_s])
    sizes = scipy.ndimage.gaussian_filter1d(rng.normal(size=(traces, len(times_s))), 2, axis=0)
    samples = sizes @ each + 1e-4 * rng.normal(size=(traces, count))
    return ArraySeismic(samples, SampleAxis(0.0, dt_s, count), Geometry("line", 1 + np.arange(traces)))
