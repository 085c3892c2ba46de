"""The demo's marine line of CMP gathers over shallow gas pockets, and its velocities."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import loss_exponent
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.rays.grid import Grid
from qdesk.core.rays.reflections import Medium
from qdesk.core.wavelets import ricker
from qdesk.workflows.demo.earth import ORIGIN_M, Earth


@dataclass(frozen=True)
class GasPocket:
    along_m: float
    depth_m: float
    length_m: float
    thickness_m: float
    q: float


GAS_POCKETS = (
    GasPocket(750, 470, 450, 190, 15),
    GasPocket(1800, 700, 550, 220, 20),
    GasPocket(2800, 420, 400, 170, 12),
)
GAS_LINE_Q = 110.0
GAS_LINE_START_M = (ORIGIN_M[0], ORIGIN_M[1] + 3000)

_WATER_M = 150.0
_CMPS_M = np.arange(145) * 25.0
_OFFSETS_M = np.arange(1, 21) * 90.0
_AXIS = SampleAxis(0.0, 0.004, 476)
_PEAK_HZ = 32.0
_NOISE_OF_PEAK = 0.025
# Depth at the start of the line, slope, and strength.
_REFLECTORS = (
    (_WATER_M, 0.0, 0.8),
    (290, 0.0, -0.6),
    (590, -0.008, 0.7),
    (850, 0.015, -0.8),
    (1040, 0.03, 1.0),
    (1240, 0.05, -0.9),
    (1470, 0.06, 1.0),
)


def demo_gas_velocity(earth: Earth) -> Table:
    depth_m = np.array([0, _WATER_M, _WATER_M, 3000])
    return Table({"depth_m": depth_m, "velocity_m_s": np.array([1490.0, 1490, 1700, 3400])})


def demo_gas_gathers(earth: Earth) -> ArraySeismic:
    """Primary reflections along bent rays, with spreading removed, in white noise."""
    cmp, offset_m = np.repeat(np.arange(len(_CMPS_M)), len(_OFFSETS_M)), np.tile(_OFFSETS_M, len(_CMPS_M))
    source_m, receiver_m = (np.outer(_CMPS_M[cmp] + side * offset_m / 2, (1, 0, 0)) for side in (-1, 1))
    nodes, velocity = Grid((0.0, 0.0, 0.0), (1e4, 1e4, 10.0), (2, 1, 250)), demo_gas_velocity(earth)
    velocity_m_s = np.interp(
        nodes.nodes_m()[2], velocity.numbers("depth_m"), velocity.numbers("velocity_m_s")
    )
    medium, cells = (
        Medium(nodes, 1 / velocity_m_s),
        Grid((-90.0, 0.0, 10.0), (20.0, 20.0, 20.0), (190, 1, 90)),
    )
    inv_q = _inv_q(*cells.nodes_m()[::2]).ravel()

    size = scipy.fft.next_fast_len(_AXIS.count + 200, real=True)
    frequency_hz = scipy.fft.rfftfreq(size, _AXIS.step)
    frequency_hz = frequency_hz[frequency_hz < 3 * _PEAK_HZ]
    spectra = np.zeros((len(cmp), len(frequency_hz)), np.complex64)
    for depth_m, slope, strength in _REFLECTORS:
        point_m, slopes = np.tile((0.0, 0.0, depth_m), (len(cmp), 1)), np.tile((slope, 0.0), (len(cmp), 1))
        live = offset_m < 2.4 * depth_m
        paths_m, time_s = medium.reflected_rays(source_m[live], receiver_m[live], point_m[live], slopes[live])
        loss = np.outer(
            medium.cell_times(paths_m, cells) @ inv_q, loss_exponent(frequency_hz, 0.5 / _AXIS.step)
        )
        spectra[live] += strength * np.exp(loss - 2j * np.pi * np.outer(time_s, frequency_hz))
    spectra *= ricker(_PEAK_HZ, _AXIS.step).spectrum(size)[: len(frequency_hz)]
    traces = scipy.fft.irfft(spectra, size)[:, : _AXIS.count]
    traces += _NOISE_OF_PEAK * np.abs(traces).max() * np.random.default_rng(8).normal(size=traces.shape)

    east_m, y_m = GAS_LINE_START_M[0], np.full(len(cmp), GAS_LINE_START_M[1])
    geometry = Geometry(
        Layout.GATHERS,
        cmp + 1,
        x_m=east_m + _CMPS_M[cmp],
        y_m=y_m,
        source_x_m=east_m + source_m[:, 0],
        source_y_m=y_m,
        receiver_x_m=east_m + receiver_m[:, 0],
        receiver_y_m=y_m,
        offset_m=offset_m,
        gather=cmp + 1,
    )
    return ArraySeismic(traces, _AXIS, geometry)


def _inv_q(along_m: Floats, depth_m: Floats) -> Floats:
    inv_q = np.where(depth_m < _WATER_M, 0, 1 / GAS_LINE_Q)
    for each in GAS_POCKETS:
        reach = ((along_m - each.along_m) / each.length_m, (depth_m - each.depth_m) / each.thickness_m)
        inv_q[(2 * reach[0]) ** 4 + (2 * reach[1]) ** 4 < 1] = 1 / each.q
    return inv_q
