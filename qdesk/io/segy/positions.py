"""Coordinates and offsets, from whichever header fields make sense together."""

from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes
from qdesk.io.segy import fields
from qdesk.io.segy.columns import FARTHEST_COORDINATE
from qdesk.io.segy.headers import Headers, varies

_LONGEST_OFFSET_M = 100_000
_ANGLE_UNITS = {2: 3600 * 360, 3: 360, 4: 3_600_000}


def find_positions(headers: Headers, prestack: bool, notes: Notes) -> dict[str, Any]:
    """Offsets and coordinates, under their names in `Geometry`."""
    points = {
        prefix: headers.point_m(prefix)
        for prefix in ("", "source_", "receiver_")
        if headers.holds(prefix + "x", prefix + "y")
    }
    offset_m = _header_offsets_m(headers)
    if prestack and offset_m is not None and not offset_m.any() and not headers.is_declared("offset"):
        offset_m = None
    if prestack and offset_m is not None:
        offset_m = _with_stray_scalar(headers, offset_m, _separation_m(points, None), notes)
    measured_m = _separation_m(points, offset_m) if prestack else None
    agree = measured_m is not None and offset_m is not None and _agree(measured_m, offset_m, 0.05)
    if points and not agree and _are_angles(headers, points):
        notes.warn(
            "byte",
            Message(
                "The coordinates are latitudes and longitudes, not lengths, and are left out. If lengths are "
                "in other bytes, give ",
                Override("--byte"),
                " x=BYTE ",
                Override("--byte"),
                " y=BYTE.",
            ),
        )
        points, measured_m = {}, None
    if measured_m is not None:
        origin = (np.zeros(len(headers)), np.zeros(len(headers)))
        source, receiver = points.setdefault("source_", origin), points.setdefault("receiver_", origin)
        if offset_m is None:
            offset_m = measured_m
            notes.guess("byte", "Offsets are measured between the source and receiver coordinates.")
        elif not headers.is_declared("offset") and _agree(measured_m, offset_m, 0):
            offset_m = np.copysign(measured_m, offset_m) if _is_finer(headers) else offset_m
        elif not agree and not headers.is_declared("offset") and measured_m.any():
            notes.warn(
                "byte",
                Message(
                    "The offsets in byte 37 differ from the distances between the source and receiver "
                    "coordinates. To use the coordinates instead, give ",
                    Override("--byte"),
                    " offset=0.",
                ),
            )
        midpoint = ((source[0] + receiver[0]) / 2, (source[1] + receiver[1]) / 2)
        if not headers.is_declared("x") and not _lie_near(points.get(""), midpoint, measured_m.max() + 1000):
            points[""] = midpoint
    elif not headers.stamp.layout:
        # A stack has one position a trace, in whichever pair of fields its writer preferred.
        usable = [point for point in points.values() if varies(*point) or len(headers) == 1]
        fallback = [points[""]] if "" in points and (prestack or headers.is_declared("x")) else []
        points = dict(zip([""], usable + fallback, strict=False))
    if (
        farthest_m := max((np.abs(point).max() for point in points.values()), default=0)
    ) > FARTHEST_COORDINATE:
        notes.warn(
            "byte",
            Message(
                f"Coordinates reach {farthest_m:.3g} m, which no map does. Check ",
                Override("--byte"),
                " x=BYTE, y=BYTE and coordinate_scalar=BYTE.",
            ),
        )
    found = {f"{prefix}{axis}_m": point[n] for prefix, point in points.items() for n, axis in enumerate("xy")}
    return found | {"offset_m": offset_m if prestack or headers.is_declared("offset") else None}


def _header_offsets_m(headers: Headers) -> Floats | None:
    if not headers.holds("offset"):
        return None
    offset_m = headers.raw("offset") * float(headers.metres_per_unit)
    if "offset" in headers.stamp.holds and "offset" not in headers.chosen:
        exact_m = headers.columns[fields.OFFSET_MM] / 1000 * headers.metres_per_unit
        return exact_m if np.abs(exact_m - offset_m).max() <= 0.51 else offset_m
    return offset_m


def _with_stray_scalar(headers: Headers, offset_m: Floats, measured_m: Floats | None, notes: Notes) -> Floats:
    """The standard does not scale offsets, but some writers give them the depths' or coordinates' scalar."""
    if headers.stamp.layout or (measured_m is not None and _agree(measured_m, offset_m, 0)):
        return offset_m
    for name in ("depth_scalar", "coordinate_scalar"):
        scaled_m = fields.scaled(offset_m, headers.raw(name))
        if measured_m is None:
            fits = np.abs(offset_m).max() > _LONGEST_OFFSET_M >= np.abs(scaled_m).max()
        else:
            fits = _agree(measured_m, scaled_m, 0) and np.abs(scaled_m - offset_m).max() > 2
        if fits:
            notes.guess(
                "byte", f"The offsets make sense only with the {name.replace('_', ' ')}, which is applied."
            )
            return scaled_m
    return offset_m


def _lie_near(points: tuple[Floats, Floats] | None, others: tuple[Floats, Floats], reach_m: float) -> bool:
    if points is None or not varies(*points):
        return False
    return bool(np.median(np.hypot(points[0] - others[0], points[1] - others[1])) <= reach_m)


def _separation_m(points: dict[str, tuple[Floats, Floats]], offset_m: Floats | None) -> Floats | None:
    """From source to receiver. One of them may stand at the origin, where its fields look empty."""
    ends = [points[prefix] for prefix in ("source_", "receiver_") if prefix in points]
    if len(ends) == 2:
        return np.hypot(ends[0][0] - ends[1][0], ends[0][1] - ends[1][1])
    if not ends:
        return None
    distance_m = np.hypot(*ends[0])
    if offset_m is not None:
        return distance_m if _agree(distance_m, offset_m, 0.05) else None
    return distance_m if distance_m.max() < 20_000 and not varies(*points.get("source_", ())) else None


def _agree(distance_m: Floats, offset_m: Floats, share: float) -> bool:
    misfit_m = np.abs(distance_m - np.abs(offset_m)) - share * np.abs(offset_m)
    return bool((np.median(misfit_m) if share else misfit_m.max()) <= (2 if share else 1))


def _is_finer(headers: Headers) -> bool:
    """Whether coordinates have decimals, which the whole numbers of the offset field lack."""
    return bool((headers.raw("coordinate_scalar") < -1).all())


def _are_angles(headers: Headers, points: dict[str, tuple[Floats, Floats]]) -> bool:
    """By byte 89 or, since that is often unset, because they are degrees and a step is under a centimetre."""
    limit = _ANGLE_UNITS.get(int(headers.columns[fields.COORDINATE_UNIT][0]), -1) * headers.metres_per_unit
    if all(np.abs(values).max() <= limit for point in points.values() for values in point):
        return True
    if any(headers.is_declared(prefix + "x") for prefix in points):
        return False
    x, y = (
        np.concatenate([point[n][:2000] for point in points.values()]) / headers.metres_per_unit
        for n in (0, 1)
    )
    steps = np.hypot(np.diff(x), np.diff(y))
    is_on_globe = np.abs(x).max() <= 360 and np.abs(y).max() <= 90 and np.abs(y).min() > 0
    return bool(is_on_globe and steps.any() and np.median(steps[steps > 0]) < 0.01)
