"""Whether a Q model, or a horizon, reaches all of a survey."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import BINS, CDP, MAP, Positions, group_by_position
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message
from qdesk.core.qmodel.model import QModel

TOLERATED_SHARE = 0.2
TOLERATED_SHARE_OF_TIME = 0.05
TRACES_TRIED = 20_000
TRACES_AT_ONCE = 50_000
WAY_OUT = Message(
    "Give one that does, or extend the model from its nearest edge", Flag("--extend-model"), "."
)


def check_coverage(model: QModel, geometry: Geometry, axis: SampleAxis, extend: bool) -> tuple[str, ...]:
    """Warnings where the model is stretched a little to reach the data; an error where it is a guess."""
    warnings: tuple[str, ...] = ()
    if model.positions is not None:
        tried = geometry.take(slice(None, None, max(1, len(geometry) // TRACES_TRIED)))
        share = 1 - float(model.positions.place(tried, "Q model").covered.mean())
        if share > TOLERATED_SHARE and not extend:
            own, traces = model.positions.spans(tried)
            raise InputError(
                f"The Q model does not cover {share:.0%} of the traces: it spans {own}; they span {traces}. "
                + WAY_OUT
            )
        if share > 0:
            warnings += (f"{share:.1%} of the traces lie beyond the Q model, whose edge is used there.",)
    return warnings + check_times(model, axis, extend)


def check_times(model: QModel, axis: SampleAxis, extend: bool) -> tuple[str, ...]:
    if model.top_s is None:
        return ()
    end_s, first_s, last_s = float(axis.values()[-1]), float(model.top_s.min()), float(model.top_s.max())
    if first_s >= end_s > 0:
        raise InputError(
            f"The Q model does not cover the data: it starts at {1e3 * first_s:g} ms, and they end at "
            f"{1e3 * end_s:g} ms. Give its tops as two-way times in ms."
        )
    known_s = (
        model.axis.values()[-1] + model.axis.step if model.axis and model.axis.domain == "time" else np.inf
    )
    if known_s < end_s - axis.step:
        short = f"ends at {1e3 * known_s:g} ms, and the data run to {1e3 * end_s:g} ms"
        if end_s - known_s > TOLERATED_SHARE_OF_TIME * axis.step * axis.count and not extend:
            raise InputError(f"The Q model does not cover the data: it {short}. {WAY_OUT}")
        return (f"The Q model {short}; its last values are used below.",)
    if 0 < last_s < 0.005 * end_s:
        return (f"The Q model's last layer starts at {1e3 * last_s:g} ms. Are its tops in seconds, not ms?",)
    if first_s > 0:
        return (f"The Q model starts at {1e3 * first_s:g} ms, and nothing is taken as lost above that.",)
    return ()


def horizon_times_s(horizon: Horizon, geometry: Geometry, extend: bool) -> tuple[Floats, tuple[str, ...]]:
    """The horizon at every trace, with its gaps bridged, and a warning if it had any."""
    times_s = horizon.times_on(geometry)
    picked, gaps = np.flatnonzero(np.isfinite(times_s)), np.flatnonzero(~np.isfinite(times_s))
    if len(picked) == 0:
        raise InputError("The horizon has no point on these traces. Give one that was picked on them.")
    if len(gaps) == 0:
        return times_s, ()
    # The horizon was matched by numbering where it could be, and junk coordinates must not undo that.
    has_bins = geometry.inline is not None and geometry.crossline is not None
    places = Positions.of(geometry).only(BINS if has_bins else MAP if horizon.cdp is None else CDP)
    picked = picked[group_by_position(places.take(picked))[0]]
    outside = len(gaps)
    if len(picked) == 1:
        times_s[gaps] = times_s[picked[0]]
    else:
        known = places.take(picked)
        for first in range(0, len(gaps), TRACES_AT_ONCE):
            some = gaps[first : first + TRACES_AT_ONCE]
            placement = known.place(places.take(some))
            times_s[some] = placement.blend(times_s[picked, None])[:, 0]
            outside -= int(placement.covered.sum())
    if outside > TOLERATED_SHARE * len(geometry) and not extend:
        raise InputError(f"The horizon does not cover {outside / len(geometry):.0%} of the traces. {WAY_OUT}")
    return times_s, (f"The horizon has no point at {len(gaps):,} traces, and is interpolated there.",)
