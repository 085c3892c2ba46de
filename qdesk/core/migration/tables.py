"""The earth on a coarse grid, and the tables that lead from the surface into it.

A table holds time over distance and t* over time. Both are smooth where time and t* are not, so they
can be interpolated between nodes, and between the stations for which tables are made.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.migration.survey import ImageGeometry
from qdesk.core.qmodel.model import QModel
from qdesk.core.rays.grid import Grid
from qdesk.core.rays.tables import travel_tables
from qdesk.core.velocity.model import VelocityModel

_SAMPLES_PER_NODE = 5
_COLUMNS_AT_ONCE = 4000
_USUAL_TABLE_NODES = 500_000
_MOST_TABLE_BYTES = 200e6
_MOST_NODES = 100_000_000


@dataclass(frozen=True, eq=False)
class Earth:
    """A station stands on every `nodes_per_station`th node of the surface."""

    grid: Grid
    slowness_s_m: Floats
    inv_q: Floats | None
    window: tuple[int, int]
    """How many nodes along x and y a table covers."""
    nodes_per_station: int

    @property
    def table_bytes(self) -> int:
        return 4 * self.window[0] * self.window[1] * self.grid.shape[2] * (1 if self.inv_q is None else 2)

    def in_nodes(self, points_m: Floats) -> Floats:
        return (points_m - self.grid.origin_m[:2]) / self.grid.step_m[:2]

    def stations_around(self, points_m: Floats) -> tuple[Ints, Floats]:
        """The two or four stations about each point, numbered as surface nodes, and their weights."""
        cell, share = np.divmod(self.in_nodes(points_m) / self.nodes_per_station, 1)
        corners = np.array([[0, 0], [1, 0]] if self.grid.is_line else [[0, 0], [1, 0], [0, 1], [1, 1]])
        node = (cell.astype(int)[..., None, :] + corners) * self.nodes_per_station
        weights = np.where(corners, share[..., None, :], 1 - share[..., None, :]).prod(axis=-1)
        return node[..., 0] * self.grid.shape[1] + node[..., 1], weights.astype(np.float32)

    def first_nodes(self, stations: Ints) -> Ints:
        """Where the table of each station begins along x and y."""
        node = np.stack(np.divmod(stations, self.grid.shape[1]), axis=-1)
        return np.clip(node - np.array(self.window) // 2, 0, np.subtract(self.grid.shape[:2], self.window))

    def table(self, station: int) -> Floats:
        """x × y × the mean slowness at each depth, followed, if there is loss, by the mean 1/Q at each."""
        grid, first = self.grid, self.first_nodes(np.array(station))
        inside = tuple(slice(start, start + count) for start, count in zip(first, self.window, strict=True))
        origin_m = (grid.axis_m(0)[first[0]], grid.axis_m(1)[first[1]], 0.0)
        part = Grid(origin_m, grid.step_m, (*self.window, grid.shape[2]))
        i, j = divmod(station, grid.shape[1])
        source_m = (grid.axis_m(0)[i], grid.axis_m(1)[j], 0.0)
        inv_q = None if self.inv_q is None else self.inv_q[inside]
        time_s, t_star_s = travel_tables(part, self.slowness_s_m[inside], source_m, inv_q)
        along_m = np.ix_(*(part.axis_m(axis) - source_m[axis] for axis in range(3)))
        own = (i - first[0], j - first[1], 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            means = [time_s / np.sqrt(sum(each**2 for each in along_m))]
            means[0][own] = self.slowness_s_m[i, j, 0]
            if inv_q is not None:
                means.append(t_star_s / time_s)
                means[1][own] = inv_q[own]
        return np.concatenate(means, axis=2, dtype=np.float32)


def build_earth(
    survey: ImageGeometry,
    velocity: VelocityModel,
    q_model: QModel | None,
    depth: SampleAxis,
    step_m: float | None,
    aperture_m: float,
) -> Earth:
    """Nodes about `step_m` apart under every source, receiver and CMP, on samples of `depth`."""
    points_m = np.vstack([survey.ends_m.min(axis=(0, 1)), survey.ends_m.max(axis=(0, 1)), survey.columns_m])
    half_offset_m = np.abs(np.diff(survey.ends_m, axis=1)).max(axis=(0, 1)) / 2
    # In 3-D, nodes and stations cost far more, so the nodes are twice as wide as they are high.
    nodes_per_station, flatness = (4, 1) if survey.frame.is_line else (2, 2)
    area_m2 = np.minimum(np.ptp(points_m, axis=0), 2 * (aperture_m + half_offset_m)).prod()
    affordable_m = (area_m2 * depth.count * depth.step * flatness / _USUAL_TABLE_NODES) ** (1 / 3)
    automatic_m = max(5 * flatness * depth.step, float(affordable_m))
    step_m = step_m or automatic_m
    if not depth.step / 2 <= step_m <= max(depth.step * depth.count, automatic_m):
        raise InputError(
            f"Tables {step_m:g} m apart do not suit an image {depth.step * depth.count:,.0f} m deep in steps "
            f"of {depth.step:g} m. Give a table step",
            Flag("--table-step"),
            " from half the depth step to the image's depth.",
        )
    station_m = nodes_per_station * step_m
    first_m = points_m.min(axis=0) - np.array([1, not survey.frame.is_line]) * 1e-3 * step_m
    counts = nodes_per_station * ((points_m.max(axis=0) - first_m) / station_m + 1.001).astype(int) + 1
    stride = max(1, round(step_m / flatness / depth.step))
    shape = (int(counts[0]), 1 if survey.frame.is_line else int(counts[1]), -(-depth.count // stride) + 1)
    if np.prod(shape, dtype=float) > _MOST_NODES:
        raise InputError(
            f"Sources and receivers span {np.ptp(points_m, axis=0).max() / 1000.0:,.0f} km, too far "
            f"for tables {step_m:g} m apart. Check the coordinates and offsets, or raise the table "
            "step",
            Flag("--table-step"),
            ".",
        )
    grid = Grid((float(first_m[0]), float(first_m[1]), 0.0), (step_m, step_m, stride * depth.step), shape)
    reach = np.ceil((aperture_m + half_offset_m + station_m) / step_m).astype(int) + 2
    window = np.minimum(2 * reach + 1, shape[:2])
    if (table_bytes := 8.0 * window.prod() * shape[2]) > _MOST_TABLE_BYTES:
        raise InputError(
            f"Each table would take {table_bytes / 1e6:,.0f} MB of memory. Raise the table step",
            Flag("--table-step"),
            " or narrow the aperture",
            Flag("--aperture"),
            ".",
        )
    slowness_s_m, inv_q = _sample_models(survey, grid, velocity, q_model)
    return Earth(grid, slowness_s_m, inv_q, (int(window[0]), int(window[1])), nodes_per_station)


def _sample_models(
    survey: ImageGeometry, grid: Grid, velocity: VelocityModel, q_model: QModel | None
) -> tuple[Floats, Floats | None]:
    """Each node takes the mean over its cell's height, so that layer boundaries need not lie on nodes."""
    nodes = _surface_nodes(survey, grid)
    thickness_m = grid.step_m[2] / _SAMPLES_PER_NODE
    depths_m = thickness_m * (np.arange(grid.shape[2] * _SAMPLES_PER_NODE) - _SAMPLES_PER_NODE // 2)
    slowness_s_m, inv_q = np.zeros((2, len(nodes), grid.shape[2]), np.float32)
    for first in range(0, len(nodes), _COLUMNS_AT_ONCE):
        rows = slice(first, first + _COLUMNS_AT_ONCE)
        some = nodes.take(rows)
        assert some.x_m is not None and some.y_m is not None
        fine_s_m = 1 / velocity.interval_m_s(survey.places, some.x_m, some.y_m, np.abs(depths_m))
        slowness_s_m[rows] = _cell_means(fine_s_m)
        if q_model is not None:
            times_s = 2 * thickness_m * np.cumsum(fine_s_m * (depths_m > 0), axis=1)
            fine_inv_q = q_model.at(some).inv_q_at_depths(np.abs(depths_m), times_s)
            inv_q[rows] = _cell_means(fine_inv_q * fine_s_m) / slowness_s_m[rows]
    return slowness_s_m.reshape(grid.shape), None if q_model is None else inv_q.reshape(grid.shape)


def _cell_means(fine: Floats) -> Floats:
    return fine.reshape(len(fine), -1, _SAMPLES_PER_NODE).mean(axis=2)


def _surface_nodes(survey: ImageGeometry, grid: Grid) -> Geometry:
    """On the map, with the numbers of the nearest CMP. Placed from that CMP, they follow a crooked line."""
    nodes_m = np.stack(np.meshgrid(grid.axis_m(0), grid.axis_m(1), indexing="ij"), axis=-1).reshape(-1, 2)
    nearest = scipy.spatial.KDTree(survey.columns_m).query(nodes_m)[1]
    places = survey.places.take(nearest)
    shift_m = (nodes_m - survey.columns_m[nearest]) @ (1, 1j) * np.exp(1j * survey.frame.azimuth_rad)
    north_m = 0.0 if places.y_m is None else places.y_m
    return dataclasses.replace(places, x_m=places.x_m + shift_m.real, y_m=north_m + shift_m.imag)
