"""Spreading and transmission: the change of amplitude with depth that is not absorption."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.spectra.peaks import centroid_and_variance
from qdesk.core.vsp.joint import JointFit
from qdesk.core.vsp.prepared import PreparedVsp

# Particle velocity falls as the square root of impedance; Gardner's density goes as v^¼.
VELOCITY_EXPONENT = {"none": 0.0, "velocity": 0.5, "gardner": 0.625}
EXPONENT_SD = np.array([0.2, 0.1])
"""How well the powers of velocity and of distance are known."""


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
        "layered": prepared.rays.spreading_m()[good],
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


def law_errors_s(prepared: PreparedVsp) -> Floats:
    """Good levels × 2: the t* that a wrong density, and a wrong spreading, would pass for."""
    good, wavelets = prepared.good, prepared.good_wavelets
    logs = np.log(np.c_[prepared.rays.local_velocity_m_s, prepared.rays.spreading_m()][good])
    dominant_hz = centroid_and_variance(wavelets.frequency_hz, wavelets.amplitude**2)[0]
    return (logs - logs[0]) * EXPONENT_SD / (np.pi * np.nan_to_num(dominant_hz, nan=np.inf)[:, None])
