"""Velocity models from tables and from volumes."""

from typing import Literal

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.positions import POSITION_KEYS
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.velocity.model import VelocityModel

# The level and velocity columns of each form of table. The last two list layers.
TABLE_FORMS = (
    ("time_ms", "vrms_m_s"),
    ("depth_m", "velocity_m_s"),
    ("top_m", "velocity_m_s"),
    ("thickness_m", "vp_m_s"),
)
_POSITION_NAMES = ("x_m", "y_m", "inline", "crossline", "cdp")
_PLAUSIBLE_M_S = (50.0, 12_000.0)
_MOST_VOLUME_SAMPLES = 20_000_000


def is_velocity_table(table: Table) -> bool:
    return any(table.has(*form) for form in TABLE_FORMS)


def velocity_from_table(table: Table) -> VelocityModel:
    """Rows are points, joined by straight lines; a depth given twice is a step.

    With `top_m` or `thickness_m` in place of `depth_m`, each row is a layer of constant velocity.
    """
    form = next((form for form in TABLE_FORMS if table.has(*form)), None)
    if form is None:
        raise InputError(
            "A velocity table needs the columns time_ms and vrms_m_s, or depth_m and velocity_m_s."
        )
    level, velocity_m_s = (table.numbers(name) for name in form)
    if form[0] == "thickness_m":
        level = np.cumsum(np.r_[0, level[:-1]])
    positions = {name: table.numbers(name) for name in _POSITION_NAMES if table.has(name)}
    positions = {name: values for name, values in positions.items() if np.isfinite(values).any()}
    complete = np.isfinite([level, velocity_m_s, *positions.values()]).all(axis=0)
    _check_values(velocity_m_s[complete])
    positions = {name: values[complete] for name, values in positions.items()}
    level, velocity_m_s = level[complete], velocity_m_s[complete]

    keys = np.column_stack([np.zeros(len(level)), *positions.values()])
    _, first, profile = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    order = np.lexsort((level, profile.ravel()))
    members = np.split(order, np.cumsum(np.bincount(profile.ravel()))[:-1])
    profiles = [_profile_rows(form[0], level[rows], velocity_m_s[rows]) for rows in members]
    padded = np.full((2, len(profiles), max(len(levels) for levels, _ in profiles)), np.nan)
    for number, rows in enumerate(profiles):
        padded[:, number, : len(rows[0])] = rows

    warnings = (
        [] if complete.all() else [f"{(~complete).sum()} velocity rows with an empty cell are left out."]
    )
    if form[0] == "depth_m" and _may_mean_layers(*profiles[0]):
        warnings.append(
            "Velocity is taken to change linearly between the table's depths. If its rows are the tops of "
            "layers, name the column top_m."
        )
    return VelocityModel(
        "time" if form[0] == "time_ms" else "depth",
        padded[0],
        padded[1],
        _telling_apart({name: values[first] for name, values in positions.items()}, len(first)),
        open_ended=form[0] in ("top_m", "thickness_m"),
        warnings=tuple(warnings),
    )


def velocity_from_volume(volume: Seismic) -> VelocityModel:
    """A volume in depth holds interval velocity, and one in time holds RMS velocity."""
    stride = -(-volume.trace_count * volume.axis.count // _MOST_VOLUME_SAMPLES)
    traces = np.arange(0, volume.trace_count, max(stride, 1))
    velocity_m_s = volume.read(traces)
    live = velocity_m_s.any(axis=1)
    velocity_m_s, places = velocity_m_s[live], volume.geometry.take(traces[live])
    _check_values(velocity_m_s)
    domain: Literal["time", "depth"] = volume.axis.domain
    warnings = [f"The velocity volume is large, so one trace in {stride} is used."] if stride > 1 else []
    if domain == "time":
        if (np.abs(np.diff(np.log(velocity_m_s[:, volume.axis.values() > 0.2]))) > 0.04).any():
            raise InputError(
                "The velocity volume is read as RMS velocity in time, but it jumps as only interval velocity "
                "can. If it is in depth, say so when it is read, or give it as a table against depth_m."
            )
        warnings.append("The velocity volume's axis is time, so it is taken as RMS velocity.")
    positions = {name: getattr(places, name) for name in _POSITION_NAMES if getattr(places, name) is not None}
    return VelocityModel(
        domain,
        np.broadcast_to(volume.axis.values(), velocity_m_s.shape),
        velocity_m_s,
        _telling_apart({name: values.astype(float) for name, values in positions.items()}, len(places)),
        warnings=tuple(warnings),
    )


def _check_values(velocity_m_s: Floats) -> None:
    if velocity_m_s.size == 0:
        raise InputError("The velocity model holds no velocities.")
    if velocity_m_s.min() < _PLAUSIBLE_M_S[0] or velocity_m_s.max() > _PLAUSIBLE_M_S[1]:
        raise InputError(
            f"The velocity model's values run from {velocity_m_s.min():g} to {velocity_m_s.max():g}, which "
            "are not all seismic velocities in m/s. Check the file and its units."
        )


def _profile_rows(level_name: str, level: Floats, velocity_m_s: Floats) -> tuple[Floats, Floats]:
    if level_name == "depth_m":
        return level, velocity_m_s
    if level_name != "time_ms":
        return np.repeat(level, 2)[1:], np.repeat(velocity_m_s, 2)[:-1]
    repeated = np.append(False, np.diff(level) == 0)
    if (clash := repeated & np.append(False, np.diff(velocity_m_s) != 0)).any():
        raise InputError(
            f"The velocity table gives two RMS velocities at {level[clash][0]:g} ms. If it varies sideways, "
            "add a column cdp, or inline and crossline, or x_m."
        )
    return level[~repeated] / 1e3, velocity_m_s[~repeated]


def _may_mean_layers(depth_m: Floats, velocity_m_s: Floats) -> bool:
    """Few rows, far apart, that neither spell out a step nor lie on one gradient."""
    steps_m = np.diff(depth_m)
    if len(depth_m) < 3 or steps_m.min() < 50:
        return False
    straight_m_s = np.interp(depth_m, depth_m[[0, -1]], velocity_m_s[[0, -1]])
    return bool(np.abs(velocity_m_s / straight_m_s - 1).max() > 0.005)


def _telling_apart(positions: dict[str, Floats], count: int) -> dict[str, Floats]:
    """The position columns that give every profile a place of its own."""
    if count == 1:
        return {}
    kept = {
        name: positions[name]
        for names in POSITION_KEYS
        if set(names) <= set(positions)
        and len(np.unique(np.column_stack([positions[name] for name in names]), axis=0)) == count
        for name in names
    }
    if not kept:
        raise InputError(
            "The velocity model has several profiles at one position. Place each by its own cdp, inline and "
            "crossline, or x_m and y_m."
        )
    return kept
