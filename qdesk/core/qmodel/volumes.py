"""Q models from volumes of 1/Q, and back."""

import dataclasses
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.positions import Positions, group_by_position
from qdesk.core.data.seismic import Geometry, Layout, SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.qmodel.editing import tops_of
from qdesk.core.qmodel.model import QModel, integrate_layers
from qdesk.core.qmodel.tables import cell_edges

MOST_VALUES = 16_000_000
FEWEST_LAYERS = 100
TRACES_AT_ONCE = 1024
LARGEST_INV_Q = 1.0
# The step and the least reach of a volume made from a model that has no axis of its own.
DEFAULT_AXES = {"time": (0.008, 10.0), "depth": (10.0, 1000.0)}


def model_of_volume(volume: Seismic) -> QModel:
    """The volume in memory. A large one is averaged over thicker layers, then kept at fewer positions."""
    rows = group_by_position(volume.geometry)[0]
    if len(rows) == 1 < volume.trace_count:
        raise InputError("All traces of the 1/Q volume share one position. Give it CDPs or coordinates.")
    count, warnings = volume.axis.count, []
    merged = int(np.clip(np.ceil(len(rows) * count / MOST_VALUES), 1, max(count // FEWEST_LAYERS, 1)))
    starts = np.arange(0, count, merged)
    if (thinning := int(np.ceil(len(rows) * len(starts) / MOST_VALUES))) > 1:
        rows = np.union1d(rows[::thinning], rows[-1:])
        warnings.append(
            f"The 1/Q volume is large, so one trace in {thinning} is kept and the rest interpolated."
        )
    inv_q = np.empty((len(rows), len(starts)), dtype=np.float32)
    for first in range(0, len(rows), TRACES_AT_ONCE):
        part = slice(first, first + TRACES_AT_ONCE)
        sums = np.add.reduceat(read_inv_q(volume, rows[part]), starts, axis=1)
        inv_q[part] = sums / np.diff(starts, append=count)
    if (negative := inv_q < 0).any():
        warnings.append(
            f"{negative.mean():.1%} of the 1/Q volume is negative, and counts as no loss. A volume holds no "
            "errors, so its wiggles go into the gain: if it is a measurement, give its table instead."
        )
    model = model_of_samples(volume, np.maximum(inv_q, 0, out=inv_q), starts)
    positions = None if len(rows) == 1 else Positions.of(volume.geometry).take(rows)
    return dataclasses.replace(model, positions=positions, warnings=tuple(warnings))


def model_of_samples(volume: Seismic, inv_q: Floats, starts: Ints | slice = slice(None)) -> QModel:
    """Layers around the samples `starts` of the volume's axis; the first reaches up to the surface."""
    tops = cell_edges(volume.axis.values()[None])[:, :-1][:, starts]
    tops[:, 0] = np.minimum(tops[:, 0], 0)
    if volume.axis.domain == "depth":
        return QModel(inv_q, None, tops, axis=volume.axis)
    return QModel(inv_q, tops, axis=volume.axis)


def read_inv_q(volume: Seismic, rows: Ints | slice) -> Floats:
    inv_q = volume.read(rows)
    if (largest := np.abs(inv_q).max()) > LARGEST_INV_Q:
        raise InputError(
            f"The Q volume holds values up to {largest:.3g}, which cannot be 1/Q. Store 1/Q, not Q."
        )
    return inv_q


class ModelVolume(Seismic):
    """A model as traces of 1/Q, one at each of its positions."""

    def __init__(self, model: QModel) -> None:
        self.model, self.warnings = model, ()
        columns: dict[str, Any] = model.positions.columns() if model.positions else {}
        count = len(next(iter(columns.values()), [0]))
        columns = {
            name: values if name.endswith("_m") else values.astype(int) for name, values in columns.items()
        }
        is_cube = all(np.ptp(columns.get(name, 0)) > 0 for name in ("inline", "crossline"))
        headers: dict[str, Any] = {"cdp": np.arange(1, count + 1)} | columns
        self.geometry = Geometry(Layout.CUBE if is_cube else Layout.LINE, **headers)
        domain: Any = "depth" if model.top_s is None else "time"
        step, least_reach = DEFAULT_AXES[domain]
        reach = max(1.25 * float(tops_of(model).max()), least_reach)
        given = model.axis is not None and model.axis.domain == domain
        self.axis = (
            model.axis if model.axis and given else SampleAxis(0.0, step, int(reach / step) + 1, domain)
        )

    def read(self, traces: Ints | slice) -> Floats:
        rows = np.arange(self.trace_count)[traces]
        inv_q, tops = (
            each[rows] if len(each) > 1 else each for each in (self.model.inv_q, tops_of(self.model))
        )
        # Each sample is the mean over its own interval, so that the volume keeps t*.
        edges = self.axis.start + self.axis.step * (np.arange(self.axis.count + 1) - 0.5)
        edges[0] = max(edges[0], min(self.axis.start, 0))
        means = np.diff(integrate_layers(tops, inv_q, edges)) / np.diff(edges)
        return np.broadcast_to(means, (len(rows), self.axis.count)).astype(np.float32)
