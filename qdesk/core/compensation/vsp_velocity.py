"""The velocities that place a VSP's receivers in a Q model."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.layers import Layers

MOST_LAYERS = 16
FEWEST_PICKS = 3
SPEEDS_M_S = (300.0, 9000.0)


def layers_of_first_breaks(depth_m: Floats, vertical_s: Floats) -> Layers:
    """A few layers through the medians of the one-way vertical times, so that bad picks do not count."""
    good = np.flatnonzero(np.isfinite(vertical_s) & (vertical_s > 0) & (depth_m > 0))
    if len(good) == 0:
        raise InputError(
            "The VSP has no first breaks to place its receivers in time. Give a velocity model",
            Flag("--velocity"),
            ".",
        )
    groups = np.array_split(
        good[np.argsort(depth_m[good])], np.clip(len(good) // FEWEST_PICKS, 1, MOST_LAYERS)
    )
    base_m, first = np.unique([np.median(depth_m[group]) for group in groups], return_index=True)
    base_s = np.array([np.median(vertical_s[groups[index]]) for index in first])
    slowness_s_m = np.diff(base_s, prepend=0) / np.diff(base_m, prepend=0)
    speed_m_s = 1 / np.clip(slowness_s_m, 1 / SPEEDS_M_S[1], 1 / SPEEDS_M_S[0])
    return Layers(np.r_[0, base_m[:-1]], speed_m_s, np.ones(len(base_m)), np.zeros(len(base_m)))
