"""Interval 1/Q between the reflections of each position, with what is doubtful about it."""

from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, Texts
from qdesk.core.estimators.advice import LEAST_BELIEVABLE_Q, doubt, joined
from qdesk.core.gathers.pfvo import effective_inv_q
from qdesk.core.gathers.reflections import Reflections
from qdesk.core.spectra.peaks import ricker_t_star_s

JOINT, PEAK_SHIFT = "joint", "peak-shift"
_Z_95 = 1.96
_NOTCHED_NEPERS = 0.3
# Of 1/Q, for what the fit leaves out: the taper's smoothing, and the frequency at which time is measured.
_RELATIVE_ERROR = 0.03
# The share of the sideways change of t* by which two successive events differ, as synthetics show.
_SIDEWAYS_SHARE = 0.3
# The colour of real layering drifts with depth, which no fit can tell from loss. This is its standard
# deviation over a whole record, as t* in periods, for each neper of tuning ripple.
_COLOUR_DRIFT = 0.3
_EVENT_DOUBTS = (
    "",
    "is muted, too stretched or off the record on nearly all traces",
    "is too weak against the noise",
    "is tuned (its peak frequency rises with offset)",
    "is tuned (its peak frequency barely falls with offset)",
    "is tuned (its spectrum is notched)",
)
_EMPTY = (
    "",
    "a horizon has no point here",
    "the horizons touch or cross here",
    "not measured: the horizons mark one reflection here, or lie off the record",
)


@dataclass(frozen=True, eq=False)
class Intervals:
    """One value a row; rows are in order of position, then of time."""

    position: Ints
    number: Ints
    upper: Ints
    """The events that bound it; −1 is the surface."""
    lower: Ints
    top_s: Floats
    base_s: Floats
    inv_q: Floats
    margin: Floats
    """Half the width of the 95% interval."""
    flag: Texts

    @property
    def resolved(self) -> Bools:
        return self.inv_q > self.margin

    def flagged(self, rows: Bools, words: str) -> "Intervals":
        """With a further doubt about these rows."""
        added = np.char.add(self.flag, np.where(self.flag == "", words, f"; {words}"))
        return replace(self, flag=np.where(rows, added, self.flag)) if rows.any() else self


def is_tuned(events: Reflections) -> Bools:
    return events.gf_too_small | (events.ripple > _NOTCHED_NEPERS)


def describe_event(events: Reflections, at: tuple[int, int]) -> str:
    """What is doubtful about one event, to follow “the event”; empty if nothing."""
    return _EVENT_DOUBTS[_doubts(events)[at]]


def intervals_between(
    events: Reflections, used: Bools, bounds_s: Floats, method: str, overburden: bool
) -> Intervals:
    """Between successive `used` events. `bounds_s` are their times or, where given, those of the horizons."""
    position, lower = np.nonzero(used)
    is_first = np.diff(position, prepend=-1) > 0
    upper = np.where(is_first, -1, np.roll(lower, 1))
    number = np.arange(len(position)) - np.searchsorted(position, position)
    if not overburden:
        position, upper, lower, number = (each[~is_first] for each in (position, upper, lower, number))
    top, base = (position, upper), (position, lower)
    top_s = np.where(upper < 0, 0, bounds_s[top])
    delay_s = events.time_s[base] - np.where(upper < 0, 0, events.time_s[top])
    apart = (bounds_s[base] > top_s) & (delay_s > events.period_s[base] / 2)
    delay_s = np.where(apart, delay_s, np.nan).astype(float)

    joint_s, error_s = events.t_star_s[base] - events.t_star_s[top], events.difference_error_s[(*top, lower)]
    loss_s = joint_s
    if method == PEAK_SHIFT:
        t_star_s = ricker_t_star_s(events.pf_hz, events.source_peak_hz)
        own_s = 2 / np.pi * (events.pf_hz**-2 + events.source_peak_hz**-2) * np.nan_to_num(events.pf_error_hz)
        loss_s, error_s = (
            t_star_s[base] - t_star_s[top],
            np.sqrt(error_s**2 + own_s[base] ** 2 + own_s[top] ** 2),
        )
    sideways_s = _SIDEWAYS_SHARE * events.sideways_s[base]
    inv_q, error = loss_s / delay_s, np.hypot(error_s, sideways_s) / delay_s
    effective, effective_error = effective_with_error(events)
    inv_q = np.where(upper < 0, effective[base], inv_q)
    margin = _Z_95 * np.hypot(np.where(upper < 0, effective_error[base], error), _RELATIVE_ERROR * inv_q)
    inv_q[np.isnan(margin)] = np.nan

    biased = (upper >= 0) & (np.abs(inv_q - joint_s / delay_s) > margin)
    overlaps = (upper >= 0) & (delay_s < 0.4 * (events.window_s[top] + events.window_s[base]))
    undershot = (upper >= 0) & (sideways_s > error_s)
    low, high = inv_q - margin, inv_q + margin
    end_doubts = [np.where(upper < 0, 0, _doubts(events)[top]), _doubts(events)[base]]
    emptiness = np.select([np.isnan(top_s + bounds_s[base]), bounds_s[base] <= top_s, ~apart], [1, 2, 3])

    def flag(row: int) -> str:
        return _EMPTY[emptiness[row]] or joined(
            doubt(inv_q[row], low[row], high[row]),
            *(
                f"the {end} event {_EVENT_DOUBTS[kind[row]]}"
                for end, kind in zip(("top", "base"), end_doubts, strict=True)
                if kind[row]
            ),
            "the two windows overlap: the interval is too thin for this band" if overlaps[row] else "",
            "the loss above changes sideways within the spread: try tomography" if undershot[row] else "",
            "the joint fit disagrees: the wavelet may not be a Ricker" if biased[row] else "",
        )

    # Rows that are alike in all that the words depend on share them.
    signs = (np.isnan(inv_q), high < 0, low <= 0, inv_q < 0, inv_q > 1 / LEAST_BELIEVABLE_Q)
    traits = np.column_stack([emptiness, *end_doubts, overlaps, undershot, biased, *signs])
    _, first, alike = np.unique(
        traits @ 8 ** np.arange(traits.shape[1]), return_index=True, return_inverse=True
    )
    flags = np.array([flag(row) for row in first], str)[alike]
    return Intervals(position, number, upper, lower, top_s, bounds_s[base], inv_q, margin, flags)


