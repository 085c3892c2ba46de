"""P-SV seismograms of a point source in flat layers, by the reflectivity method (Kennett; Müller).

The plane-wave response is summed over horizontal wavenumbers k: `u(r) = ∫ k / (iω q) · F(k) J(kr) dk`.
The source is at the surface and radiates P or SV evenly, with an amplitude of 1 at 1 km. Vertical motion is
positive downwards, and radial motion away from the source. At the surface the direct wave is left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.errors import InputError
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.plane_waves import IDENTITY, Medium, Pairs, coupling, free_surface, interface
from qdesk.core.modelling.synthesis import Synthesis
from qdesk.core.progress import SILENT, Progress
from qdesk.core.wavelets import Wavelet

UNIT_DISTANCE_M = 1000.0
FLUID_VS_M_S = 0.5
"""A fluid is modelled as a solid whose shear waves are this slow, and die at once."""
_WAVES_AT_ONCE = 4096
_LARGEST_BESSEL_TABLE = 40_000_000


@dataclass(frozen=True)
class ElasticPhysics:
    waves: tuple[str, ...] = ("PP", "PS")
    """Each names the wave that leaves the source and the wave that reaches the receiver."""
    multiples: bool = True
    free_surface: bool = False

    def arriving(self, source: int) -> list[int]:
        """The waves (0 for P, 1 for S) that are recorded of this one."""
        return [wave for wave in (0, 1) if "PS"[source] + "PS"[wave] in self.waves]


@dataclass(frozen=True, eq=False)
class Motion:
    """Depths × offsets × samples."""

    vertical: Floats
    radial: Floats


def model_elastic(
    layers: Layers,
    offset_m: Floats,
    depth_m: Floats,
    wavelet: Wavelet,
    sample_count: int,
    physics: ElasticPhysics,
    progress: Progress = SILENT,
) -> Motion:
    """Both components at every pair of a depth (rising) and an offset, from time zero."""
    synthesis = Synthesis.of(wavelet, sample_count, floor=1e-4)
    frequency_hz = synthesis.frequency_hz
    sources = [source for source in (0, 1) if physics.arriving(source)]
    vs = shear_of(layers)[0]
    if 1 in sources and vs[0] <= FLUID_VS_M_S:
        raise InputError("The top layer is a fluid, where no S wave can start. Model PP and PS only.")
    source_slowness = 1 / (vs[0] if 1 in sources else layers.vp_m_s[0])
    grazing, last = _wavenumber_limits(layers, source_slowness, frequency_hz.real, wavelet.dominant_hz)
    # Summing over k repeats the source on rings; the nearest must not be heard within the record.
    duration_s = (sample_count + wavelet.zero) * wavelet.dt_s
    step = 2 * np.pi / (np.abs(offset_m).max() + 1.15 * layers.vp_m_s.max() * duration_s)
    if last[-1] / step * len(offset_m) > _LARGEST_BESSEL_TABLE:
        raise InputError("This gather is too large to model. Use fewer offsets, or a shorter record.")
    k = step * np.arange(int(last[-1] / step) + 2)
    measure = np.r_[step / 12, k[1:]] * step  # The first weight is the trapezium rule's end correction.
    bessel = scipy.special.j0(np.outer(k, offset_m)), scipy.special.j1(np.outer(k, offset_m))

    spectra = np.zeros((2, len(depth_m), len(frequency_hz), len(offset_m)), complex)
    work = np.cumsum(last / step + 2)
    for part in np.split(np.arange(len(work)), np.flatnonzero(np.diff(work // _WAVES_AT_ONCE)) + 1):
        progress.report(work[part[0]] / work[-1], "Summing plane waves")
        count = int(last[part[-1]] / step) + 2
        beyond = (k[:count] - grazing[part, None]) / (last - grazing)[part, None]
        weight = measure[:count] * np.cos(np.pi / 2 * np.clip(2 * beyond - 1, 0, 1)) ** 2
        waves = PlaneWaves(layers, frequency_hz[part], k[:count], physics, layers.index_at(depth_m).max())
        for source in sources:
            for level, motion in enumerate(waves.motions(source, weight, depth_m)):
                for axis, values in enumerate(motion):
                    # The motion along the source's own polarisation is even in k, and the other is odd.
                    table, turn = (bessel[0], 1) if axis == source else (bessel[1], -1j)
                    spectra[axis, level, part] += turn * (
                        values.real @ table[:count] + 1j * (values.imag @ table[:count])
                    )
    return Motion(*synthesis.traces(spectra.swapaxes(2, 3)))


def shear_of(layers: Layers) -> tuple[Floats, Floats]:
    """Vs and 1/Qs, with fluids replaced."""
    if layers.vs_m_s is None or layers.inv_qs is None:
        raise InputError("P-SV modelling needs Vs and Qs in every layer.")
    solid = layers.vs_m_s > FLUID_VS_M_S
    return np.where(solid, layers.vs_m_s, FLUID_VS_M_S), np.where(solid, layers.inv_qs, 0.2)


def _wavenumber_limits(
    layers: Layers, slowness: float, frequency_hz: Floats, dominant_hz: float
) -> tuple[Floats, Floats]:
    """Where the source's wave grazes the surface, and where it has faded before the first interface."""
    grazing = 2 * np.pi * frequency_hz * slowness * (1 + 2.5 * layers.inv_qp[0])
    fading = min(12 / max(layers.thickness_m[0], 1.0), 2 * np.pi * dominant_hz * slowness)
    return grazing, np.hypot(grazing, fading) + 0.1 * grazing


