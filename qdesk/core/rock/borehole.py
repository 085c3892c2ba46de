"""What the caliper, and neutron beside density, say of a hole and the gas around it."""

import re

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.well import Well

LEAST_CROSSOVER = 0.03
_BLOCK_M, _BIT_STEP_M = 30.0, 0.03
# What a neutron tool scaled for limestone reads too low, in each lithology.
_NEUTRON_SHIFTS = np.array([0.04, 0.04, 0.0, -0.04])
_SANDSTONE_SCALE = re.compile(r"ss\b|sand", re.IGNORECASE)


def washouts(well: Well, enlargement_m: float) -> Bools:
    """Where the hole is this much wider than the bit. Without a bit size, the caliper's own gauge serves."""
    caliper_m, bit_m = well.log("caliper"), well.log("bit_size")
    if caliper_m is None:
        return np.zeros(len(well.depth_m), dtype=bool)
    return caliper_m - (_gauge_m(well.depth_m, caliper_m) if bit_m is None else bit_m) > enlargement_m


def _gauge_m(depth_m: Floats, caliper_m: Floats) -> Floats:
    """Bits only get smaller, so the gauge is the narrowest stretch above, unless all below is wider."""
    known = np.isfinite(caliper_m)
    depths_m, sizes_m = depth_m[known], caliper_m[known]
    starts = np.flatnonzero(np.diff((depths_m - depths_m[0]) // _BLOCK_M, prepend=-1))
    blocks_m = np.array([np.median(block) for block in np.split(sizes_m, starts[1:])])
    # The block in which the bit changes still has the larger bit.
    above_m = np.minimum.accumulate(np.r_[blocks_m[0], blocks_m[:-1]])
    # Within one bit's run, the hole widens slowly towards the top, where it has stood open longest.
    runs = np.flatnonzero(np.diff(above_m, prepend=np.inf) < -_BIT_STEP_M)
    above_m = np.repeat(np.minimum.reduceat(above_m, runs), np.diff(runs, append=len(above_m)))
    below_m = np.minimum(np.minimum.accumulate(blocks_m[::-1])[::-1], blocks_m[0])
    gauge_m = np.maximum(above_m, below_m)
    return gauge_m[np.maximum(np.searchsorted(depths_m[starts], depth_m, "right") - 1, 0)]


def limestone_neutron(well: Well) -> Floats | None:
    """The neutron porosity on the limestone scale, which a curve is on unless its name says sandstone."""
    curve = well.curve("neutron")
    if curve is None:
        return None
    is_sandstone = bool(_SANDSTONE_SCALE.search(f"{curve.mnemonic} {curve.description}"))
    return curve.values * curve.scale - is_sandstone * _NEUTRON_SHIFTS[0]


def neutron_porosity(on_limestone_scale: Floats, lithology: Ints) -> Floats:
    return on_limestone_scale + _NEUTRON_SHIFTS[lithology]
