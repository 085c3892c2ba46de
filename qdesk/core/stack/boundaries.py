"""Places horizons on a survey as the boundaries of intervals, and says what is wrong with them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag


def boundary_times(seismic: Seismic, horizons: Sequence[Horizon]) -> tuple[Floats, tuple[str, ...]]:
    """Horizons × traces in seconds, shallowest first and NaN in holes; and any warnings."""
    if len(horizons) < 2:
        raise InputError(
            "Interval Q needs at least two horizons",
            Flag("--horizon"),
            ". Track another, or measure a smooth Q, which needs none (qdesk smooth-q).",
        )
    time_s = np.empty((len(horizons), seismic.trace_count), np.float32)
    for index, horizon in enumerate(horizons):
        time_s[index] = _placed(seismic, horizon, index + 1)
    if not any(_is_reversed(upper, lower) for upper, lower in pairwise(time_s)):
        return time_s, ()
    order = np.argsort([sum(_is_reversed(each, other) for other in time_s) for each in time_s], kind="stable")
    numbers = ", ".join(map(str, order + 1))
    return time_s[order], (f"The horizons were not in order of time, and are used in the order {numbers}.",)


def _placed(seismic: Seismic, horizon: Horizon, number: int) -> Floats:
    times_s, (first_s, last_s) = horizon.times_on(seismic.geometry), seismic.times_s[[0, -1]]
    if np.isnan(times_s).all():
        raise InputError(
            f"Horizon {number} has no point on this survey. Check that it belongs to it, and that both "
            "use the same CDP numbers, inlines and crosslines, or coordinates."
        )
    if not ((times_s >= first_s) & (times_s <= last_s)).any():
        raise InputError(
            f"Horizon {number} lies at {1e3 * np.nanmin(times_s):g} to {1e3 * np.nanmax(times_s):g} ms, "
            f"outside the traces, which run from {1e3 * first_s:g} to {1e3 * last_s:g} ms. "
            "Check its unit, or leave it out."
        )
    return times_s


def _is_reversed(upper_s: Floats, lower_s: Floats) -> bool:
    return bool(np.count_nonzero(upper_s > lower_s) > np.count_nonzero(upper_s < lower_s))
