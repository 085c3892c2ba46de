"""Two-way time against depth in a well, from its sonic, its check shots, or both."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError

SURFACE_VELOCITY_M_S = 1600.0
STEEPEST_GRADIENT_PER_S = 1.0
PLAUSIBLE_VELOCITY_M_S = (300.0, 9000.0)


@dataclass(frozen=True, eq=False)
class TimeDepth:
    """Rising pairs that start at depth 0 and time 0. Beneath the last, the velocity above it continues."""

    depth_m: Floats
    time_s: Floats
    """Two-way."""
    warnings: tuple[str, ...] = ()

    def time_at(self, depth_m: Floats) -> Floats:
        return _extended(depth_m, self.depth_m, self.time_s)

    def depth_at(self, time_s: Floats) -> Floats:
        return _extended(time_s, self.time_s, self.depth_m)


def time_depth(well: Well, check_shots: Table | None = None) -> TimeDepth:
    """The integrated sonic, stretched to pass through the check shots (`depth_m`, two-way `time_ms`)."""
    sonic = _from_sonic(well)
    if check_shots is None:
        if sonic is None:
            raise InputError(f"The well {well.name} has no sonic log, so its times need check shots.")
        return sonic
    shots = from_check_shots(check_shots)
    if sonic is None:
        return shots
    depth_m = np.union1d(sonic.depth_m, shots.depth_m)
    sonic_s, sonic_at_shots_s = sonic.time_at(depth_m), sonic.time_at(shots.depth_m)
    beneath_s = np.maximum(sonic_s - sonic_at_shots_s[-1], 0)
    return TimeDepth(depth_m, np.interp(sonic_s, sonic_at_shots_s, shots.time_s) + beneath_s)


def from_check_shots(check_shots: Table) -> TimeDepth:
    depth_m, time_s = check_shots.numbers("depth_m"), check_shots.numbers("time_ms") / 1e3
    usable = np.isfinite(depth_m + time_s) & (depth_m > 0) & (time_s > 0)
    depth_m, level = np.unique(depth_m[usable], return_inverse=True)
    time_s = np.bincount(level, time_s[usable]) / np.bincount(level)
    if len(depth_m) == 0 or (np.diff(time_s) <= 0).any():
        raise InputError("Check shots need times that rise with depth. Remove the levels where they do not.")
    return TimeDepth(np.r_[0, depth_m], np.r_[0, time_s])


def overburden_velocity(depth_m: Floats, log_top_m: float, log_velocity_m_s: float) -> Floats:
    """The guess for unlogged depths: a straight line from slow sediment to the top of the log."""
    surface = max(
        min(SURFACE_VELOCITY_M_S, log_velocity_m_s), log_velocity_m_s - STEEPEST_GRADIENT_PER_S * log_top_m
    )
    return np.interp(depth_m, [0, log_top_m], [surface, log_velocity_m_s])


def _from_sonic(well: Well) -> TimeDepth | None:
    velocity = well.log("vp")
    if velocity is None:
        return None
    slowest, fastest = PLAUSIBLE_VELOCITY_M_S
    usable = (velocity >= slowest) & (velocity <= fastest) & (well.depth_m >= 0)
    if usable.sum() < 2:
        return None
    depth_m, velocity = well.depth_m[usable], velocity[usable]
    top_m = depth_m[0]
    above_m = np.linspace(0, top_m, 50, endpoint=False) if top_m > 0 else np.empty(0)
    top_velocity = float(np.median(velocity[depth_m <= top_m + 30]))
    depth_m = np.r_[above_m, depth_m]
    slowness = 1 / np.r_[overburden_velocity(above_m, top_m, top_velocity), velocity]
    time_s = np.r_[0, np.cumsum(np.diff(depth_m) * (slowness[1:] + slowness[:-1]))]
    guessed = f"The sonic starts at {top_m:.0f} m, so the time above it is a guess. Check shots would fix it."
    return TimeDepth(depth_m, time_s, (guessed,) if top_m > 30 else ())


def _extended(wanted: Floats, known: Floats, values: Floats) -> Floats:
    back = min(np.searchsorted(known, 0.95 * known[-1]), len(known) - 2)
    slope = (values[-1] - values[back]) / (known[-1] - known[back])
    return np.interp(wanted, known, values) + slope * np.maximum(wanted - known[-1], 0)
