"""The cells of the model: their size, their places, their times, and which of them are water."""

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.rays.grid import Grid
from qdesk.core.rays.reflections import Medium
from qdesk.core.tomography.survey import RayGeometry

WIDTH_WAVELENGTHS = {True: 0.6, False: 1.0}
"""On a line, and in 3-D."""
HEIGHT_WAVELENGTHS = 0.35
USUAL_MOST_CELLS = {True: 1_000_000, False: 150_000}
"""A line is inverted a stretch at a time."""
MOST_CELLS = 3_000_000
WATER_M_S = (1440.0, 1545.0)
STEEPEST_WATER_GRADIENT = 0.12
"""Per second. Mud gains velocity with depth faster than this."""


def cell_size_m(
    extent_m: Floats, spacing_m: Floats, wavelength_m: float, width_m: float | None, height_m: float | None
) -> Floats:
    """Sides in x, y and depth. Widths are whole numbers of CMPs; a large survey gets larger cells."""
    is_line = bool(extent_m[1] == 0)

    def sides(growth: float) -> Floats:
        wanted_m = width_m or growth * WIDTH_WAVELENGTHS[is_line] * wavelength_m
        rough_m = growth**0.5 * HEIGHT_WAVELENGTHS * wavelength_m
        unit_m = 10 ** np.floor(np.log10(rough_m)) / 2
        return np.r_[
            spacing_m * np.maximum(np.rint(wanted_m / spacing_m), 1),
            height_m or unit_m * round(rough_m / unit_m),
        ]

    growth = 1.0
    while (extent_m // sides(growth) + 1).prod() > USUAL_MOST_CELLS[is_line] and not width_m and growth < 1e3:
        growth *= 1.1
    if (count := (extent_m // sides(growth) + 1).prod()) > MOST_CELLS:
        raise InputError(
            f"Cells of that size would number {count:,.0f}, and {MOST_CELLS:,} is the most. Choose "
            "larger cells",
            Flag("--cell-width, --cell-height"),
            ".",
        )
    return sides(growth)


def _column_slowness(medium: Medium, cells: Grid) -> tuple[Floats, Floats]:
    """The medium's depths, and its slowness at those under each column of cells."""
    depths_m = medium.grid.axis_m(2)
    points = np.meshgrid(cells.axis_m(0), cells.axis_m(1), depths_m, indexing="ij")
    return depths_m, medium.slowness_at(np.stack(points, axis=-1).reshape(-1, 3)).reshape(points[0].shape)


def vertical_times_s(medium: Medium, cells: Grid) -> Floats:
    """The two-way time straight down to each cell's centre."""
    depths_m, slowness = _column_slowness(medium, cells)
    times_s = (2 * np.cumsum(slowness, axis=2) - slowness - slowness[..., :1]) * medium.grid.step_m[2]
    return np.apply_along_axis(lambda column: np.interp(cells.axis_m(2), depths_m, column), 2, times_s)


def _water_depth_m(medium: Medium, cells: Grid) -> Floats:
    """Under each column, the depth to which the velocity is that of water and barely changes."""
    depths_m, slowness = _column_slowness(medium, cells)
    velocity_m_s = 1 / slowness
    gradient = np.abs(np.diff(velocity_m_s, axis=2)) / medium.grid.step_m[2]
    water = (velocity_m_s > WATER_M_S[0]) & (velocity_m_s < WATER_M_S[1])
    water = np.logical_and.accumulate(water[..., 1:] & (gradient < STEEPEST_WATER_GRADIENT), axis=2)
    count = water.sum(axis=2)
    return np.where(count > 0, depths_m[count] + medium.grid.step_m[2] / 2, 0.0)


def water_cells(
    survey: RayGeometry,
    medium: Medium,
    cells: Grid,
    time_s: Floats,
    seabed: Horizon | None,
    depth_m: Floats | None,
) -> Bools:
    """Above the seabed, or the depth under each CMP; given neither, where the velocity model shows water."""
    if seabed is not None:
        seabed_s = seabed.times_on(survey.places)
        if not (picked := np.isfinite(seabed_s)).any():
            raise InputError(
                "The seabed", Flag("--seabed"), " has no points on these gathers. Pick it on their stack."
            )
        nearest = scipy.spatial.KDTree(survey.local_m[picked]).query(_centres_m(cells))[1]
        return time_s < seabed_s[picked][nearest].reshape(*cells.shape[:2], 1)
    if depth_m is not None:
        nearest = scipy.spatial.KDTree(survey.local_m).query(_centres_m(cells))[1]
        return cells.axis_m(2) < depth_m[nearest].reshape(*cells.shape[:2], 1)
    water = cells.axis_m(2) < _water_depth_m(medium, cells)[..., None]
    # A model that is water all the way down is a constant velocity, not a sea.
    return water & ~water[..., -1].all()


def column_places(survey: RayGeometry, cells: Grid) -> Geometry:
    """The map position of each column of cells, and the numbers of the CMP there."""
    centres_m, cmps = _centres_m(cells), survey.places
    x_m, y_m = survey.frame.to_map(*centres_m.T)
    if cells.is_line:
        order = np.argsort(survey.local_m[:, 0])

        def along(values: Floats) -> Floats:
            return np.interp(centres_m[:, 0], survey.local_m[order, 0], values[order])

        # The columns of a crooked line stand on the line itself.
        straight_x_m, straight_y_m = survey.frame.to_map(*survey.local_m.T)
        x_m += along(cmps.x_m - straight_x_m)
        y_m += 0 if cmps.y_m is None else along(cmps.y_m - straight_y_m)
        return Geometry(Layout.LINE, _rounded(along(cmps.cdp)), x_m=x_m, y_m=y_m)
    crossline, inline = np.indices(cells.shape[:2]).reshape(2, -1) + 1
    if cmps.layout is Layout.CUBE:
        fit = np.linalg.lstsq(np.c_[survey.local_m, np.ones(len(cmps))], np.c_[cmps.inline, cmps.crossline])[
            0
        ]
        inline, crossline = _rounded(np.c_[centres_m, np.ones(len(centres_m))] @ fit).T
    return Geometry(Layout.CUBE, np.arange(1, len(centres_m) + 1), inline, crossline, x_m, y_m)


def _rounded(numbers: Floats) -> Ints:
    """Halves all go down, so that columns between two CMPs are numbered in even steps."""
    return np.floor(numbers + 0.45).astype(int)


def _centres_m(cells: Grid) -> Floats:
    return np.stack(np.meshgrid(cells.axis_m(0), cells.axis_m(1), indexing="ij"), axis=-1).reshape(-1, 2)
