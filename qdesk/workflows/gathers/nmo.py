"""Whether gathers have had NMO applied: the option, and the answer."""

from typing import Any

import numpy as np

from qdesk.core.arrays import evenly_spread
from qdesk.core.data.seismic import Seismic
from qdesk.core.gathers.moveout import has_nmo
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.messages import Flag, Message, Weight
from qdesk.core.settings import option
from qdesk.core.velocity.model import VelocityModel

_GATHERS_TRIED = 9


def nmo_option(section: str = "") -> Any:
    return option(
        None,
        "NMO",
        "Whether the gathers have had NMO applied. If so it is undone with the given velocities, which "
        "must be the ones that it used.",
        choices=("applied", "absent"),
        choice_labels={"applied": "Applied", "absent": "Not applied"},
        section=section,
        advanced=True,
    )


def is_nmo_applied(
    stated: str | None, gathers: Seismic, midpoints: Midpoints, velocity: VelocityModel
) -> tuple[bool, tuple[str, ...]]:
    """The answer, and a warning if it was found from the data to be yes."""
    if stated is not None:
        return stated == "applied", ()
    full = np.flatnonzero(midpoints.fold >= np.percentile(midpoints.fold, 75))
    tried = full[evenly_spread(len(full), _GATHERS_TRIED)]
    rms_m_s = velocity.rms_m_s(midpoints.places.take(tried), gathers.times_s)
    numbers = map(midpoints.traces, tried)
    samples = ((gathers.read(n), midpoints.offset_m[n], v) for n, v in zip(numbers, rms_m_s, strict=True))
    if not has_nmo(samples, gathers.time_axis):
        return False, ()
    return True, (
        Message(
            "The reflections are flat, so NMO is taken as applied",
            Flag("--nmo"),
            ", and is undone.",
            weight=Weight.NOTE,
        ),
    )
