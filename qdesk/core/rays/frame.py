"""The survey's own frame: x along the line, or along one side of a 3-D survey."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.stored import stored

CROOKED_LINE_WIDTH = 0.15
"""Midpoints without inline numbers form a line if they stray by less than this share of its length."""


@stored("survey-frame")
@dataclass(frozen=True)
class SurveyFrame:
    origin_m: tuple[float, float]
    azimuth_rad: float
    """Of the local x axis, anticlockwise from the map's."""
    is_line: bool

    def to_local(self, x_m: Floats, y_m: Floats | None) -> Floats:
        """Map coordinates as rows of local x and y. On a line, y is zero."""
        north_m = 0.0 if y_m is None else y_m - self.origin_m[1]
        turned = (x_m - self.origin_m[0] + 1j * north_m) * np.exp(-1j * self.azimuth_rad)
        return np.stack([turned.real, turned.imag * (not self.is_line)], axis=-1)

    def to_map(self, x_m: Floats, y_m: Floats) -> tuple[Floats, Floats]:
        turned = (x_m + 1j * y_m) * np.exp(1j * self.azimuth_rad)
        return turned.real + self.origin_m[0], turned.imag + self.origin_m[1]


def fit_frame(places: Geometry) -> SurveyFrame:
    """The frame of the CMPs `places`, which need coordinates. They start at local x = 0 and y = 0."""
    assert places.x_m is not None
    points = places.x_m + 1j * (0.0 if places.y_m is None else places.y_m)
    centre = points.mean()
    points = points - centre
    azimuth = float(np.angle((points**2).sum()) / 2)
    along = points * np.exp(-1j * azimuth)
    widest = 1e-3 if places.layout is Layout.CUBE else CROOKED_LINE_WIDTH
    is_line = bool(np.ptp(along.imag) <= widest * np.ptp(along.real))
    if not is_line:
        azimuth = _tightest_azimuth(points)
        along = points * np.exp(-1j * azimuth)
    corner = centre + (along.real.min() + 1j * along.imag.min() * (not is_line)) * np.exp(1j * azimuth)
    return SurveyFrame((float(corner.real), float(corner.imag)), azimuth, is_line)


def has_coordinates(places: Geometry) -> bool:
    return places.x_m is not None and bool(
        np.ptp(places.x_m) or (places.y_m is not None and np.ptp(places.y_m))
    )


def spaced_evenly(places: Geometry, step_m: float) -> Geometry:
    """`places` with coordinates made from their numbers: zero at the first, `step_m` for each number."""
    if places.layout is Layout.CUBE and places.inline is not None and places.crossline is not None:
        along, across = places.crossline, places.inline
    else:
        along, across = places.cdp, np.zeros(len(places))
    return dataclasses.replace(
        places, x_m=(along - along.min()) * step_m, y_m=(across - across.min()) * step_m
    )


def cmp_spacing_m(local_m: Floats) -> Floats:
    """The usual distance between neighbouring CMPs along local x and y."""
    some = local_m[:: max(1, len(local_m) // 500)]
    nearest = scipy.spatial.KDTree(local_m).query(some, k=min(len(local_m), 21))[1]
    steps = np.abs(local_m[nearest] - some[:, None])
    along = steps > 2 * steps[..., ::-1] + 1e-3
    spacing = np.median(np.where(along, steps, np.inf).min(axis=1), axis=0)
    return np.where(np.isfinite(spacing), spacing, spacing.min())


def half_offsets_m(frame: SurveyFrame, geometry: Geometry, midpoints: Midpoints) -> tuple[Floats, bool]:
    """For each trace, the local vector from midpoint to receiver, and whether its direction is known.

    Its length comes from the offset. Without source and receiver positions it points along the inlines, or x.
    """
    direction = np.zeros((len(geometry), 2))
    if not frame.is_line and geometry.source_x_m is not None and geometry.receiver_x_m is not None:
        direction = frame.to_local(geometry.receiver_x_m, geometry.receiver_y_m)
        direction -= frame.to_local(geometry.source_x_m, geometry.source_y_m)
    is_known, places = frame.is_line or bool(direction.any()), midpoints.places
    if not is_known and places.layout is Layout.CUBE and places.x_m is not None:
        numbers = np.c_[places.crossline, places.inline, np.ones(len(places))]
        direction[:] = np.linalg.lstsq(numbers, frame.to_local(places.x_m, places.y_m))[0][0]
    angle = np.arctan2(direction[:, 1], direction[:, 0])
    halves = np.column_stack([np.cos(angle), np.sin(angle)]) * midpoints.offset_m[:, None] / 2
    return halves, is_known


def _tightest_azimuth(points: Floats) -> float:
    """The direction, within 45° of the map's x, of the smallest rectangle around the points."""
    rim = points[scipy.spatial.ConvexHull(np.c_[points.real, points.imag]).vertices]
    azimuths = (np.angle(rim - np.roll(rim, 1)) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    turned = rim * np.exp(-1j * azimuths[:, None])
    return float(azimuths[np.argmin(np.ptp(turned.real, axis=1) * np.ptp(turned.imag, axis=1))])
