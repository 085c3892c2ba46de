"""Makes a well's path of whichever angles, depths and positions its survey gives."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes


def complete_deviation(table: dict[str, Floats], notes: Notes) -> None:
    """Give it measured and vertical depths, and `east_m` and `north_m` from the well head."""
    if "tvdss_m" in table and np.nansum(np.diff(table["tvdss_m"]) * np.diff(_order_of(table))) < 0:
        table["tvdss_m"] = 0.0 - table["tvdss_m"]  # It was an elevation.
    _tell_map_from_offsets(table, notes)
    if "x_m" in table and "y_m" in table and not ("east_m" in table and "north_m" in table):
        table["east_m"], table["north_m"] = (table[name] - _at_top(table, name) for name in ("x_m", "y_m"))
    has_positions = "east_m" in table or "north_m" in table
    if "tvd_m" not in table and "tvdss_m" in table and "inclination_deg" not in table:
        # The hole is vertical down to its first station, which ties sea level to the datum.
        start_m = _at_top(table, "depth_m") if "depth_m" in table else max(_at_top(table, "tvdss_m"), 0)
        table["tvd_m"] = table["tvdss_m"] - _at_top(table, "tvdss_m") + start_m
        notes.guess("", "Vertical depths are moved from sea level to the datum of the measured depths.")
    if "inclination_deg" in table:
        path_m = _path_of_angles_m(table)
        if "tvd_m" not in table:
            notes.guess("", "Vertical depths are computed from the angles, by minimum curvature.")
        if "azimuth_deg" not in table and not has_positions and np.nanmax(path_m["north_m"], initial=0) > 1:
            notes.warn(
                "column",
                Message(
                    "No column gives azimuths, so the well is taken to go north. Name one with ",
                    Override("--column"),
                    " azimuth_deg=NUMBER.",
                ),
            )
        _compare(table, path_m, notes)
        table |= {name: values for name, values in path_m.items() if name not in table}
    for name in ("east_m", "north_m"):
        table.setdefault(name, np.zeros(len(table["tvd_m"])))
    if "depth_m" not in table:
        points_m = np.nan_to_num(np.c_[table["east_m"], table["north_m"], table["tvd_m"]])
        table["depth_m"] = np.cumsum(np.linalg.norm(np.diff(points_m, axis=0, prepend=0), axis=1))
        notes.guess("", "Measured depths are computed along the path.")
    if (table["tvd_m"] > 1.01 * table["depth_m"] + 1).any():
        notes.warn(
            "column",
            Message(
                "Vertical depths exceed measured depths, so their unit or datum differs. Check ",
                Override("--column"),
                " and ",
                Override("--depth-unit"),
                ".",
            ),
        )


def _order_of(table: dict[str, Floats]) -> Floats:
    return table.get("depth_m", np.arange(len(next(iter(table.values())))))


def _at_top(table: dict[str, Floats], name: str) -> float:
    known = np.flatnonzero(np.isfinite(table[name] + _order_of(table)))
    return float(table[name][known[np.argmin(_order_of(table)[known])]]) if len(known) else 0.0


def _tell_map_from_offsets(table: dict[str, Floats], notes: Notes) -> None:
    """No station lies farther from the well head than its measured depth."""
    offsets = {"east_m": "x_m", "north_m": "y_m"}
    given = [name for name in offsets if name in table]
    reach_m = _at_top(table, next(name for name in ("depth_m", "tvd_m", "tvdss_m") if name in table))
    if np.linalg.norm([_at_top(table, name) for name in given]) > abs(reach_m) + 1:
        notes.guess(
            "column", "East and north are map coordinates, so offsets are measured from the first station."
        )
        for name in given:
            table.setdefault(offsets[name], table[name])
            table[name] = table[name] - _at_top(table, name)


def _compare(table: dict[str, Floats], path_m: dict[str, Floats], notes: Notes) -> None:
    """Sideways, only distances are compared, since true and grid north differ."""
    misfits_m = [table["tvd_m"] - path_m["tvd_m"]] if "tvd_m" in table else []
    if {"east_m", "north_m", "azimuth_deg"} <= set(table):
        misfits_m.append(
            np.hypot(table["east_m"], table["north_m"]) - np.hypot(path_m["east_m"], path_m["north_m"])
        )
    worst_m = max(
        (np.nanmax(np.ptp(each[np.isfinite(each)]) if np.isfinite(each).any() else 0) for each in misfits_m),
        default=0,
    )
    if worst_m > 0.03 * np.nanmax(table["depth_m"], initial=0) + 5:
        notes.warn(
            "column",
            Message(
                f"The positions differ by {worst_m:,.0f} m from the path that the angles give, and are used. "
                "Check their unit, and ",
                Override("--column"),
                ".",
            ),
        )


def _path_of_angles_m(table: dict[str, Floats]) -> dict[str, Floats]:
    known = np.isfinite(table["depth_m"] + table["inclination_deg"])
    azimuth_deg = np.nan_to_num(table.get("azimuth_deg", np.zeros(len(known))))
    path_m = np.full((len(known), 3), np.nan)
    order = np.flatnonzero(known)[np.argsort(table["depth_m"][known], kind="stable")]
    path_m[order] = _minimum_curvature_m(
        table["depth_m"][order], table["inclination_deg"][order], azimuth_deg[order]
    )
    return dict(zip(("east_m", "north_m", "tvd_m"), path_m.T, strict=True))


def _minimum_curvature_m(depth_m: Floats, inclination_deg: Floats, azimuth_deg: Floats) -> Floats:
    """East, north and down at each station, for circular arcs from a vertical start at depth zero.

    A step is ΔMD · (t₁ + t₂) · tan(β/2) / β, with t the unit tangents and β the angle between them.
    """
    tilt, turn = np.radians(np.append(0, inclination_deg)), np.radians(np.append(0, azimuth_deg))
    tangents = np.c_[np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)]
    dogleg = np.arccos(np.clip((tangents[:-1] * tangents[1:]).sum(axis=1), -1, 1)).clip(1e-9, 3)
    lengths_m = np.diff(depth_m, prepend=0) * np.tan(dogleg / 2) / dogleg
    return np.cumsum(lengths_m[:, None] * (tangents[:-1] + tangents[1:]), axis=0)