class PlaneWaves:
    """The response of the layers to a block of frequencies × wavenumbers, down to the layer `deepest`."""

    def __init__(
        self, layers: Layers, frequency_hz: Complexes, k: Floats, physics: ElasticPhysics, deepest: int
    ) -> None:
        self.layers, self.physics = layers, physics
        self.omega = 2 * np.pi * frequency_hz[:, None]
        self.p = k / self.omega
        vs, inv_qs = shear_of(layers)
        self.p_slowness = layers.slowness_factor(layers.inv_qp, frequency_hz) / layers.vp_m_s[:, None]
        self.s_slowness = layers.slowness_factor(inv_qs, frequency_hz) / vs[:, None]

        lower, ratio = self._medium(len(layers) - 1), Pairs(0.0, 0.0, 0.0, 0.0)
        self.kept: dict[int, tuple[Medium, Pairs, Pairs]] = {len(layers) - 1: (lower, ratio, IDENTITY)}
        """For each layer: its medium, and the reflection and transmission at its base."""
        thickness_m = layers.thickness_m
        for index in range(len(layers) - 2, -1, -1):
            upper = self._medium(index)
            ratio, passed = self._cross(upper, lower, ratio)
            if index <= deepest:
                self.kept[index] = upper, ratio, passed
            p_delay, s_delay = self._delays(upper, thickness_m[index])
            both = p_delay * s_delay
            ratio, lower = (
                Pairs(ratio.a * p_delay**2, ratio.b * both, ratio.c * both, ratio.d * s_delay**2),
                upper,
            )
        self.top, self.surface_ratio = lower, ratio

    def _medium(self, index: int) -> Medium:
        slowness = self.p_slowness[index, :, None], self.s_slowness[index, :, None]
        return Medium.of(self.layers.density_kg_m3[index], *slowness, self.p, self.omega)

    def _delays(self, medium: Medium, distance_m: float) -> tuple[Complexes, Complexes]:
        turn = -1j * distance_m * self.omega
        return np.exp(turn * medium.qp), np.exp(turn * medium.qs)

    def _cross(self, upper: Medium, lower: Medium, ratio: Pairs) -> tuple[Pairs, Pairs]:
        if not self.physics.multiples:
            reflection, down, up = interface(upper, lower, self.p)
            return reflection + up @ ratio @ down, down
        same, opposite = coupling(upper, lower, self.p)
        down = (same + opposite @ ratio).inverse()
        return (opposite + same @ ratio) @ down, down

    def motions(self, source: int, weight: Floats, depth_m: Floats) -> Iterator[tuple[Complexes, Complexes]]:
        """The weighted vertical and radial motion at each depth."""
        top, arriving = self.top, self.physics.arriving(source)
        q, slowness = ((top.qp, top.p_slowness), (top.qs, top.s_slowness))[source]
        sent = weight * (UNIT_DISTANCE_M / (1j * self.omega * slowness)) / q
        down = (0 * sent, sent) if source else (sent, 0 * sent)
        mirror = free_surface(top, self.p) if self.physics.free_surface else Pairs(0.0, 0.0, 0.0, 0.0)
        if self.physics.free_surface:
            down = (IDENTITY - mirror @ self.surface_ratio).inverse().times(*down)
        if depth_m[0] == 0:
            up = _only(arriving, self.surface_ratio.times(*down))
            yield self._motion(top, mirror.times(*up), up)
        buried_m = depth_m[depth_m > 0]
        home = self.layers.index_at(buried_m)
        for index in range(home.max(initial=-1) + 1):
            medium, ratio, passed = self.kept[index]
            top_m, here_m = self.layers.top_m[index], buried_m[home == index]
            base_m = max([top_m + self.layers.thickness_m[index], *here_m[-1:]])
            steps_m = np.diff(np.r_[top_m, here_m, base_m]).round(6)
            delays = {step_m: self._delays(medium, step_m) for step_m in set(steps_m)}
            downs = _marched(down, [delays[step_m] for step_m in steps_m])
            ups = _marched(ratio.times(*downs[-1]), [delays[step_m] for step_m in steps_m[:0:-1]])
            for going, coming in zip(downs[:-1], reversed(ups), strict=True):
                yield self._motion(medium, _only(arriving, going), _only(arriving, coming))
            down = passed.times(*downs[-1])

    def _motion(self, medium: Medium, down: Any, up: Any) -> tuple[Complexes, Complexes]:
        vertical = medium.qp * (down[0] - up[0]) - self.p * (down[1] - up[1])
        return vertical, self.p * (down[0] + up[0]) + medium.qs * (down[1] + up[1])


def _marched(waves: Any, delays: list[tuple[Complexes, Complexes]]) -> list[Any]:
    found = []
    for p_delay, s_delay in delays:
        waves = waves[0] * p_delay, waves[1] * s_delay
        found.append(waves)
    return found


def _only(kinds: list[int], waves: Any) -> tuple[Any, ...]:
    return tuple(wave if kind in kinds else 0.0 for kind, wave in enumerate(waves))
