"""The demo's stacked line through the well, and its horizons."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.modelling.acoustic import Physics, reflection_trace
from qdesk.core.wavelets import ricker
from qdesk.workflows.demo.earth import ORIGIN_M, Earth

_AXIS = SampleAxis(0.0, 0.004, 550)
_PEAK_HZ = 40.0
_GAIN_PER_S = 1.3
_FIRST_CDP = 1001
_NOISE_OF_DEEP_RMS = 0.05
_PRIMARIES = Physics(multiples=False)
LINE_X_M = np.arange(401) * 12.5


def demo_line(earth: Earth) -> ArraySeismic:
    """Each trace is the normal-incidence response of its own column, without multiples, smoothly gained."""
    wavelet = ricker(_PEAK_HZ, _AXIS.step)
    traces = np.array(
        [reflection_trace(earth.column(x_m).layers, wavelet, _AXIS.count, _PRIMARIES) for x_m in LINE_X_M]
    )
    traces *= np.exp(_GAIN_PER_S * _AXIS.values())
    deep_rms = traces[:, _AXIS.count * 2 // 3 :].std()
    # Processing leaves noise in the band of the signal.
    noise = np.diff(
        scipy.ndimage.gaussian_filter1d(np.random.default_rng(4).normal(size=traces.shape), 1), prepend=0
    )
    traces += _NOISE_OF_DEEP_RMS * deep_rms * noise / noise.std()
    geometry = Geometry(
        Layout.LINE, _cdp(), x_m=ORIGIN_M[0] + LINE_X_M, y_m=np.full(len(LINE_X_M), ORIGIN_M[1])
    )
    return ArraySeismic(traces.astype(np.float32), _AXIS, geometry)


def demo_horizon(earth: Earth, formation: int) -> Horizon:
    """The true two-way time of a formation's top."""
    columns = map(earth.column, LINE_X_M)
    times_s = [2 * each.layers.time_s(np.array([each.top_m(formation)]), _PEAK_HZ)[0] for each in columns]
    return Horizon(np.array(times_s), cdp=_cdp())


def true_inv_q_on_line(earth: Earth, cdp: Floats, top_s: Floats, base_s: Floats) -> Floats:
    """The intrinsic 1/Q between two two-way times at each CDP."""
    found = []
    for number, *times_s in zip(cdp, top_s, base_s, strict=True):
        column = earth.column(LINE_X_M[int(number) - _FIRST_CDP])
        top_m = column.layers.top_m
        depth_m = np.interp(times_s, 2 * column.layers.time_s(top_m, _PEAK_HZ), top_m)
        found.append(column.mean_inv_q(depth_m[:1], depth_m[1:])[0])
    return np.array(found)


def _cdp() -> np.ndarray:
    return _FIRST_CDP + np.arange(len(LINE_X_M))
