"""The reflection point of each event, and the time that each pick's ray spends in each cell."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.rays.reflections import Medium
from qdesk.core.stored import stored
from qdesk.core.tomography.operator import RayTimes
from qdesk.core.tomography.picks import Picks

RAYS_A_BLOCK = (4_000, 20_000)
"""The fewest and the most; between them, there are sixteen blocks."""
AIMING_ROUNDS = 3
STEEPEST_SLOPE = 1.5


@stored("reflector-facets")
@dataclass(frozen=True, eq=False)
class Facets:
    """For each event, a point of its reflector (x, y, depth), and dz/dx and dz/dy there."""

    point_m: Floats
    slopes: Floats


def place_facets(
    medium: Medium, surface_m: Floats, time_s: Floats, slope_s_m: Floats, migrated: bool
) -> Facets:
    """An event on a stack lies along its normal ray; a migrated one lies straight below its gather."""
    surface_m = np.c_[surface_m, np.zeros(len(surface_m))]
    if not migrated:
        return Facets(*medium.normal_rays(surface_m, time_s, slope_s_m))

    def depth_m(shift_m: Floats) -> Floats:
        starts_m = surface_m + np.r_[shift_m, 0]
        return _vertical_depth_m(medium, starts_m, np.maximum(time_s + slope_s_m @ shift_m, 0))

    reach_m = medium.grid.step_m[0]
    slopes = [(depth_m(step) - depth_m(-step)) / (2 * reach_m) for step in reach_m * np.eye(2)]
    point_m = np.c_[surface_m[:, :2], depth_m(np.zeros(2))]
    return Facets(point_m, np.clip(np.column_stack(slopes), -STEEPEST_SLOPE, STEEPEST_SLOPE))


def _vertical_depth_m(medium: Medium, surface_m: Floats, time_s: Floats, steps: int = 60) -> Floats:
    points_m = surface_m.copy()
    for _ in range(steps):
        halfway_m = points_m.copy()
        halfway_m[:, 2] += time_s / (4 * steps) / medium.slowness_at(points_m)
        points_m[:, 2] += time_s / (2 * steps) / medium.slowness_at(halfway_m)
    return points_m[:, 2]


def ray_paths(medium: Medium, facets: Facets, picks: Picks, migrated: bool) -> Floats:
    """The path of each pick's ray. On migrated gathers it is aimed at the gather's place."""
    midpoint_m, half_m = (
        np.c_[each, np.zeros(len(picks))] for each in (picks.midpoint_m, picks.half_offset_m)
    )
    point_m, slopes = facets.point_m[picks.event], facets.slopes[picks.event]
    if migrated:
        midpoint_m[:, :2] += slopes * point_m[:, 2:]
    for _ in range(AIMING_ROUNDS if migrated else 1):
        paths_m = medium.reflected_rays(midpoint_m - half_m, midpoint_m + half_m, point_m, slopes)[0]
        midpoint_m[:, :2] += picks.midpoint_m - paths_m[:, paths_m.shape[1] // 2, :2]
    return paths_m


def trace_rays(
    medium: Medium,
    cells: Grid,
    facets: Facets,
    picks: Picks,
    migrated: bool,
    each: Callable[..., Iterator[Any]] = map,
    progress: Progress = SILENT,
) -> RayTimes:
    size = int(np.clip(len(picks) // 16, *RAYS_A_BLOCK))

    def block(first: int) -> Any:
        progress.report(first / len(picks))
        some = picks.take(np.arange(first, min(first + size, len(picks))))
        # Two rays stand for a class of offsets. One would make a shadow's edge too sharp, and the
        # inversion would thicken the pocket to blur it.
        spread = (some.half_offset_spread_m / np.maximum(some.offset_m / 2, 1))[:, None]
        ends = (
            dataclasses.replace(some, half_offset_m=some.half_offset_m * (1 + s)) for s in (-spread, spread)
        )
        near, far = (medium.cell_times(ray_paths(medium, facets, end, migrated), cells) for end in ends)
        return (near + far) / 2

    return RayTimes(cells, list(each(block, range(0, len(picks), size))), each)
