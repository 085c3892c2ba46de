"""Stacks for the search for shadows: full waves through beds that change sideways, and known bodies."""

import dataclasses

import numpy as np
import scipy

from qdesk.core.data.seismic import ArraySeismic, Geometry, SampleAxis
from tests.synthetic.wave_lines import WaveLine


def layered_line(seed, traces=320, record_s=2.0, well=None, dip_ms=0.0, throw_ms=0.0, noise=0.1, body=None):
    """The normal-incidence response with all multiples, over beds that fold, thin, change and brighten.

    `body` is the centre trace, top, width, thickness and excess t* of a lossy layer. Noise is added last.
    """
    random, dt_s = np.random.default_rng(seed), 0.004
    count, x = round(record_s / dt_s), np.arange(traces)[:, None]
    time_s = dt_s * np.arange(count)

    def swell(across, down):
        field = scipy.ndimage.gaussian_filter(
            random.standard_normal((traces, count)), (across, down), mode="wrap"
        )
        return field / field.std()

    faulted = x > traces * random.uniform(0.3, 0.7) + 10 * time_s
    relief_s = 0.02 * swell(50, 150) + 0.002 * swell(15, 15) + throw_ms / 1e3 * faulted
    bed_m = 1100 * (time_s - relief_s - dip_ms / 1e3 * (x - traces / 2))
    depth_m, swings = WaveLine(well=well, depth_m=1100 * record_s + 600, step_m=4)._beds(random)[0]
    turn = 0.35 * swell(30, 40)
    impedance = -np.cos(turn) * np.interp(bed_m + 200, depth_m, swings)
    impedance += np.sin(turn) * np.interp(bed_m + 533, depth_m, swings)
    for _ in range(3):  # Bright lenses, which tune as they thin, and absorb nothing.
        half_s = 0.015 * (1 - ((x - random.uniform(0, traces)) / random.uniform(15, 40)) ** 2)
        inside = (half_s - np.abs(bed_m / 1100 - random.uniform(0.2, 0.8) * record_s)) / dt_s
        impedance -= 0.25 * np.clip(inside, 0, 1)
    reflection = np.tanh(np.diff(impedance, axis=1, prepend=impedance[:, :1]) / 2).astype(np.float32)
    inv_q = np.full((traces, count), 1 / random.uniform(100, 200), np.float32)
    if body is not None:
        centre, top_s, width, thickness_s, t_star_s = body
        within = (time_s >= top_s) & (time_s < top_s + thickness_s)
        inv_q += _share(np.abs(x - centre), width, 0.2) * within * t_star_s / (within.sum() * dt_s)
    f = np.fft.rfftfreq(count + count // 2, dt_s)
    used = (f > 0) & (f < 95)
    delay, loss = np.exp(-2j * np.pi * f[used] * dt_s).astype("c8"), (dt_s * _loss(f[used], 40)).astype("c8")
    response = np.zeros((traces, used.sum()), np.complex64)
    for layer in reversed(range(count)):
        lossy = inv_q[:, [layer]] * loss
        response *= delay * (1 + lossy * (1 + lossy / 2))
        response = (reflection[:, [layer]] + response) / (1 + reflection[:, [layer]] * response)
    ratio = (f[used] / random.uniform(28, 38)) ** 2
    spectra = np.zeros((traces, len(f)), complex)
    spectra[:, used] = response * ratio * np.exp(-ratio + 1j * random.uniform(0, 2))
    samples = np.fft.irfft(spectra)[:, :count] * np.exp(random.normal(0, 0.05, (traces, 1)))
    hiss = scipy.ndimage.gaussian_filter1d(random.standard_normal(samples.shape), 0.6)
    samples += noise * samples[:, count // 2 :].std() * hiss / hiss.std()
    return as_line(samples, dt_s)


def as_line(samples, dt_s=0.004):
    geometry = Geometry("line", 1 + np.arange(len(samples)))
    return ArraySeismic(samples.astype(np.float32), SampleAxis(0.0, dt_s, samples.shape[1]), geometry)


def cube_of(line, inlines, seed=0, noise=0.1):
    """The line's beds, sheared from inline to inline so that they dip both ways, with noise of their own."""
    random, crosslines = np.random.default_rng(seed), line.trace_count - inlines
    row, column = np.divmod(np.arange(inlines * crosslines), crosslines)
    samples = line.samples[column + row]
    samples = samples + noise * samples[:, -100:].std() * random.standard_normal(samples.shape, np.float32)
    geometry = Geometry(
        "cube", 1 + np.arange(len(row)), 100 + row, 300 + 2 * column, x_m=25.0 * column, y_m=25.0 * row
    )
    return ArraySeismic(samples.astype(np.float32), line.axis, geometry)


def with_body(stack, distance, top_s, width, thickness_s, t_star_s, edge=0.2):
    """A body at `distance` traces from each trace, by blending copies that are attenuated throughout."""
    samples, share = stack.read(slice(None)), _share(distance, width, edge)
    touched, size = share > 0, 2 * stack.axis.count
    built = np.clip((stack.times_s - top_s) / thickness_s, 0, 1)
    spectra = np.fft.rfft(samples[touched], size)
    loss = share[touched, None] * t_star_s * _loss(np.fft.rfftfreq(size, stack.dt_s), 0.5 / stack.dt_s)
    blend = sum(
        np.fft.irfft(spectra * np.exp(part * loss))[:, : size // 2]
        * np.maximum(1 - 3 * np.abs(built - part), 0)
        for part in np.linspace(0, 1, 4)
    )
    samples[touched] = blend * (samples[touched] != 0)
    return dataclasses.replace(stack, samples=samples)


def stacked(shots, velocity, stretch=1.3):
    """By NMO with the mean of a table of velocity in depth, with a stretch mute and a gain for spreading."""
    depth_m, index = np.unique(velocity.numbers("depth_m"), return_inverse=True)
    speed = np.bincount(index) / np.bincount(index, 1 / velocity.numbers("velocity_m_s"))
    each_s = 2 * np.diff(depth_m, prepend=-1e-3) / speed
    time_s = shots.times_s
    rms = np.interp(time_s, each_s.cumsum(), np.sqrt((speed**2 * each_s).cumsum() / each_s.cumsum()))
    cdp, column = np.unique(shots.geometry.cdp, return_inverse=True)
    total, fold = np.zeros((2, len(cdp), len(time_s)))
    fine = scipy.signal.resample_poly(shots.read(slice(None)), 4, 1, axis=1)
    for trace, offset_m, place in zip(fine, shots.geometry.offset_m, column, strict=True):
        moved_s = np.hypot(time_s, offset_m / rms)
        kept = (moved_s < stretch * time_s) & (moved_s < time_s[-1])
        total[place] += kept * moved_s * np.interp(moved_s * 4 / shots.dt_s, np.arange(len(trace)), trace)
        fold[place] += kept
    x_m = np.bincount(column, shots.geometry.x_m) / np.bincount(column)
    geometry = Geometry("line", cdp, x_m=x_m, y_m=0 * x_m)
    return ArraySeismic((total / np.maximum(fold, 1)).astype(np.float32), shots.axis, geometry)


def _share(distance, width, edge):
    return 0.5 + 0.5 * np.sin(np.pi * np.clip((width / 2 - distance) / max(edge * width, 1), -0.5, 0.5))


def _loss(f, reference_hz):
    return -np.pi * f + 2j * f * np.log(np.maximum(f, 1e-6) / reference_hz)
