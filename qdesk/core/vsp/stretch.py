"""A drift of the source, seen in the shape of the spectra.

Absorption tilts a log spectrum and leaves its curvature alone. A source whose frequencies all rise by a share
ε adds `−ε f d(ln S)/df`, which also bends it: much for a Ricker-like spectrum, and hardly for an impact's.
"""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.spectra.lines import fit_line
from qdesk.core.spectra.wavelets import smooth_amplitude
from qdesk.core.vsp.joint import JointFit
from qdesk.core.vsp.prepared import PreparedVsp

LAYERING_SD = 0.025
"""The least drift that the beds of real wells pass for."""
DRIFT_PER_RIPPLE = 2.2
"""Stronger beds pass for more, and show in the ripples of the log spectra, which no smooth source makes."""
LEAST_SDS = 3.5
LEAST_FREQUENCIES = 8


def seen_drift(prepared: PreparedVsp, joint: JointFit, along: Floats) -> float:
    """The change of the source's frequencies, as a share, while `along` goes from 0 to 1; or none."""
    wavelets, weight, band = prepared.good_wavelets, joint.weight, joint.band
    frequency_hz, total = wavelets.frequency_hz, joint.weight.sum(axis=0)
    if np.count_nonzero(total) < LEAST_FREQUENCIES:
        return 0.0
    lifted = 0.5 * scipy.special.exp1(np.clip((joint.amplitude / (joint.noise + 1e-30)) ** 2, 1, 30))
    residual = np.log((wavelets.amplitude + 1e-30) / (joint.amplitude + 1e-30)) - lifted
    source = smooth_amplitude(
        prepared.window.wavelets(prepared.reference.trace).amplitude * np.exp(joint.log_source), 1
    )
    change = -frequency_hz * np.gradient(np.log(source + 1e-30), frequency_hz)
    root = np.sqrt(frequency_hz / frequency_hz[-1])
    smooth = np.polyval(np.polyfit(root[band], change[band], 3, w=np.sqrt(total[band])), root)
    pattern = np.outer(along, smooth * band)
    for _ in range(12):  # Less what the source, the gains and t* have taken of it.
        pattern -= (weight * pattern).sum(axis=0) / (total + 1e-30)
        pattern = np.nan_to_num(pattern - fit_line(frequency_hz, pattern, weight).at(frequency_hz))
    information = np.sum(weight * pattern**2) + 1e-30
    drift = float(np.sum(weight * pattern * residual) / information)
    layering_sd = max(LAYERING_SD, DRIFT_PER_RIPPLE * np.sqrt(joint.unexplained_variance))
    sd = np.sqrt(prepared.window.resolution_hz / frequency_hz[1] / information + layering_sd**2)
    return drift if abs(drift) > LEAST_SDS * sd else 0.0
