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
_TRIALS_M_S = np.geomspace(1500, 5000, 12)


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
    stated: str | None, gathers: Seismic, midpoints: Midpoints, velocity: VelocityModel | None
) -> tuple[bool, tuple[str, ...]]:
    """The answer, and a warning if it was found from the data to be yes.

    With no velocity, the gathers are flat if they stack better as they are than at any of several.
    """
    if stated is not None:
        return stated == "applied", ()
    full = np.flatnonzero(midpoints.fold >= np.percentile(midpoints.fold, 75))
    tried = full[evenly_spread(len(full), _GATHERS_TRIED)]
    samples = [
        (gathers.read(numbers), midpoints.offset_m[numbers]) for numbers in map(midpoints.traces, tried)
    ]
    times_s = gathers.times_s
    if velocity is None:
        trials = [np.full((len(tried), len(times_s)), each) for each in _TRIALS_M_S]
    else:
        trials = [velocity.rms_m_s(midpoints.places.take(tried), times_s)]
    if not all(
        has_nmo(((*each, row) for each, row in zip(samples, rms_m_s, strict=True)), gathers.axis)
        for rms_m_s in trials
    ):
        return False, ()
    return True, (
        Message(
            "The reflections are flat, so NMO is taken as applied",
            Flag("--nmo"),
            ", and is undone.",
            weight=Weight.NOTE,
        ),
    )
