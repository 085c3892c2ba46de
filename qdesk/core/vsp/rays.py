"""Interval velocities from first breaks, and the time that each direct ray spends in each layer."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Override
from qdesk.core.spectra.lines import HUBER_LIMIT, robust_scale
from qdesk.core.stored import stored

MOST_LAYERS = 60
FASTEST_M_S = 9000.0
SLOWNESS_STEP = 0.1
"""The expected change of slowness from layer to layer, as a share: it steadies noisy picks."""


@stored("vsp-rays")
@dataclass(frozen=True, eq=False)
class Rays:
    """Snell rays through flat layers. The first layer reaches from the source to the top receiver."""

    depth_m: Floats
    """Of each level, along the well."""
    below_source_m: Floats
    base_m: Floats
    """Of each layer, below the source."""
    velocity_m_s: Floats
    parameter_s_m: Floats
    """Of each level's ray."""

    @property
    def layer_depth_m(self) -> Floats:
        """The depth along the well of each layer's base."""
        return np.interp(self.base_m, np.maximum.accumulate(self.below_source_m), self.depth_m)

    @property
    def time_s(self) -> Floats:
        return (self._thickness_m(self.below_source_m) * self._slant() / self.velocity_m_s).sum(axis=1)

    @property
    def local_velocity_m_s(self) -> Floats:
        """Just below each level."""
        return self.velocity_m_s[np.searchsorted(self.base_m[:-1], self.below_source_m, side="right")]

    def vertical_time_s(self, depth_m: Floats) -> Floats:
        """One way, from the source's level."""
        return self._thickness_m(np.interp(depth_m, self.depth_m, self.below_source_m)) @ (
            1 / self.velocity_m_s
        )

    def interval_velocity_m_s(self, top_m: Floats, base_m: Floats) -> Floats:
        """Vertical, over the part of each interval that has receivers; NaN if none does."""
        thickness_m = np.subtract(
            *(np.interp(each, self.depth_m, self.below_source_m) for each in (base_m, top_m))
        )
        time_s = self.vertical_time_s(base_m) - self.vertical_time_s(top_m)
        return thickness_m / np.where(time_s > 0, time_s, np.nan)

    def times_between_s(self, boundary_m: Floats) -> Floats:
        """Levels × intervals: `t* = times @ (1/Q)`. The outer intervals take in everything beyond them.

        At an offset, deeper rays spend less time in the overburden; its Q is taken as the first interval's.
        """
        inner_m = np.interp(boundary_m[1:-1], self.depth_m, self.below_source_m)
        pace_s_m = self._slant() / self.velocity_m_s
        whole_s = (self._thickness_m(self.below_source_m) * pace_s_m).sum(axis=1, keepdims=True)
        above_s = np.minimum(pace_s_m @ self._thickness_m(inner_m).T, whole_s)
        return np.diff(above_s, prepend=0, append=whole_s, axis=1)

    @property
    def offset_m(self) -> Floats:
        return self._across_m().sum(axis=1)

    def path_m(self, level: int) -> tuple[Floats, Floats]:
        """The distances from the source, across and down, at which a level's ray bends."""
        steps_m = self._across_m()[level], self._thickness_m(self.below_source_m)[level]
        return np.r_[0, steps_m[0].cumsum()], np.r_[0, steps_m[1].cumsum()]

    def _across_m(self) -> Floats:
        return self._thickness_m(self.below_source_m) * np.sqrt(self._slant() ** 2 - 1)

    def spreading_m(self) -> Floats:
        """The distance that spreads a wave as much in a uniform earth: `Σ v² t / v₁` at zero offset."""
        slant = self._slant()
        moment = self._thickness_m(self.below_source_m) * self.velocity_m_s
        last = slant[np.arange(len(slant)), np.searchsorted(self.base_m[:-1], self.below_source_m)]
        widths = (moment * slant).sum(axis=1) * (moment * slant**3).sum(axis=1)
        return np.sqrt(widths / (slant[:, 0] * last)) / self.velocity_m_s[0]

    def _thickness_m(self, down_to_m: Floats) -> Floats:
        return _thickness_m(self.base_m, down_to_m)

    def _slant(self) -> Floats:
        return _slant(self.parameter_s_m, self.velocity_m_s)


