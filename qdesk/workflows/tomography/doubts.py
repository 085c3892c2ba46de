"""Reasons to doubt a tomography as a whole, in words."""

from collections.abc import Iterator

import numpy as np

from qdesk.core.messages import Flag, Message, Remedy, Weight
from qdesk.core.tomography.background import Background
from qdesk.core.tomography.contrasts import FEWEST_ALIKE
from qdesk.workflows.tomography.picking import Picked
from qdesk.workflows.tomography.result import Tomography
from qdesk.workflows.tomography.stacking import Stacked

MOST_LOST_SHARE = 0.1
MOST_ERROR_PERIODS = 0.08
MOST_TUNING_PERIODS = 0.05
MOST_VELOCITY_ERROR = 0.06
LEAST_SEEN_SHARE = 0.75
LEAST_SPREAD = 0.5
"""Longest offset over the depth of the deepest reflectors."""


def doubts(result: Tomography, stacked: Stacked, picked: Picked, background: Background) -> Iterator[Message]:
    if abs(excess := 1 / stacked.velocity_scale - 1) > MOST_VELOCITY_ERROR:
        yield Message(
            f"The velocities seem {abs(excess):.0%} too {'fast' if excess > 0 else 'slow'}. They do not fit "
            "the moveout of these gathers, so depths and Q are doubtful until they are corrected."
        )
    yield from _about_pockets(result)
    yield from _about_background(result, picked, background)


def _about_pockets(result: Tomography) -> Iterator[Message]:
    if result.contrasts is None:
        yield Message(
            "No pocket could be looked for. That needs the same beds at the same offset in at least "
            f"{FEWEST_ALIKE} columns of cells, which a few shots do not give. The model is the "
            "background alone.",
            weight=Weight.SERIOUS,
        )
        return
    seen = result.is_seen.any(axis=2).sum() / (result.coverage > 0).any(axis=2).sum()
    if seen < LEAST_SEEN_SHARE:
        yield Message(
            f"Pockets would be missed under {1 - seen:.0%} of the survey. The beds' spectra there are too "
            "noisy, or change too fast sideways. The model is faded where it is blind. Remove noise first."
        )
    picks = result.picks
    if picks.offset_m.max() < LEAST_SPREAD * np.quantile(result.stack.facets.point_m[picks.event, 2], 0.75):
        yield Message(
            "The offsets are short. Only reflectors above and below a pocket fix its depth and thickness.",
            weight=Weight.NOTE,
        )
    if len(np.unique(result.contrasts.beds.reflector[result.contrasts.picks.event])) == 1:
        yield Message("Only one bed was compared. Its own changes of spectrum would pass for loss.")


def _about_background(result: Tomography, picked: Picked, background: Background) -> Iterator[Message]:
    kept, period_s = result.picks.kept, result.period_s
    error_s = float(np.quantile(result.picks.error_s[kept], 0.75))
    lost = f", and {picked.lost_share:.0%} were lost in noise" * (picked.lost_share > MOST_LOST_SHARE)
    if lost or error_s > MOST_ERROR_PERIODS * period_s:
        yield Message(
            f"The reflections are weak. A quarter of the picks are uncertain by {1e3 * error_s:.1f} ms of t* "
            f"or more{lost}, so the background may read too lossless. Remove noise first, or try wider cells",
            Flag("--cell-width"),
            ".",
            remedy=Remedy("Widen the cells", {"--cell-width": f"{2 * result.cells.step_m[0]:.0f}"}),
        )
    is_tuned = background.tuning_s > MOST_TUNING_PERIODS * period_s
    if is_tuned or result.background.low <= 0:
        verdict = "rough" if result.background.low > 0 else "not resolved"
        cause = f"Reflectors differ by {1e3 * background.tuning_s:.1f} ms of t*, as thin beds make them. "
        yield Message(
            f"The background Q is {verdict}. {cause * is_tuned}That leaves the level of the model "
            "doubtful, but not the pockets' excess t*.",
            weight=Weight.NOTE if result.background.low > 0 else Weight.CAUTION,
        )
