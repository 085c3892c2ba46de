"""Amplitude against offset of one primary reflection, by rays, with and without absorption."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import constant_q_response
from qdesk.core.modelling.elastic import UNIT_DISTANCE_M, shear_of
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.plane_waves import Medium, interface
from qdesk.core.wavelets import Wavelet


@dataclass(frozen=True, eq=False)
class Reflection:
    """One value an offset. Amplitudes are the envelope's peak along the ray, in the units of the gather."""

    angle_rad: Floats
    time_s: Floats
    t_star_s: Floats
    coefficient: Floats
    """Zoeppritz's, for displacement; complex beyond a critical angle."""
    lossless: Floats
    lossy: Floats


def trace_reflection(
    layers: Layers, beneath: int, wave: str, offset_m: Floats, wavelet: Wavelet
) -> Reflection:
    """The primary `wave` (such as "PS") from the top of the layer `beneath`."""
    going, coming = ("PS".index(letter) for letter in wave)
    vs, inv_qs = shear_of(layers)
    inv_q = np.array([layers.inv_qp, inv_qs])[:, : beneath + 1]
    at_hz = np.array([wavelet.dominant_hz])
    factor = np.array([layers.slowness_factor(each, at_hz)[:, 0].real for each in inv_q])
    slowness = factor / np.array([layers.vp_m_s, vs])[:, : beneath + 1]
    legs = slowness[[going, coming], :beneath].reshape(-1, 1)
    thickness_m = np.tile(layers.thickness_m[:beneath], 2)[:, None]

    p = _ray_parameters(legs, thickness_m, np.abs(offset_m))
    q = np.sqrt(legs**2 - p**2)
    leg_time_s = thickness_m * legs**2 / q
    t_star_s = inv_q[[going, coming], :beneath].ravel() @ leg_time_s
    # Stationary phase: √(x/p · dx/dp), times the vertical slowness at the source.
    spreading_m = q[0] * np.sqrt((thickness_m / q).sum(axis=0) * (thickness_m * legs**2 / q**3).sum(axis=0))

    media = [
        Medium.of(layers.density_kg_m3[k], slowness[0, k], slowness[1, k], p) for k in range(beneath + 1)
    ]
    passed = np.ones(len(p), complex)
    for upper, lower in pairwise(media[:-1]):
        _, down, up = interface(upper, lower, p)
        passed *= down.entry(going, going) * up.entry(coming, coming)
    reflected = interface(media[-2], media[-1], p)[0].entry(coming, going)
    to_displacement = slowness[coming] / slowness[going]
    size = np.abs(passed * reflected) * to_displacement[0] * UNIT_DISTANCE_M / spreading_m
    return Reflection(
        np.arcsin(p / slowness[going, beneath - 1]),
        leg_time_s.sum(axis=0),
        t_star_s,
        reflected * to_displacement[beneath - 1],
        size * _envelope_peak(wavelet, np.zeros(1)),
        size * _envelope_peak(wavelet, t_star_s),
    )


def _ray_parameters(legs: Floats, thickness_m: Floats, offset_m: Floats) -> Floats:
    low, high = np.zeros(len(offset_m)), np.full(len(offset_m), legs.min())
    for _ in range(45):
        p = (low + high) / 2
        short = (thickness_m * p / np.sqrt(legs**2 - p**2)).sum(axis=0) < offset_m
        low, high = np.where(short, p, low), np.where(short, high, p)
    return low


def _envelope_peak(wavelet: Wavelet, t_star_s: Floats) -> Floats:
    length = scipy.fft.next_fast_len(4 * len(wavelet.samples), real=True)
    response = constant_q_response(scipy.fft.rfftfreq(length, wavelet.dt_s), t_star_s, wavelet.dominant_hz)
    return 8 * np.abs(scipy.fft.ifft(wavelet.spectrum(length) * response, 4 * length)).max(axis=-1)
