"""One velocity profile, converted between RMS velocity in time and interval velocity in depth.

Times are vertical and two-way. A profile is linear between its rows, constant above the first, and keeps
its last interval velocity below the last.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError

_FINE_STEPS = 1000
_FAR_BELOW_S = 100.0


@dataclass(frozen=True, eq=False)
class Profile:
    """Running integrals down one vertical, finely enough sampled to be interpolated linearly."""

    time_s: Floats
    depth_m: Floats
    moment_m2_s: Floats
    """`∫ v² dt`, which is `v_rms² t`."""

    def rms_m_s(self, times_s: Floats) -> Floats:
        times_s = np.maximum(times_s, 1e-6)
        return np.sqrt(np.interp(times_s, self.time_s, self.moment_m2_s) / times_s)

    def interval_m_s(self, depths_m: Floats) -> Floats:
        below = np.searchsorted(self.depth_m[1:-1], depths_m, side="right")
        return 2 * np.diff(self.depth_m)[below] / np.diff(self.time_s)[below]


def profile_from_interval(depth_m: Floats, velocity_m_s: Floats) -> Profile:
    """`t = 2 ∫ dz / v`. A depth given twice is a step in velocity."""
    fine_m = _refined(depth_m)
    middle_m_s = np.interp((fine_m[1:] + fine_m[:-1]) / 2, depth_m, velocity_m_s)
    return _integrated(2 * np.diff(fine_m) / middle_m_s, middle_m_s, velocity_m_s[-1])


def profile_from_rms(time_s: Floats, rms_m_s: Floats) -> Profile:
    """Dix: `v² = d(v_rms² t) / dt`."""
    between_rows_m2_s2 = _dix_squares(time_s, rms_m_s)
    if (between_rows_m2_s2 <= 0).any():
        row = int(np.argmax(between_rows_m2_s2 <= 0))
        raise InputError(
            f"The RMS velocity falls so fast between {time_s[row] * 1e3:.0f} and {time_s[row + 1] * 1e3:.0f}"
            " ms that no interval velocity explains it. Smooth or correct the velocities there."
        )
    fine_s = _refined(time_s)
    squares_m2_s2 = _dix_squares(fine_s, np.interp(fine_s, time_s, rms_m_s))
    # A straight line between two sound rows can still ask for an imaginary velocity near its end.
    floor_m2_s2 = np.append(between_rows_m2_s2, rms_m_s[0] ** 2).min() / 4
    return _integrated(
        np.diff(fine_s), np.sqrt(np.maximum(squares_m2_s2, floor_m2_s2)), _last_interval_m_s(time_s, rms_m_s)
    )


def interpolate_rms(time_s: Floats, rms_m_s: Floats, at_s: Floats) -> Floats:
    """The RMS velocity at other times. It needs no Dix inversion, so it suits any stacking velocities."""
    below_s = np.maximum(at_s - time_s[-1], 0)
    excess_m2_s2 = _last_interval_m_s(time_s, rms_m_s) ** 2 - rms_m_s[-1] ** 2
    return np.sqrt(np.interp(at_s, time_s, rms_m_s) ** 2 + excess_m2_s2 * below_s / np.maximum(at_s, 1e-6))


def _dix_squares(time_s: Floats, rms_m_s: Floats) -> Floats:
    return np.diff(rms_m_s**2 * time_s) / np.diff(time_s)


def _last_interval_m_s(time_s: Floats, rms_m_s: Floats) -> float:
    squares_m2_s2 = _dix_squares(time_s[-2:], rms_m_s[-2:])
    return float(np.sqrt(np.append(squares_m2_s2, rms_m_s[-1] ** 2).max()))


def _refined(levels: Floats) -> Floats:
    """Even steps from zero to the last level, with the levels themselves among them."""
    fine = np.union1d(np.linspace(0, max(levels[-1], 1e-3), _FINE_STEPS + 1), levels[levels > 0])
    return fine[np.append(True, np.diff(fine) > 1e-9 * fine[-1])]


def _integrated(steps_s: Floats, velocity_m_s: Floats, last_m_s: float) -> Profile:
    steps_s, velocity_m_s = np.r_[0, steps_s, _FAR_BELOW_S], np.r_[0, velocity_m_s, last_m_s]
    return Profile(
        np.cumsum(steps_s), np.cumsum(velocity_m_s * steps_s / 2), np.cumsum(velocity_m_s**2 * steps_s)
    )
