"""Two-way time against depth in a well, from its sonic, its check shots, or both."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message

WATER_VELOCITY_M_S = 1490.0
SURFACE_VELOCITY_M_S = 1600.0
STEEPEST_GRADIENT_PER_S = 1.0
PLAUSIBLE_VELOCITY_M_S = (300.0, 9000.0)


@dataclass(frozen=True, eq=False)
class TimeDepth:
    """Rising pairs that start at or above the datum. Beneath the last, the velocity above it continues."""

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
    sonic = from_sonic(well)
    if check_shots is None:
        if sonic is None:
            raise InputError(f"The well {well.name} has no sonic log, so its times need check shots.")
        return sonic
    shots = from_check_shots(check_shots, datum_depth_m(well))
    if sonic is None:
        return shots
    if shots.depth_m[0] < sonic.depth_m[0]:
        above_s = 2 * (sonic.depth_m[0] - shots.depth_m[0]) / SURFACE_VELOCITY_M_S
        sonic = TimeDepth(
            np.r_[shots.depth_m[0], sonic.depth_m], np.r_[0, sonic.time_s - sonic.time_s[0] + above_s]
        )
    depth_m = np.union1d(sonic.depth_m[sonic.depth_m > shots.depth_m[0]], shots.depth_m)
    sonic_s, sonic_at_shots_s = sonic.time_at(depth_m), sonic.time_at(shots.depth_m)
    beneath_s = np.maximum(sonic_s - sonic_at_shots_s[-1], 0)
    return TimeDepth(depth_m, np.interp(sonic_s, sonic_at_shots_s, shots.time_s) + beneath_s)


def datum_depth_m(well: Well) -> float:
    """The depth at which seismic times start: the reference level, or else sea level or the ground."""
    if well.kb_m is None:
        return 0.0
    if well.reference_m is not None:
        return well.kb_m - well.reference_m
    return 0.0 if well.ground_m is None else well.kb_m - max(_ground_m(well.kb_m, well.ground_m), 0)


def _ground_m(kb_m: float, given_m: float) -> float:
    """No ground lies above the rig's floor: such a header gives the depth of the water."""
    return -given_m if given_m > kb_m else given_m


def is_tie(check_shots: Table | None) -> bool:
    """Whether the times were fitted to seismic traces, and not measured in the well."""
    return check_shots is not None and check_shots.has("synthetic")


def from_check_shots(check_shots: Table, datum_m: float = 0.0) -> TimeDepth:
    """The first pair is the table's own last level without a positive time, or else the datum."""
    given_m, given_s = check_shots.numbers("depth_m"), check_shots.numbers("time_ms") / 1e3
    usable = np.isfinite(given_m + given_s) & (given_m > 0) & (given_s > 0)
    depth_m, level = np.unique(given_m[usable], return_inverse=True)
    time_s = np.bincount(level, given_s[usable]) / np.bincount(level)
    if len(depth_m) == 0 or (np.diff(time_s) <= 0).any():
        raise InputError("Check shots need times that rise with depth. Remove the levels where they do not.")
    above = np.flatnonzero((given_s <= 0) & (given_m > 0) & (given_m < depth_m[0]))
    if len(above):
        first = above[given_m[above].argmax()]
        return TimeDepth(np.r_[given_m[first], depth_m], np.r_[given_s[first], time_s])
    return TimeDepth(np.r_[datum_m if datum_m < depth_m[0] else 0, depth_m], np.r_[0, time_s])


def overburden_velocity(depth_m: Floats, log_top_m: float, log_velocity_m_s: float) -> Floats:
    """The guess for unlogged depths: a straight line from slow sediment to the top of the log."""
    surface = max(
        min(SURFACE_VELOCITY_M_S, log_velocity_m_s), log_velocity_m_s - STEEPEST_GRADIENT_PER_S * log_top_m
    )
    return np.interp(depth_m, [0, log_top_m], [surface, log_velocity_m_s])


def from_sonic(well: Well) -> TimeDepth | None:
    """Timed from the datum, through any water and a guessed overburden."""
    velocity = well.log("vp")
    if velocity is None:
        return None
    slowest, fastest = PLAUSIBLE_VELOCITY_M_S
    usable = (velocity >= slowest) & (velocity <= fastest) & (well.depth_m >= 0)
    if usable.sum() < 2:
        return None
    depth_m, velocity = well.depth_m[usable], velocity[usable]
    top_m, datum_m = depth_m[0], datum_depth_m(well)
    above_m = np.linspace(datum_m, top_m, 200, endpoint=False) if top_m > datum_m else np.empty(0)
    top_velocity = float(np.median(velocity[depth_m <= top_m + 30]))
    sea_m = ground_m = datum_m
    if well.kb_m is not None and well.ground_m is not None and _ground_m(well.kb_m, well.ground_m) < 0:
        sea_m, ground_m = well.kb_m, min(well.kb_m - _ground_m(well.kb_m, well.ground_m), top_m)
    guess = overburden_velocity(above_m - ground_m, max(top_m - ground_m, 1e-6), top_velocity)
    guess[(above_m >= sea_m) & (above_m < ground_m)] = WATER_VELOCITY_M_S
    depth_m, slowness = np.r_[above_m, depth_m], 1 / np.r_[guess, velocity]
    time_s = np.r_[0, np.cumsum(np.diff(depth_m) * (slowness[1:] + slowness[:-1]))]
    guessed = Message(
        f"Times above {top_m:.0f} m are a guess. The sonic starts there; check shots or a tie would fix them."
    )
    time_s -= np.interp(datum_m, depth_m, time_s)
    return TimeDepth(depth_m, time_s, (guessed,) if top_m - ground_m > 30 else ())


def _extended(wanted: Floats, known: Floats, values: Floats) -> Floats:
    back = min(np.searchsorted(known, 0.95 * known[-1]), len(known) - 2)
    slope = (values[-1] - values[back]) / (known[-1] - known[back])
    return np.interp(wanted, known, values) + slope * np.maximum(wanted - known[-1], 0)