def fit_rays(depth_m: Floats, below_source_m: Floats, offset_m: Floats, time_s: Floats, good: Bools) -> Rays:
    """The layer velocities whose rays best match the first breaks of the good levels."""
    known_m = np.unique(below_source_m[good])
    if len(known_m) < 2:
        raise InputError("All usable levels lie at one vertical depth; Q needs two or more.")
    base_m = known_m[np.unique(np.linspace(0, len(known_m) - 1, MOST_LAYERS + 1).round().astype(int))]
    thickness_m = _thickness_m(base_m, below_source_m)
    distance_m = np.hypot(below_source_m, offset_m)
    length_m = thickness_m * (distance_m / below_source_m)[:, None]
    trend = np.polyfit(distance_m[good], time_s[good], 1)[0]
    if not trend > 0.5 / FASTEST_M_S and offset_m.max() < 0.5 * below_source_m.max():
        raise InputError(
            "The first breaks do not get later with depth. Check the depths (",
            Override("--byte"),
            " depth=BYTE, ",
            Override("--depth-unit"),
            ") and that the traces have not been flattened.",
        )
    typical = max(trend, 1 / FASTEST_M_S)
    for _ in range(4 if offset_m.any() else 1):
        velocity_m_s = 1 / _slowness_s_m(length_m[good], time_s[good], typical)
        parameter_s_m = _ray_parameter_s_m(thickness_m, velocity_m_s, offset_m)
        length_m = thickness_m * _slant(parameter_s_m, velocity_m_s)
    return Rays(depth_m, below_source_m, base_m, velocity_m_s, parameter_s_m)


def _thickness_m(base_m: Floats, down_to_m: Floats) -> Floats:
    """Depths × layers: how much of each layer lies above each depth. The last has no floor."""
    top_m = np.r_[0, base_m[:-1]]
    return np.clip(down_to_m[:, None] - top_m, 0, np.r_[np.diff(top_m), np.inf])


def _slant(parameter_s_m: Floats, velocity_m_s: Floats) -> Floats:
    """`1 / cos θ` for rays × layers."""
    return 1 / np.sqrt(np.maximum(1 - (parameter_s_m[:, None] * velocity_m_s) ** 2, 1e-6))


def _slowness_s_m(length_m: Floats, time_s: Floats, typical_s_m: float) -> Floats:
    """Robust least squares with a penalty on steps; the overburden is free."""
    count = length_m.shape[1]
    jitter_s = robust_scale(np.diff(time_s, 2)) / np.sqrt(6) if len(time_s) > 4 else 0
    steps = np.diff(np.eye(count), axis=0)[1:] * (jitter_s + 2e-5) / (SLOWNESS_STEP * typical_s_m)
    weight = np.ones(len(time_s))
    for _ in range(3):
        normal = length_m.T @ (weight[:, None] * length_m) + steps.T @ steps
        slowness = np.linalg.lstsq(normal, length_m.T @ (weight * time_s), rcond=1e-14)[0]
        misfit_s, limit_s = np.abs(time_s - length_m @ slowness), 2 * HUBER_LIMIT * jitter_s + 2e-4
        weight = (limit_s / np.maximum(misfit_s, limit_s)) ** 2
    return np.maximum(slowness, min(1 / FASTEST_M_S, typical_s_m / 2))


def _ray_parameter_s_m(thickness_m: Floats, velocity_m_s: Floats, offset_m: Floats) -> Floats:
    """Newton's method in tan θ of the fastest layer crossed, in which offset is concave."""
    fastest = np.where(thickness_m > 0, velocity_m_s, 0).max(axis=1)
    share = np.minimum(velocity_m_s / fastest[:, None], 1)
    tangent = np.zeros(len(offset_m))
    for _ in range(8):
        root = np.sqrt(1 + (1 - share**2) * tangent[:, None] ** 2)
        reach_m = tangent * (thickness_m * share / root).sum(axis=1)
        tangent = tangent + (offset_m - reach_m) / (thickness_m * share / root**3).sum(axis=1)
    return tangent / np.hypot(1, tangent) / fastest
