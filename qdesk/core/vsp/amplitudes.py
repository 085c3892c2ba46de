"""Spreading and transmission: the change of amplitude with depth that is not absorption."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.vsp.joint import JointFit
from qdesk.core.vsp.preparation import PreparedVsp

# Particle velocity falls as the square root of impedance; Gardner's density goes as v^¼.
VELOCITY_EXPONENT = {"none": 0.0, "velocity": 0.5, "gardner": 0.625}


@dataclass(frozen=True, eq=False)
class AmplitudeLaw:
    spreading: str
    transmission: str
    log_amplitude: Floats
    """At each good level, relative to the first."""
    scatter: float
    """The standard deviation of the receivers' log gains about the law."""


def amplitude_law(prepared: PreparedVsp, joint: JointFit) -> AmplitudeLaw:
    """The law that the settings name or, where they say "auto", that best fits the joint inversion's gains.

    A file may have been scaled already, or modelled with plane waves, so no law can simply be assumed.
    """
    good, settings = prepared.good, prepared.settings
    distances_m = {
        "layered": _layered_spreading_m(prepared, joint),
        "distance": prepared.levels.distance_m[good],
        "none": np.ones(good.sum()),
    }
    log_velocity = np.log(prepared.rays.local_velocity_m_s[good])
    weight = 1 / (joint.sd_s**2 + np.median(joint.sd_s) ** 2) + 1e-30
    laws = []
    for spreading, distance_m in distances_m.items():
        for transmission, exponent in VELOCITY_EXPONENT.items():
            if settings.spreading in ("auto", spreading) and settings.transmission in ("auto", transmission):
                law = -np.log(distance_m) - exponent * log_velocity
                misfit = joint.log_gain - law - np.average(joint.log_gain - law, weights=weight)
                scatter = float(np.sqrt(np.pi / 2) * np.average(np.abs(misfit), weights=weight))
                laws.append(AmplitudeLaw(spreading, transmission, law - law[0], scatter))
    return min(laws, key=lambda law: law.scatter)


def _layered_spreading_m(prepared: PreparedVsp, joint: JointFit) -> Floats:
    """A zero-phase wavelet arrives at its main lobe, and a causal one at its onset, through a faster
    overburden. The top levels, where that matters, tell which.
    """
    rays, good, top = prepared.rays, prepared.good, slice(max(len(joint.log_gain) // 4, 3))
    delay_s = min(prepared.reference.lobe_delay_s, rays.overburden_s / 2)
    either_m = [rays.spreading_m()[good], rays.without_delay(delay_s).spreading_m()[good]]
    gain = joint.log_gain + VELOCITY_EXPONENT["velocity"] * np.log(rays.local_velocity_m_s[good])
    return min(either_m, key=lambda distance_m: float(np.std((gain + np.log(distance_m))[top])))
