"""The demo's three-component offset VSP, with converted waves."""

import numpy as np

from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis
from qdesk.core.data.table import Table
from qdesk.core.modelling.elastic import ElasticPhysics, model_elastic
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.upscaling import backus_average
from qdesk.core.wavelets import ricker
from qdesk.workflows.demo.earth import Earth
from qdesk.workflows.demo.well import demo_tops
from qdesk.workflows.modelling.layer_table import table_of_layers

OFFSET_M = 700.0
_AXIS = SampleAxis(0.0, 0.004, 500)
_PEAK_HZ = 25.0
_NOISE_OF_DEEPEST_PEAK = 0.001


def formation_layers(earth: Earth) -> Layers:
    """Each formation as one Backus block, which is quick to model at every angle."""
    return backus_average(earth.column().layers, np.r_[0, demo_tops(earth).numbers("depth_m")])


def demo_layers(earth: Earth) -> Table:
    table = table_of_layers(formation_layers(earth))
    return Table({name: values.round() for name, values in table.columns.items()})


def demo_offset_vsp(earth: Earth) -> ArraySeismic:
    depth_m = np.arange(700, 1981, 20.0)
    motion = model_elastic(
        formation_layers(earth),
        np.array([OFFSET_M]),
        depth_m,
        ricker(_PEAK_HZ, _AXIS.step),
        _AXIS.count,
        ElasticPhysics(),
    )
    traces = np.array([motion.vertical[:, 0], motion.radial[:, 0], 0 * motion.radial[:, 0]])
    traces += (
        _NOISE_OF_DEEPEST_PEAK
        * np.abs(traces[:, -1]).max()
        * np.random.default_rng(5).normal(size=traces.shape)
    )
    count = 3 * len(depth_m)
    geometry = Geometry(
        Layout.VSP,
        np.arange(1, count + 1),
        receiver_depth_m=np.tile(depth_m, 3),
        offset_m=np.full(count, OFFSET_M),
        component=np.repeat([0, 1, 2], len(depth_m)),
    )
    return ArraySeismic(traces.reshape(count, -1).astype(np.float32), _AXIS, geometry)
