"""The change of interval 1/Q between horizons, from the change of t* across each interval."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.progress import Progress
from qdesk.core.repeats.errors import SIZE_ERROR
from qdesk.core.repeats.result import Doubt, SurveyChange
from qdesk.core.stack.result import StackQ
from qdesk.workflows.repeats.settings import RepeatSettings
from qdesk.workflows.repeats.survey_change import LEAST_WINDOW_SAMPLES, change_between

OUTER_WINDOW_S = 0.4
SHORTEST_OUTER_S = 0.12
NARROWEST_FOR_MEANS = 5
MOST_DROPPED = 0.02


@dataclass(frozen=True, eq=False)
class IntervalChange:
    inv_q: Floats
    """The change, its lower and its upper bound × intervals × traces."""
    mean: Floats
    """The same three × intervals, over all traces."""
    stretch_s: Floats
    """Intervals × traces: how much longer each takes in the monitor."""
    flags: Ints
    warnings: tuple[str, ...]


def interval_change(
    base: Seismic, monitor: Seismic, measured: StackQ, settings: RepeatSettings, progress: Progress
) -> IntervalChange:
    found = wide = _changes(base, monitor, measured, settings, progress.part(0, 0.7))
    # Noisy traces drop out where the loss is largest, which would lower the means. Wider averages keep them.
    dropped = max(np.mean(each.flags & Doubt.NO_BAND > 0) for each in found)
    if dropped > MOST_DROPPED and found[0].average < NARROWEST_FOR_MEANS:
        wide = _changes(base, monitor, measured, replace(settings, average=None), progress.part(0.7, 1))
    inv_q, stretch_s = _as_inv_q(found, measured)
    thickness_s = np.nanmedian(np.diff(measured.time_s, axis=0), axis=1)
    means = [_mean(*each) for each in zip(_as_inv_q(wide, measured)[0][0], wide, thickness_s, strict=True)]
    warnings = tuple(dict.fromkeys(warning for each in found for warning in each.warnings))
    return IntervalChange(inv_q, np.transpose(means), stretch_s, np.array([n.flags for n in found]), warnings)


def _changes(
    base: Seismic, monitor: Seismic, measured: StackQ, settings: RepeatSettings, progress: Progress
) -> list[SurveyChange]:
    count = len(measured.inv_q)
    return [
        change_between(
            base, monitor, np.vstack(windows_s), settings, progress.part(n / count, (n + 1) / count)
        )
        for n, windows_s in enumerate(pairwise(_windows_s(measured)))
    ]


def _as_inv_q(changes: list[SurveyChange], measured: StackQ) -> tuple[Floats, Floats]:
    """`inv_q` and `stretch_s` of an `IntervalChange`."""
    thickness_s = np.diff(measured.time_s, axis=0)
    stretch_s = np.nan_to_num([each.shift_s * (each.flags == 0) for each in changes])
    later_s = np.where((thickness_s > 0) & (thickness_s + stretch_s > 0), thickness_s + stretch_s, np.nan)
    change_s = np.swapaxes([(each.t_star_s, each.low_s, each.high_s) for each in changes], 0, 1)
    # The base's own loss, too, is spread over the new time.
    return (change_s - np.nan_to_num(measured.inv_q) * stretch_s) / later_s, stretch_s


def _windows_s(measured: StackQ) -> list[Floats]:
    """The top and base × traces of a window at each horizon.

    Among many reflectors the outermost lie outside the intervals, whose beds a change of fluid alters.
    """
    axis, time_s, windows_s = measured.axis, measured.time_s.astype(float), []
    usual_s = np.nanmedian(time_s, axis=1)
    gaps_s = np.diff(usual_s, prepend=-np.inf, append=np.inf)
    for index, window in enumerate(measured.plan.windows):
        half_s = min(axis.step * (window.above + window.below) / 2, gaps_s[index : index + 2].min() / 2)
        half_s = max(half_s, axis.step * LEAST_WINDOW_SAMPLES / 2)
        edges_s = axis.step * window.shift + np.array([-half_s, half_s])
        room_s = {0: usual_s[0] - axis.start, len(time_s) - 1: axis.values()[-1] - usual_s[-1]}.get(index, 0)
        if not window.isolated and room_s >= SHORTEST_OUTER_S:
            edges_s = np.sort([0, min(room_s, OUTER_WINDOW_S) * (1 if index else -1)])
        windows_s.append(time_s[index] + edges_s[:, None])
    return windows_s


def _mean(inv_q: Floats, change: SurveyChange, thickness_s: float) -> tuple[float, float, float]:
    if not (known := np.isfinite(inv_q)).any():
        return np.nan, np.nan, np.nan
    mean, size_s = float(inv_q[known].mean()), SIZE_ERROR * change.t_star_s[known]
    own_s2 = np.maximum(change.margin_s[known] ** 2 - change.common_s**2 - size_s**2, 0)
    # Neighbours share their noise as well as their average.
    independent = max(np.sqrt(known.sum()) / np.sqrt(change.average), 1)
    margin_s = np.sqrt(own_s2.mean() / independent + change.common_s**2 + size_s.mean() ** 2)
    low_s, high_s = margin_s + max(change.drift_s, 0), margin_s - min(change.drift_s, 0)
    return mean, mean - low_s / thickness_s, mean + high_s / thickness_s
