"""The change of interval 1/Q between horizons, from the change of t* across each interval."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.progress import Progress
from qdesk.core.repeats.errors import SIZE_ERROR
from qdesk.core.repeats.result import SurveyChange
from qdesk.core.stack.result import StackQ
from qdesk.workflows.repeats.settings import RepeatSettings
from qdesk.workflows.repeats.survey_change import LEAST_WINDOW_SAMPLES, change_between

OUTER_WINDOW_S = 0.4
SHORTEST_OUTER_S = 0.12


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
    count, windows_s = len(measured.inv_q), _windows_s(measured)
    found = [
        change_between(
            base,
            monitor,
            np.vstack(windows_s[n : n + 2]),
            settings,
            progress.part(n / count, (n + 1) / count),
        )
        for n in range(count)
    ]
    thickness_s = np.diff(measured.time_s, axis=0)
    thickness_s = np.where(thickness_s > 0, thickness_s, np.nan)
    stretch_s = np.nan_to_num([each.shift_s * (each.flags == 0) for each in found])
    change_s = np.swapaxes([(each.t_star_s, each.low_s, each.high_s) for each in found], 0, 1)
    # The base's own loss, too, is spread over the new time.
    inv_q = (change_s - np.nan_to_num(measured.inv_q) * stretch_s) / (thickness_s + stretch_s)
    means = [_mean(inv_q[0, n], each, float(np.nanmedian(thickness_s[n]))) for n, each in enumerate(found)]
    warnings = tuple(dict.fromkeys(warning for each in found for warning in each.warnings))
    return IntervalChange(inv_q, np.transpose(means), stretch_s, np.array([n.flags for n in found]), warnings)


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
