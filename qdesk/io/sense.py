"""Tests values, once they are in their units, against what rocks and wells allow."""

from collections.abc import Mapping

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.well import Well
from qdesk.core.messages import Message, Override
from qdesk.io.notes import Notes

_DEPTHS = (-2000, 15_000, "m", "--depth-unit")
_TIMES = (-2000, 30_000, "ms", "--time-unit")
# For each column: the range of its values, their unit, and the override that is likeliest to mend them.
_RANGES = {
    **dict.fromkeys(("depth_m", "tvd_m", "top_m", "base_m"), _DEPTHS),
    **dict.fromkeys(("time_ms", "top_ms", "base_ms", "first_break_ms"), _TIMES),
    **dict.fromkeys(("velocity_m_s", "vp_m_s"), (100, 7500, "m/s", "--depth-unit")),
    "vrms_m_s": (100, 7500, "m/s", "--depth-unit"),
    "vs_m_s": (0, 5500, "m/s", "--depth-unit"),
    "density_kg_m3": (500, 6000, "kg/m3", "--column"),
    "inclination_deg": (0, 150, "degrees", "--column"),
    "azimuth_deg": (-360, 360, "degrees", "--column"),
    **dict.fromkeys(("x_m", "y_m"), (-4e7, 4e7, "m", "--column")),
}


def check_columns(table: Mapping[str, Floats], notes: Notes) -> None:
    """`table` holds numbers under their standard names."""
    for name, (low, high, unit, flag) in _RANGES.items():
        values = table.get(name, np.zeros(0))
        if len(odd := values[(values < low) | (values > high)]):
            worst = odd[np.argmax(np.abs(odd - (low + high) / 2))]
            _warn(f"The values of {name} reach {worst:,.6g} {unit}, which is not physical.", flag, notes)
    if len(q := _known(table, "q")) and "inv_q" not in table and 0 < np.median(q) < 1:
        _warn(
            f"Q is near {np.median(q):.2g}, so the column may hold 1/Q.", "--column", notes, " inv_q=NUMBER"
        )
    if len(vrms := _known(table, "vrms_m_s")) and vrms.min() >= 4500 and vrms.max() <= 7500:
        _warn("Every RMS velocity is above 4,500 m/s, so they may be in ft/s.", "--depth-unit", notes)
    if "vp_m_s" in table and "vs_m_s" in table and (table["vs_m_s"] >= table["vp_m_s"]).any():
        _warn("Shear velocities reach P velocities, which is not physical.", "--column", notes)
    x, y = _known(table, "x_m"), _known(table, "y_m")
    if min(len(x), len(y)) > 3 and np.abs(x).max() <= 180 and 0 < np.abs(y).min() <= np.abs(y).max() <= 90:
        steps = np.abs(np.diff(np.unique(x + y)))
        if len(steps) and np.median(steps) < 0.01:
            _warn("X and Y look like longitudes and latitudes, but are read as metres.", "--column", notes)


def check_travel_times(depth_m: Floats, one_way_ms: Floats, flag: str, notes: Notes) -> None:
    known = np.flatnonzero((depth_m > 0) & (one_way_ms > 0))
    if len(known):
        deepest = known[np.argmax(depth_m[known])]
        speed_m_s = 1000 * depth_m[deepest] / one_way_ms[deepest]
        # Only a shallow hole stays in loose ground.
        if speed_m_s > 7000 or speed_m_s < (1200 if depth_m[deepest] > 300 else 100):
            _warn(
                f"The times make the average velocity {speed_m_s:,.0f} m/s, which no rock has.", flag, notes
            )


def check_well(well: Well, notes: Notes) -> None:
    check_columns({"depth_m": well.depth_m}, notes)
    vp, vs = well.log("vp"), well.log("vs")
    if (
        vp is not None
        and vs is not None
        and len(ratio := (vp / vs)[(vp > 0) & (vs > 0)])
        and np.median(ratio) < 1.15
    ):
        _warn(f"Vp/Vs is near {np.median(ratio):.2f}, which no rock has.", "--curve", notes)


def _known(table: Mapping[str, Floats], name: str) -> Floats:
    values = table.get(name, np.zeros(0))
    return values[np.isfinite(values)]


def _warn(sentence: str, flag: str, notes: Notes, value: str = "") -> None:
    notes.warn(flag[2:].replace("-", "_"), Message(sentence, " Check ", Override(flag), f"{value}."))
