"""How far check shots lag the integrated sonic, and the Q that this implies.

Absorption makes velocity rise with frequency, so that `t(f) / t(f_sonic) − 1 = ln(f_sonic / f) / πQ`. Short
multiples delay the wave too; their share is modelled from the logs and taken off first.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import SONIC_FREQUENCY_HZ
from qdesk.core.modelling.comparison import Profile
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.preparation import SHORT_GAP_M, LoggedEarth
from qdesk.core.modelling.time_depth import TimeDepth
from qdesk.core.stored import stored

USUAL_FREQUENCY_HZ = 35.0
PICK_SD_S = 0.001
"""The least error of a two-way time."""
SONIC_ERROR = 0.01
"""The bias of a sonic's slowness that the intervals allow for."""
FREQUENCY_ERROR = 0.15
"""Of the logarithm of the frequency ratio: a pick travels with no one frequency."""
SHORTEST_INTERVAL_S = 0.25
_LEAST_COVERAGE = 0.9
_MOST_INDEPENDENT_LEVELS = 6


@stored("sonic-drift")
@dataclass(frozen=True, eq=False)
class Drift:
    """One value for each check shot within the logs. Times are two-way, and lags start at the first."""

    depth_m: Floats
    time_s: Floats
    lag_s: Floats
    """The check shot's time less the sonic's."""
    layering_s: Floats
    """The part of the lag that short multiples explain."""
    sonic_m: Floats
    """How much sonic was logged above the level."""
    frequency_hz: float

    @property
    def _lag_per_inv_q(self) -> float:
        return float(np.log(SONIC_FREQUENCY_HZ / self.frequency_hz) / np.pi)

    def intervals_s(self) -> tuple[Floats, Floats]:
        """Tops and bases at levels, a quarter of a second or more apart where the well is long enough."""
        edges = [self.time_s[0]]
        for time_s in self.time_s[1:-1]:
            if min(time_s - edges[-1], self.time_s[-1] - time_s) >= SHORTEST_INTERVAL_S:
                edges.append(time_s)
        return np.array(edges), np.array([*edges[1:], self.time_s[-1]])

    def inv_q(self, top_s: Floats, base_s: Floats) -> Profile:
        """From the slope of the lag in each interval; the margins are those of the picks alone."""
        inv_q, margin = np.full((2, len(top_s)), np.nan)
        for index, (first_s, last_s) in enumerate(zip(top_s, base_s, strict=True)):
            inside = (self.time_s >= first_s - 1e-6) & (self.time_s <= last_s + 1e-6)
            if inside.sum() < 2 or np.ptp(self.sonic_m[inside]) < _LEAST_COVERAGE * np.ptp(
                self.depth_m[inside]
            ):
                continue
            sonic_s, lag_s = (self.time_s - self.lag_s)[inside], (self.lag_s - self.layering_s)[inside]
            sonic_s, lag_s = sonic_s - sonic_s.mean(), lag_s - lag_s.mean()
            slope = sonic_s @ lag_s / (sonic_s @ sonic_s)
            scatter_s = np.linalg.norm(lag_s - slope * sonic_s) / np.sqrt(max(len(lag_s) - 2, 1))
            spread_s = sonic_s.std() * np.sqrt(min(len(lag_s), _MOST_INDEPENDENT_LEVELS))
            inv_q[index], margin[index] = slope, 2 * max(scatter_s, PICK_SD_S) / spread_s
        return Profile(top_s, base_s, inv_q / self._lag_per_inv_q, margin / self._lag_per_inv_q)

    def with_shared_errors(self, profile: Profile) -> Profile:
        """Adds what no averaging of intervals reduces."""
        shared = np.hypot(SONIC_ERROR / self._lag_per_inv_q, FREQUENCY_ERROR * profile.inv_q)
        return Profile(profile.top_s, profile.base_s, profile.inv_q, np.hypot(profile.margin, shared))


def sonic_drift(earth: LoggedEarth, shots: TimeDepth, frequency_hz: float) -> Drift | None:
    """None unless two check shots lie within the sonic."""
    layers, (depth_m, time_s) = earth.layers, (shots.depth_m[1:], shots.time_s[1:])
    sonic_m = layers.top_m[earth.measured]
    if not len(sonic_m):
        return None
    inside = (depth_m >= sonic_m[0] - SHORT_GAP_M) & (depth_m <= sonic_m[-1] + SHORT_GAP_M)
    if inside.sum() < 2:
        return None
    depth_m, time_s = depth_m[inside], time_s[inside]
    lag_s = time_s - 2 * layers.integral(1 / layers.vp_m_s, depth_m)
    layering_s = 2 * np.interp(depth_m, layers.top_m, layering_delay_s(layers, frequency_hz))
    logged_m = layers.integral(earth.measured.astype(float), depth_m)
    return Drift(depth_m, time_s, lag_s - lag_s[0], layering_s - layering_s[0], logged_m, frequency_hz)


def layering_delay_s(layers: Layers, frequency_hz: float) -> Floats:
    """The one-way delay by short multiples at each layer's top, over the octave about a frequency.

    O'Doherty and Anstey's sum over pairs of interfaces: `−Σ rᵢ rⱼ sin(ωτᵢⱼ) / ω`, with τ two-way.
    """
    strength = np.diff(np.log(layers.vp_m_s * layers.density_kg_m3), prepend=np.nan) / 2
    strength[0] = 0
    time_s = 2 * layers.integral(1 / layers.vp_m_s, layers.top_m)
    omega = 2 * np.pi * frequency_hz * np.geomspace(0.7, 1.4, 9)[:, None]
    turned = strength * np.exp(1j * omega * time_s)
    return np.mean(np.cumsum((turned.conj() * np.cumsum(turned, axis=1)).imag, axis=1) / omega, axis=0)
