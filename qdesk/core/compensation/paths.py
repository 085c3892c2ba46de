"""The t* of every sample: what the wave that arrives then has lost on its way."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout, SampleAxis
from qdesk.core.modelling.layers import Layers
from qdesk.core.qmodel.model import QModel
from qdesk.core.velocity.model import VelocityModel

Wave: TypeAlias = Literal["pp", "ps", "ss", "by-component"]

# Rays are traced to this many reflectors, and to every boundary of a model that has no more than these.
RAY_NODES = 48
VERTICAL_NODES = 256
DEPTH_NODES = 256
# Beyond this, NMO-corrected samples are muted in practice, and more gain would only lift noise.
MOST_STRETCH = 2.0


@dataclass(frozen=True, eq=False)
class Paths:
    """The earth and the recording. All times in the earth are vertical two-way times of a P wave.

    Without `velocity` every path is vertical. With it, rays bend through the flat layers under each
    trace, down from the surface and up to the receiver.
    """

    axis: SampleAxis
    geometry: Geometry
    qp: QModel
    qs: QModel | None = None
    q_scale: float = 1.0
    """Multiplies every Q."""
    start_s: Floats | float = 0.0
    """Nothing is lost above this time: one for all traces, or one for each."""
    velocity: VelocityModel | Layers | None = None
    vp_vs: float = 2.0
    """Serves unless `velocity` has S velocities."""
    wave: Wave = "pp"
    nmo_applied: bool = False
    downgoing: bool = False
    """What follows the first break of a VSP came from above, not from below."""

    @property
    def is_shared(self) -> bool:
        """Whether all traces are sure to have the same t*."""
        models = self.qp.is_shared and (self.qs is None or self.qs.is_shared)
        return models and self.velocity is None and np.ndim(self.start_s) == 0 and self.wave != "by-component"

    def t_star_s(self, traces: Ints | slice, stretched: bool = True) -> Floats:
        """Traces × samples, or one row if they all share it. After NMO it is the apparent, `stretched` t*."""
        places = self.geometry.take(traces)
        start_s = np.reshape(
            self.start_s[traces] if isinstance(self.start_s, np.ndarray) else self.start_s, (-1, 1)
        )
        arrival_s, t_star_s = self._arrivals(places, start_s, stretched)
        origin = ((0, 0), (1, 0))
        return interpolate_rows(
            self.axis.values()[None], np.pad(arrival_s, origin), np.pad(t_star_s, origin) / self.q_scale
        )

    def stretch_advance_s(self, traces: Ints | slice, t_star_s: Floats) -> Floats:
        """How early a filter leaves NMO-corrected events: the stretch lowers the reference frequency too."""
        stretch = (t_star_s + 1e-9) / (self.t_star_s(traces, stretched=False) + 1e-9)
        return t_star_s * np.log(np.maximum(stretch, 1e-3)) / np.pi

    def _arrivals(self, places: Geometry, start_s: Floats, stretched: bool) -> tuple[Floats, Floats]:
        """When the reflection from each of a set of times is recorded, and its t*."""
        is_vsp = self.velocity is not None and places.layout is Layout.VSP
        is_oblique = (
            self.velocity is not None
            and places.layout in (Layout.VSP, Layout.GATHERS)
            and places.offset_m is not None
            # These few traces usually answer for the whole survey.
            and bool(np.any(places.offset_m) or np.any(self.geometry.offset_m))
        )
        end_s = max(float(self.axis.values()[-1]), self.axis.step) * (2 if is_vsp else 1)
        depths = None if self.velocity is None else _DepthCurves(self.velocity, places, end_s)
        qp = _in_time(self.qp.at(places), depths)
        qs = qp if self.qs is None else _in_time(self.qs.at(places), depths)
        receiver_s = np.zeros((1, 1))
        if is_vsp and depths and places.receiver_depth_m is not None:
            receiver_s = depths.time_s(np.nan_to_num(places.receiver_depth_m)[:, None])
        layered = [qp.times_s] + ([] if qs is qp else [qs.times_s]) + ([depths.tops_s] if depths else [])
        nodes_s = _nodes(layered, [start_s, receiver_s], end_s, is_oblique)

        middle_s = (nodes_s[:, 1:] + nodes_s[:, :-1]) / 2
        lossy, under = middle_s > start_s, middle_s > receiver_s
        p_time_s = np.diff(nodes_s) / 2
        p_leg = s_leg = (p_time_s, np.diff(qp.t_star_s(nodes_s)) / 2 * lossy)
        if self.wave != "pp":
            vp_vs = self._vp_vs(middle_s)
            s_leg = (p_time_s * vp_vs, np.diff(qs.t_star_s(nodes_s)) / 2 * lossy * vp_vs)
        down = s_leg if self.wave == "ss" else p_leg
        up = [np.where(self._rises_as_s(places), s, p) * under for p, s in zip(p_leg, s_leg, strict=True)]

        vertical_s, t_star_s = (np.cumsum(d + u, axis=1) for d, u in zip(down, up, strict=True))
        arrival_s = vertical_s
        if is_oblique and depths and places.offset_m is not None:
            height_m = np.diff(depths.depth_m(nodes_s))
            offset_m = np.abs(np.nan_to_num(places.offset_m))
            arrival_s, t_star_s = _along_rays((height_m, *down), (height_m * under, *up), offset_m)
            if self.nmo_applied:
                stretch = _stretch(vertical_s, height_m, down[0] + up[0], offset_m)
                return vertical_s, t_star_s * stretch if stretched else t_star_s
        if is_vsp:
            arrival_s, t_star_s = _from_first_break(arrival_s, t_star_s, under, end_s, self.downgoing)
        # Where reflections cross, the deeper one is served: the shallower lies in the mute.
        return np.minimum.accumulate(arrival_s[:, ::-1], axis=1)[:, ::-1], t_star_s

    def _rises_as_s(self, places: Geometry) -> Bools:
        if self.wave == "by-component" and places.component is not None:
            return (places.component > 0)[:, None]
        return np.array([[self.wave in ("ps", "ss")]])

    def _vp_vs(self, times_s: Floats) -> Floats | float:
        layers = self.velocity
        if not isinstance(layers, Layers) or layers.vs_m_s is None:
            return self.vp_vs
        # A fluid carries no S wave; the leg is taken to cross it as P.
        ratio = layers.vp_m_s / np.where(layers.vs_m_s > 0, layers.vs_m_s, layers.vp_m_s)
        return ratio[np.maximum(np.searchsorted(two_way_tops_s(layers), times_s) - 1, 0)]


def two_way_tops_s(layers: Layers) -> Floats:
    return 2 * layers.time_s(layers.top_m)


def interpolate_rows(at: Floats, known_at: Floats, known: Floats) -> Floats:
    """`np.interp` row by row, as float32. An array with one row serves all; rows of `at` increase."""
    if len(known_at) == len(known) == 1:
        return np.interp(at, known_at[0], known[0]).astype(np.float32)
    from qdesk.core.compensation.kernels import interpolate

    out = np.empty((max(len(at), len(known_at), len(known)), at.shape[1]), dtype=np.float32)
    interpolate(*(np.ascontiguousarray(rows, dtype=float) for rows in (at, known_at, known)), out)  # type: ignore[call-arg]
    return out


class _DepthCurves:
    """Depth against two-way time under each trace, or one curve for all."""

    def __init__(self, velocity: VelocityModel | Layers, places: Geometry, end_s: float) -> None:
        if isinstance(velocity, Layers):
            self.tops_s = two_way_tops_s(velocity)[None]
            self.times_s = np.c_[self.tops_s, self.tops_s[:, -1] + end_s]
            self.depths_m = np.r_[velocity.top_m, velocity.top_m[-1] + velocity.vp_m_s[-1] * end_s / 2][None]
        else:
            self.tops_s = np.zeros((1, 1))
            self.times_s = np.linspace(0, end_s, DEPTH_NODES)[None]
            distinct = places.take(slice(1)) if len(velocity.levels) == 1 else places
            self.depths_m = velocity.depths_m(distinct, self.times_s[0])

    def depth_m(self, times_s: Floats) -> Floats:
        return interpolate_rows(times_s, self.times_s, self.depths_m)

    def time_s(self, depths_m: Floats) -> Floats:
        return interpolate_rows(depths_m, self.depths_m, self.times_s).astype(float)


def _in_time(model: QModel, depths: _DepthCurves | None) -> QModel:
    if model.top_s is None and model.top_m is not None and depths is not None:
        return model.with_times(depths.time_s(model.top_m))
    return model


def _nodes(layered: list[Floats], marks: list[Floats], end_s: float, is_oblique: bool) -> Floats:
    """The times between which the earth is taken as uniform."""
    most = RAY_NODES if is_oblique else VERTICAL_NODES
    few = [tops for tops in layered if tops.shape[1] <= most]
    even = np.linspace(0, end_s, most + 1 if is_oblique or len(few) < len(layered) else 2)[None]
    parts = [even, *few, *marks]
    rows = max(len(part) for part in parts)
    nodes_s = np.hstack([np.broadcast_to(part, (rows, part.shape[1])) for part in parts])
    # Rounding to a tenth of a millisecond leaves no layer too thin to have a sound velocity.
    nodes_s = np.clip(nodes_s, 0, end_s)
    return np.sort(np.ceil(nodes_s * 1e4 - 1e-6) / 1e4, axis=1)


def _along_rays(down: tuple[Floats, ...], up: tuple[Floats, ...], offset_m: Floats) -> tuple[Floats, Floats]:
    """Each leg is its height, time and loss in every layer."""
    from qdesk.core.compensation.kernels import trace_rays

    shape = (len(offset_m), down[0].shape[1])
    legs = np.empty((3, shape[0], 2 * shape[1]), dtype=np.float32)
    for both, going_down, going_up in zip(legs, down, up, strict=True):
        both[:, 0::2], both[:, 1::2] = going_down, going_up
    arrival_s, t_star_s = np.empty(shape), np.empty(shape)
    trace_rays(legs[0], legs[1], legs[2], offset_m.astype(np.float32), arrival_s, t_star_s)
    return np.where(arrival_s > 0, arrival_s, np.inf), t_star_s


def _stretch(vertical_s: Floats, height_m: Floats, time_s: Floats, offset_m: Floats) -> Floats:
    """`dt0 / dt` of hyperbolic NMO, which lowers every frequency and so multiplies the apparent t*.

    With `V² = Σ v² Δt / t0`, it is `t / (t0 − x² (v² − V²) / (2 t0 V⁴))`.
    """
    squared = (2 * height_m / np.maximum(time_s, 1e-9)) ** 2
    zero_offset_s = np.maximum(vertical_s, 1e-9)
    rms_squared = np.maximum(np.cumsum(squared * time_s, axis=1) / zero_offset_s, 1.0)
    moveout = offset_m[:, None] ** 2 / rms_squared
    recorded_s = np.sqrt(zero_offset_s**2 + moveout)
    slope = (zero_offset_s - moveout * (squared / rms_squared - 1) / (2 * zero_offset_s)) / recorded_s
    return 1 / np.maximum(slope, 1 / MOST_STRETCH)


def _from_first_break(
    arrival_s: Floats, t_star_s: Floats, under: Bools, end_s: float, downgoing: bool
) -> tuple[Floats, Floats]:
    """Reflectors above a receiver send nothing up to it: the direct wave is its first arrival."""
    direct = np.maximum((~under).sum(axis=1, keepdims=True) - 1, 0)
    direct_s, direct_t_star_s = (np.take_along_axis(rows, direct, axis=1) for rows in (arrival_s, t_star_s))
    if downgoing:
        # Multiples spend their extra time in the rock that the direct wave crossed.
        return np.full(direct_s.shape, end_s), end_s * direct_t_star_s / np.maximum(direct_s, 1e-9)
    return np.where(under, arrival_s, direct_s), np.where(under, t_star_s, direct_t_star_s)
