"""The demo's zero-offset VSP, as raw as a field record."""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.modelling.acoustic import model_vsp
from qdesk.core.wavelets import minimum_phase
from qdesk.workflows.demo.earth import Earth
from qdesk.workflows.demo.well import TOTAL_DEPTH_M

_AXIS = SampleAxis(0.0, 0.001, 1600)
_COUPLING_SCATTER = 0.1
_NOISE_OF_DEEPEST_PEAK = 0.01


def demo_vsp(earth: Earth) -> ArraySeismic:
    """With upgoing waves, multiples, spreading, uneven coupling and noise."""
    layers, random = earth.column().layers, np.random.default_rng(3)
    depth_m = np.arange(100, TOTAL_DEPTH_M + 1, 10.0)
    traces = model_vsp(layers, depth_m, minimum_phase(45, _AXIS.step), _AXIS.count).total
    traces *= (depth_m[0] / depth_m * np.exp(_COUPLING_SCATTER * random.normal(size=len(depth_m))))[:, None]
    traces += _NOISE_OF_DEEPEST_PEAK * np.abs(traces[-1]).max() * random.normal(size=traces.shape)
    geometry = Geometry(
        Layout.VSP, np.arange(1, len(depth_m) + 1), receiver_depth_m=depth_m, offset_m=np.zeros(len(depth_m))
    )
    return ArraySeismic(traces.astype(np.float32), _AXIS, geometry)
