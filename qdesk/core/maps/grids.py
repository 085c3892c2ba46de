"""Maps as the regular grids in X and Y that other programs exchange."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.locator import Locator
from qdesk.core.errors import InputError
from qdesk.core.maps.bins import BinGrid, has_bins
from qdesk.core.maps.map import Map

MOST_NODES = 50_000_000
# Bins count as square to each other, or to north, if that moves no node by more than this share of a bin.
_SLACK = 0.05


@dataclass(frozen=True, eq=False)
class Grid:
    """Node (i, j) lies i steps along the turned X axis from the origin, and j along the turned Y axis."""

    values: Floats
    origin_m: tuple[float, float]
    step_m: tuple[float, float]
    rotation_deg: float = 0.0
    """Anticlockwise, about the origin."""

    def nodes(self) -> tuple[Floats, Floats]:
        along, across = (
            step * each for step, each in zip(self.step_m, np.indices(self.values.shape), strict=True)
        )
        place = complex(*self.origin_m) + (along + 1j * across) * np.exp(1j * np.radians(self.rotation_deg))
        return place.real, place.imag


def grid_of(values: Map, may_turn: bool) -> Grid:
    """A cube's own bins where the format can hold them; otherwise interpolated onto a grid along X and Y."""
    bins = BinGrid(values) if has_bins(values) else None
    if bins is None or bins.placement is None:
        return _from_points(values)
    cells, sides = bins.gridded(values.values), (bins.placement[:, :2] * bins.steps).T @ [1, 1j]
    origin = complex(*bins.to_map(bins.crosslines[0], bins.inlines[0]))
    if abs(sides[0].real / sides[0]) < abs(sides[1].real / sides[1]):
        cells, sides = cells.T, sides[::-1]
    for axis, direction in enumerate((1, 1j)):
        if (sides[axis] / direction).real < 0:
            origin += (cells.shape[axis] - 1) * sides[axis]
            cells, sides[axis] = np.flip(cells, axis), -sides[axis]
    steps_m = np.abs(sides)
    for angle in (0.0, float(np.angle(sides[0])))[: 1 + may_turn]:
        astray_m = np.abs(sides - steps_m * np.exp(1j * angle) * [1, 1j]) * cells.shape
        if astray_m.max() < _SLACK * steps_m.min():
            return Grid(cells, (origin.real, origin.imag), (steps_m[0], steps_m[1]), np.degrees(angle))
    return _resampled(bins, bins.gridded(values.values), float(f"{steps_m.min():.3g}"))


def _resampled(bins: BinGrid, cells: Floats, step_m: float) -> Grid:
    """Bilinear. A node is a hole unless the bins all round it have values."""
    grid = _empty_grid(bins.extent(), (step_m, step_m))
    at = bins.cell_of(*bins.from_map(*grid.nodes()))
    known = np.isfinite(cells)
    sums, weights = (
        scipy.ndimage.map_coordinates(each, at, float, order=1)
        for each in (np.where(known, cells, 0), 1.0 * known)
    )
    grid.values[:] = sums / np.where(weights > 0.999, weights, np.nan)
    return grid


def _from_points(values: Map) -> Grid:
    known = np.isfinite(values.values)
    assert values.x_m is not None and values.y_m is not None
    points = np.c_[values.x_m, values.y_m][known]
    locator = Locator(points) if len(points) > 3 else None
    if locator is None or not locator.spacing or locator.is_line or not _spans_an_area(locator):
        raise InputError("Its points lie along a line, and a grid needs an area. Write it as .xyz or .csv.")
    extent = tuple((float(each.min()), float(each.max())) for each in points.T)
    steps_m = [np.diff(np.unique(each.round(2))).min(initial=np.inf) for each in points.T]
    cells = (points - points.min(axis=0)) / steps_m
    if min(steps_m) > 0.9 * locator.spacing and np.abs(cells - cells.round()).max() < _SLACK:
        columns, rows = cells.round().astype(int).T
        grid = _empty_grid(extent, (np.ptp(points[:, 0]) / columns.max(), np.ptp(points[:, 1]) / rows.max()))
        grid.values[columns, rows] = values.values[known]
        return grid
    grid = _empty_grid(extent, (float(f"{locator.spacing:.3g}"),) * 2)
    nodes = np.stack(grid.nodes(), axis=-1)
    near = locator.nearest(nodes, 1.5 * locator.spacing) >= 0
    grid.values[near] = scipy.interpolate.griddata(
        locator.points, values.values[known], nodes[near] - locator.centre
    )
    return grid


def _spans_an_area(locator: Locator) -> bool:
    """On a line, however bent, the ninth nearest point is five spacings away."""
    some = locator.points[:: len(locator.points) // 500 + 1]
    apart = scipy.spatial.KDTree(locator.points, balanced_tree=False).query(
        some, k=min(10, len(locator.points))
    )[0]
    return bool(np.median(apart[:, -1]) < 4.5 * locator.spacing)


def _empty_grid(extent: tuple[tuple[float, float], ...], step_m: tuple[float, ...]) -> Grid:
    counts = [round((high - low) / step) + 1 for (low, high), step in zip(extent, step_m, strict=True)]
    if counts[0] * counts[1] > MOST_NODES:
        raise InputError(
            f"Its grid would have {counts[0]:,} by {counts[1]:,} nodes. "
            "Check its coordinates, or write it as .xyz."
        )
    return Grid(np.full(counts, np.nan), (extent[0][0], extent[1][0]), (step_m[0], step_m[1]))
