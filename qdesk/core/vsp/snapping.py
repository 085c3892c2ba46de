"""Where a click on a VSP puts a first break. Positions are in samples."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.horizons.snapping import snap
from qdesk.core.spectra.windows import cut
from qdesk.core.vsp.arrivals import onset_of

LOBE_PERIODS, NEAR_PERIODS = 0.45, 0.15
"""How far a click reaches for the lobe that it means, and for any lobe at all."""


def snapped(traces: Floats, clicked: Floats, to: str, period: float) -> Floats:
    """`to` is "peak", "trough", "onset" or "none". Where there is none nearby, the click stands."""
    if to == "none":
        return clicked
    if to == "onset":
        first = np.rint(clicked - period).astype(int)
        found = first + np.array([onset_of(each) for each in cut(traces, first, round(2 * period))])
    else:
        found = snap(traces, clicked, to, LOBE_PERIODS * period)
    return np.where(np.abs(found - clicked) <= 2 * LOBE_PERIODS * period, found, clicked)


def snapped_like_others(traces: Floats, clicked: Floats, lobe: str, period: float, present: Floats) -> Floats:
    """To the lobe of the other levels, but never back to a pick that the click moves away from."""
    found, near = snapped(traces, clicked, lobe, period), NEAR_PERIODS * period
    other = snap(traces, clicked, "trough" if lobe == "peak" else "peak", near)
    refused = (np.abs(found - present) < near / 2) & (np.abs(clicked - present) > near)
    return np.where(refused, np.where(np.isnan(other), clicked, other), found)
