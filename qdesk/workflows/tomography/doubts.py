"""Reasons to doubt a tomography as a whole, in words."""

import numpy as np

from qdesk.core.messages import Flag, Message
from qdesk.core.tomography.inversion import Solution
from qdesk.workflows.tomography.picking import Picked
from qdesk.workflows.tomography.result import Tomography

MOST_LOST_SHARE = 0.1
MOST_ERROR_PERIODS = 0.08
MOST_TUNING_PERIODS = 0.05
MOST_INFLATION = 2.0
MOST_VELOCITY_ERROR = 0.06
LEAST_SPREAD = 0.5
"""Longest offset over the depth of the deepest reflectors."""


def doubts(result: Tomography, picked: Picked, solution: Solution) -> tuple[str, ...]:
    picks = result.picks.take(result.picks.kept)
    period_s = picked.calibration.window.band.period_s
    found = []
    if abs(excess := 1 / picked.velocity_scale - 1) > MOST_VELOCITY_ERROR:
        found.append(
            f"The velocity model seems about {abs(excess):.0%} too {'fast' if excess > 0 else 'slow'} for "
            "the moveout of these gathers. Depths and Q are doubtful until it is corrected."
        )
    error_s = float(np.quantile(picks.error_s, 0.75))
    lost = f", and {picked.lost_share:.0%} were lost in noise" * (picked.lost_share > MOST_LOST_SHARE)
    if lost or error_s > MOST_ERROR_PERIODS * period_s:
        found.append(
            Message(
                f"The reflections are weak: a quarter of the picks are uncertain by {1000.0 * error_s:.1f} "
                f"ms of t* or more{lost}. Pockets may be missed or blurred, and the background read too "
                "lossless. Remove noise first, or try wider cells",
                Flag("--cell-width"),
                ".",
            )
        )
    residual_s = result.residual_s[result.picks.kept]
    tuning_s = float(np.median(np.abs(residual_s - solution.misfit.unshared_s(residual_s))))
    if tuning_s > MOST_TUNING_PERIODS * period_s:
        found.append(
            f"Reflectors differ in their spectra by about {1e3 * tuning_s:.1f} ms of t* that loss does not "
            "explain, as thin beds make them. Pockets are less affected than the background Q, which is "
            "doubtful."
        )
    elif solution.inflation > MOST_INFLATION:
        found.append(
            "The picks' errors run along the reflectors, as thin beds make them. Pockets may read too weak, "
            "and the background Q is doubtful."
        )
    depths_m = result.stack.facets.point_m[picks.event, 2]
    if picks.offset_m.max() < LEAST_SPREAD * np.quantile(depths_m, 0.75):
        found.append(
            "The offsets are short beside the depth of the reflectors, so only the reflectors above and "
            "below a pocket fix its depth and thickness."
        )
    if len(np.unique(picked.events.reflector[picks.event])) == 1:
        found.append("Only one reflector was picked, so its own changes of spectrum would pass for loss.")
    if result.background.low <= 0:
        found.append("The background Q is not resolved: the 95% interval of its 1/Q holds zero.")
    return tuple(found)
