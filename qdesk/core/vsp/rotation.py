"""Three components turned towards the direct wave."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.spectra.windows import cut_tapered


def rotate(components: Floats, position: Floats, period: float) -> Floats:
    """Vertical and two horizontals → along the direct wave, radial, and transverse.

    The direct wave's direction is the main axis of particle motion over two periods about its pick.
    The first result keeps the vertical's polarity.
    """
    motion = cut_tapered(components, np.nan_to_num(position) - period, 2 * period, 0.25, 0.25).astype(float)
    direct = np.linalg.eigh(np.einsum("ilt,jlt->lij", motion, motion))[1][:, :, -1]
    direct *= np.where(direct[:, :1] < 0, -1, 1)
    azimuth = np.arctan2(direct[:, 2], direct[:, 1])
    radial = np.c_[np.zeros(len(direct)), np.cos(azimuth), np.sin(azimuth)]
    axes = np.array([direct, radial, np.cross([1, 0, 0], radial)], np.float32)
    return np.einsum("kli,ilt->klt", axes, components)
