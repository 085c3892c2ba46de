"""The 1-D visco-acoustic VSP: plane waves at normal incidence through any number of layers (Ganley).

Fields are the vertical motion that a geophone records, positive downwards, for a source at the surface.
At an interface `r = (Z₁ − Z₂) / (Z₁ + Z₂)`, with complex impedances. The ratio R of upgoing to downgoing
field obeys `R₁ = (r + R₂) / (1 + r R₂)`, and the downgoing field `D₂ = D₁ (1 + r) / (1 + r R₂)`.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.errors import InputError
from qdesk.core.modelling.layers import Layers
from qdesk.core.modelling.synthesis import Synthesis
from qdesk.core.progress import SILENT, Progress
from qdesk.core.wavelets import Wavelet

# The kernel's rows then stay in the processor's first-level cache.
_FREQUENCIES_AT_ONCE = 192


@dataclass(frozen=True)
class Physics:
    """Which effects are modelled. For no absorption, use `Layers.lossless`."""

    multiples: bool = True
    """Internal multiples."""
    transmission_loss: bool = True
    free_surface: bool = False


FULL_PHYSICS = Physics()


@dataclass(frozen=True, eq=False)
class Wavefields:
    """Receivers × samples."""

    down: Floats
    up: Floats

    @property
    def total(self) -> Floats:
        return self.down + self.up


def model_vsp(
    layers: Layers,
    receiver_depth_m: Floats,
    wavelet: Wavelet,
    sample_count: int,
    physics: Physics = FULL_PHYSICS,
    progress: Progress = SILENT,
) -> Wavefields:
    """Traces from time zero, at the wavelet's sample interval."""
    synthesis = Synthesis.of(wavelet, sample_count)
    down, up = vsp_response(layers, receiver_depth_m, synthesis.frequency_hz, physics, progress)
    return Wavefields(synthesis.traces(down), synthesis.traces(up))


def reflection_trace(
    layers: Layers, wavelet: Wavelet, sample_count: int, physics: Physics = FULL_PHYSICS
) -> Floats:
    """The reflections at the surface in two-way time, where a rise in impedance gives a positive peak."""
    return -model_vsp(layers, np.zeros(1), wavelet, sample_count, physics).up[0]


def vsp_response(
    layers: Layers,
    receiver_depth_m: Floats,
    frequency_hz: Complexes,
    physics: Physics = FULL_PHYSICS,
    progress: Progress = SILENT,
) -> tuple[Complexes, Complexes]:
    """The downgoing and upgoing fields of a unit impulse, as receivers × frequencies, none of them 0 Hz."""
    from qdesk.core.modelling.acoustic_kernel import climb

    if not (np.isfinite(receiver_depth_m) & (receiver_depth_m >= 0)).all():
        raise InputError("Receivers must lie at or below the surface, at depth 0.")
    station_m, station_of_receiver = np.unique(np.r_[0.0, receiver_depth_m], return_inverse=True)
    earth = layers.split_at(station_m)
    station = np.full(len(earth), -1)
    station[earth.index_at(station_m)] = np.arange(len(station_m))
    rows = np.array(
        [earth.thickness_m / earth.vp_m_s, 1 / (earth.vp_m_s * earth.density_kg_m3), earth.inv_qp]
    )
    switches = earth.dispersion == "kjartansson", float(physics.multiples), float(physics.transmission_loss)

    ratio, passed = np.empty((2, len(station_m), len(frequency_hz)), complex)
    gain = 0.0
    for first in range(0, len(frequency_hz), _FREQUENCIES_AT_ONCE):
        progress.report(first / len(frequency_hz), "Propagating")
        part = slice(first, first + _FREQUENCIES_AT_ONCE)
        turning = 1j * frequency_hz[part]
        laplace, log_ratio = _as_rows(2 * np.pi * turning), _as_rows(np.log(turning / earth.reference_hz))
        out = np.empty((len(station_m), 4, len(turning)))
        gain = max(gain, climb(rows, station, laplace, log_ratio, *switches, out))
        ratio[:, part], passed[:, part] = out[:, 0] + 1j * out[:, 1], out[:, 2] + 1j * out[:, 3]

    if not (physics.multiples and physics.transmission_loss):
        _check_stable(max(gain, physics.free_surface * np.abs(ratio[0]).max()))
    at_surface = 1 / (1 - physics.free_surface * ratio[:1])
    down = np.cumprod(np.concatenate([at_surface, passed[:-1]]), axis=0)[station_of_receiver[1:]]
    return down, down * ratio[station_of_receiver[1:]]


def _as_rows(values: Complexes) -> Floats:
    return np.array([values.real, values.imag])


def _check_stable(gain: float) -> None:
    if not gain < 1:
        raise InputError(
            "With these effects left out, the remaining multiples gain energy without limit in this earth. "
            "Switch transmission loss and internal multiples on together, or switch all multiples off."
        )
