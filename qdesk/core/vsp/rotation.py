"""Three components turned towards the direct wave."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.spectra.windows import cut_tapered
from qdesk.core.stored import stored

HODOGRAM_POINTS = 64


@stored("vsp-rotation")
@dataclass(frozen=True, eq=False)
class Rotation:
    """The direct wave's motion at each level; NaN where it has no pick."""

    azimuth_deg: Floats
    """From the first horizontal component towards the second."""
    incidence_deg: Floats
    """From the tool's axis."""
    linearity: Floats
    """1 for motion along a line, 0 for a circle."""
    motion: Floats
    """Components as recorded × levels × samples, over two periods."""


def rotate(components: Floats, position: Floats, period: float) -> tuple[Floats, Rotation]:
    """Vertical and two horizontals → along the direct wave, radial, and transverse.

    The direct wave's direction is the main axis of particle motion over two periods about its pick.
    The first result keeps the vertical's polarity.
    """
    motion = cut_tapered(components, np.nan_to_num(position) - period, 2 * period, 0.25, 0.25).astype(float)
    power, directions = np.linalg.eigh(np.einsum("ilt,jlt->lij", motion, motion))
    direct = directions[:, :, -1] * np.where(directions[:, :1, -1] < 0, -1, 1)
    azimuth = np.arctan2(direct[:, 2], direct[:, 1])
    radial = np.c_[np.zeros(len(direct)), np.cos(azimuth), np.sin(azimuth)]
    axes = np.array([direct, radial, np.cross([1, 0, 0], radial)], np.float32)
    blank = np.where(np.isfinite(position) & (power[:, 2] > 0), 0, np.nan)
    return np.einsum("kli,ilt->klt", axes, components), Rotation(
        np.degrees(azimuth) % 360 + blank,
        np.degrees(np.arccos(np.minimum(direct[:, 0], 1))) + blank,
        1 - np.sqrt(np.maximum(power[:, 1], 0) / (power[:, 2] + 1e-300)) + blank,
        scipy.signal.resample(motion, HODOGRAM_POINTS, axis=2).astype(np.float32),
    )
