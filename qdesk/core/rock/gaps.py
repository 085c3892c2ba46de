"""Predicts a curve within its gaps, as it would be predicted in a well that lacked it altogether."""

import dataclasses
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.progress import Progress
from qdesk.core.rock.formation import Formation, describe_formation
from qdesk.core.rock.moduli import DryRock
from qdesk.core.rock.solid import RockModel

# The bit of each curve in a sample's code of gaps, its output, and the roles that supply it.
GAP_BITS = {
    1: ("VP", ("vp", "sonic")),
    2: ("VS", ("vs", "shear_sonic")),
    4: ("RHOB", ("density",)),
    8: ("PHI", ("porosity",)),
    16: ("VCLAY", ("clay",)),
    32: ("SW", ("saturation",)),
    64: ("SWIRR", ("permeability",)),
    128: ("VCLAY", ("gamma",)),
}
GAP_CODES = "sum of " + ", ".join(f"{bit} {roles[0]}" for bit, (_, roles) in GAP_BITS.items())
_NO_CLAY, _NO_GAMMA = 16, 128


def gap_codes(well: Well) -> Ints:
    """For each sample, the sum of the bits of the well's curves that are null there."""
    codes = np.zeros(len(well.depth_m), dtype=np.uint8)
    for bit, (_, roles) in GAP_BITS.items():
        if curve := next(filter(None, map(well.curve, roles)), None):
            codes[np.isnan(curve.values)] |= bit
    if well.curve("clay"):
        codes[codes & _NO_CLAY == 0] &= ~np.uint8(_NO_GAMMA)
    return codes


def bridge_gaps(
    well: Well, model: RockModel, formation: Formation, progress: Progress, sw: Floats | None = None
) -> tuple[Formation, Ints]:
    """The formation with its gaps predicted, and the code of what was predicted at each sample.

    A depth stays a gap where nothing gives a porosity.
    """
    codes = gap_codes(well)
    patterns = np.unique(codes[codes > 0])
    for number, code in enumerate(patterns):
        progress.report(number / len(patterns), "Predicting in gaps")
        lacking = {role for bit, (_, roles) in GAP_BITS.items() if code & bit for role in roles}
        thinned = dataclasses.replace(well, curves=tuple(c for c in well.curves if c.role not in lacking))
        samples = codes == code
        try:
            predicted = describe_formation(thinned, model, sw)
        except InputError:
            codes[samples] = 0
            continue
        formation = _merged(formation, predicted, samples)
    partly = [mnemonic for bit, (mnemonic, _) in GAP_BITS.items() if (codes & bit).any()]
    sources = {
        name: f"mixed; {formation.sources[name]}, and predicted in its gaps (see PREDICTED)"
        for name in partly
    }
    return dataclasses.replace(formation, sources=formation.sources | sources), codes


def _merged(own: Formation, other: Formation, samples: Bools) -> Formation:
    def chosen(mine: Any, theirs: Any) -> Any:
        return mine if theirs is None or mine is theirs else np.where(samples, theirs, mine)

    dry = DryRock(**{name: chosen(value, getattr(other.dry, name)) for name, value in vars(own.dry).items()})
    logs = {n: chosen(v, getattr(other, n)) for n, v in vars(own).items() if isinstance(v, np.ndarray)}
    return dataclasses.replace(own, dry=dry, **logs)