def loss_trend(events: Reflections, used: Bools) -> Floats:
    """For each position, the slope of t* against time through all its events, and its 95% margin.

    Among tuned events no single interval may be resolved, while this is. It is NaN for fewer than three.
    """
    trend = np.full((len(used), 2), np.nan)
    for position, chosen in enumerate(used & np.isfinite(events.t_star_s)):
        if len(numbers := np.flatnonzero(chosen)) < 3:
            continue
        squares_s2 = events.difference_error_s[position][np.ix_(numbers, numbers)].astype(float) ** 2
        weights = np.linalg.pinv((squares_s2[0, 1:] + squares_s2[1:, :1] - squares_s2[1:, 1:]) / 2)
        delay_s, loss_s = (
            each[position, numbers[1:]] - each[position, numbers[0]]
            for each in (events.time_s, events.t_star_s)
        )
        information = delay_s @ weights @ delay_s
        if information > 0:
            inv_q = delay_s @ weights @ loss_s / information
            misfit = (loss_s - inv_q * delay_s) @ weights @ (loss_s - inv_q * delay_s) / (len(numbers) - 2)
            drift_s = _COLOUR_DRIFT * np.mean((events.ripple * events.period_s)[position, numbers])
            errors = (
                (max(misfit, 1) / information) ** 0.5,
                _RELATIVE_ERROR * inv_q,
                drift_s / np.abs(delay_s).max(),
            )
            trend[position] = inv_q, _Z_95 * np.linalg.norm(errors)
    return trend


def effective_with_error(events: Reflections) -> tuple[Floats, Floats]:
    """1/Q from the surface to each event, from its loss with offset alone, and its standard error."""
    inv_q = effective_inv_q(events.pf_hz, events.gf_hz_s, events.time_s)
    steeper = effective_inv_q(events.pf_hz, events.gf_hz_s + events.gf_error_hz_s, events.time_s)
    flatter = effective_inv_q(events.pf_hz, events.gf_hz_s - events.gf_error_hz_s, events.time_s)
    # A tuned spectrum slides up with the stretch, as if by a gradient of the order of Pf / t0.
    tuning = 4 * events.ripple / (np.pi * events.pf_hz * np.maximum(events.time_s, events.period_s))
    return inv_q, np.hypot((steeper - flatter) / 2, tuning)


def _doubts(events: Reflections) -> Ints:
    """For each event, its place in `_EVENT_DOUBTS`."""
    small = events.gf_too_small
    unmeasured = np.isnan(events.window_s), np.isnan(events.t_star_s)
    return np.select([*unmeasured, small & (events.gf_hz_s < 0), small, is_tuned(events)], range(1, 6))
