"""1/Q of depth intervals, with its 95% interval, its doubts and advice."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Texts
from qdesk.core.data.table import describe_q
from qdesk.core.estimators.advice import TYPICAL_INV_Q, doubt, joined, resolving_factor, rounded_up
from qdesk.core.estimators.registry import ESTIMATORS
from qdesk.core.stored import stored
from qdesk.core.vsp import quality
from qdesk.core.vsp.losses import Losses
from qdesk.core.vsp.measurement import Measurement
from qdesk.core.vsp.slopes import Slopes, fit_slopes, weighted_slopes

NEAR_NOISE_SNR = 5.0
MOST_WEAK_SHARE = 0.2
METHOD_SD = 0.012
"""What remains without noise, as a share of 1/Q: chiefly that Δt depends on the frequency it is taken at."""
LEAST_SD = 5e-5
OVERBURDEN_SD = 0.5
"""How far the overburden's 1/Q may be from the first interval's, as a share of it."""


@stored("vsp-intervals")
@dataclass(frozen=True, eq=False)
class IntervalQ:
    """One value an interval; NaN where it has too few levels."""

    method: str
    top_m: Floats
    base_m: Floats
    inv_q: Floats
    half_width: Floats
    """Of the 95% interval."""
    low_hz: Floats
    high_hz: Floats
    flag: Texts
    advice: Texts
    varied_inv_q: Floats
    """Intervals × variants of band and window."""

    @property
    def inv_q_low(self) -> Floats:
        return self.inv_q - self.half_width

    @property
    def inv_q_high(self) -> Floats:
        return self.inv_q + self.half_width

    def describe(self, row: int, name: str = "Q") -> str:
        found = describe_q(self.inv_q[row], self.inv_q_low[row], self.inv_q_high[row])
        return f"{self.top_m[row]:.0f}–{self.base_m[row]:.0f} m: {name}{found.removeprefix('Q')}"

    def row_at(self, depth_m: float) -> int:
        """Of the intervals that hold this depth, or else of all, the one whose middle is nearest."""
        outside = (depth_m < self.top_m) | (depth_m > self.base_m)
        return int(np.lexsort((np.abs(self.top_m + self.base_m - 2 * depth_m), outside))[0])


def stacked(parts: list[IntervalQ]) -> IntervalQ:
    """The rows of several results of one method."""
    names = [name for name, value in vars(parts[0]).items() if isinstance(value, np.ndarray)]
    return IntervalQ(
        parts[0].method, **{name: np.concatenate([getattr(p, name) for p in parts]) for name in names}
    )


def levels_within(measurement: Measurement, top_m: Floats | float, base_m: Floats | float) -> Bools:
    """The good levels of each interval: those inside, and any within half a spacing of its ends."""
    slack_m = 0.5 * measurement.spacing_m
    top_m, base_m = np.asarray(top_m)[..., None], np.asarray(base_m)[..., None]
    return (measurement.depth_m > top_m - slack_m) & (measurement.depth_m < base_m + slack_m)


def weak_levels(measurement: Measurement) -> Bools:
    """Of all levels, those that are near the noise or were rejected for what they recorded."""
    faint = measurement.good & (measurement.snr < NEAR_NOISE_SNR)
    return faint | np.isin(measurement.fault, (quality.NOISY, quality.UNLIKE))


def interval_slopes(
    measurement: Measurement, losses: Losses, boundary_m: Floats
) -> tuple[Slopes, Bools, Floats]:
    """The fit, the good levels that it uses, and the time that their rays spend in each interval."""
    rays, used = measurement.rays, levels_within(measurement, boundary_m[0], boundary_m[-1])
    times_s = rays.times_between_s(boundary_m)[measurement.good][used]
    # Intervals above the levels are only overburden, which takes the Q of the first that has some.
    first = _first_measured(measurement, boundary_m)
    times_s[:, first], times_s[:, :first] = times_s[:, : first + 1].sum(axis=1), 0
    vertical_s = rays.vertical_time_s(np.r_[boundary_m, measurement.depth_m[used]])
    fit = fit_slopes(times_s, losses.t_star_s[used], losses.sd_s[used], vertical_s, measurement.period_s)
    return fit, used, times_s


def _first_measured(measurement: Measurement, boundary_m: Floats) -> int:
    return int(np.argmax(levels_within(measurement, boundary_m[:-1], boundary_m[1:]).sum(axis=1) >= 2))


def fit_intervals(
    measurement: Measurement, losses: Losses, boundary_m: Floats, placed_sd_s: Floats | None = None
) -> IntervalQ:
    """1/Q between rising boundaries, from the levels between the first and the last.

    Boundaries that were put where the same data bend, to within `placed_sd_s`, add that doubt.
    """
    top_m, base_m = boundary_m[:-1], boundary_m[1:]
    within = levels_within(measurement, top_m, base_m) & np.isfinite(losses.sd_s)
    inv_q, sd, moved, unseen = np.full((4, len(top_m)), np.nan)
    troubles, doubts = measurement.troubles, [""] * len(top_m)
    varied = np.full((len(top_m), len(measurement.variants)), np.nan)
    if np.any(within.sum(axis=1) >= 2):
        fit, used, times_s = interval_slopes(measurement, losses, boundary_m)
        inv_q = np.where(within.sum(axis=1) >= 2, by_group_time(fit.inv_q), np.nan)
        changes, moved = _changes(measurement.joint, measurement.variants, used, times_s)
        first = _first_measured(measurement, boundary_m)
        overburden_s = measurement.rays.times_between_s(np.r_[0, boundary_m[first], np.inf])[measurement.good]
        unseen = (
            OVERBURDEN_SD
            * np.abs(fit.inv_q[first] * (fit.gain @ overburden_s[used, 0]))
            * (fit.sd[first] < 1)
        )
        own = ESTIMATORS[losses.name].layering_sd if losses.name in ESTIMATORS else METHOD_SD
        floor = np.hypot(inv_q * np.hypot(own, inv_q / 4), LEAST_SD)
        if losses.shared_s is not None:
            floor = np.hypot(floor, np.linalg.norm(fit.gain @ losses.shared_s[used], axis=1))
        if placed_sd_s is not None:
            # The two lines share the misfit of a boundary that is out of place.
            misplaced_s = 0.6 * placed_sd_s * np.nan_to_num(np.r_[0, np.diff(inv_q), 0])
            crossing_s = np.maximum(np.diff(measurement.rays.vertical_time_s(boundary_m)), 1e-9)
            floor = np.hypot(floor, np.hypot(misplaced_s[:-1], misplaced_s[1:]) / crossing_s)
        sd, varied = np.sqrt(fit.sd**2 + moved**2 + unseen**2 + floor**2), inv_q[:, None] + changes
        if troubles is not None:
            sd, doubts = troubles.allow_for(fit.gain, used, sd, top_m, base_m)
    low_hz, high_hz = _bands_hz(measurement, within)
    flags, advice = zip(
        *(
            judge(
                measurement,
                top_m[k],
                base_m[k],
                inv_q[k],
                1.96 * sd[k],
                moved[k] / sd[k],
                unseen[k] / sd[k],
                doubts[k],
            )
            for k in range(len(top_m))
        ),
        strict=True,
    )
    return IntervalQ(
        losses.name,
        top_m,
        base_m,
        inv_q,
        1.96 * sd,
        low_hz,
        high_hz,
        np.array(flags),
        np.array(advice),
        varied,
    )


def adjoin(top_m: Floats, base_m: Floats) -> bool:
    """Whether each interval starts where the last one ends, as those of a sliding window do not."""
    return np.array_equal(top_m[1:], base_m[:-1])


def fit_rows(
    measurement: Measurement, losses: Losses, top_m: Floats, base_m: Floats, placed_sd_s: Floats | None = None
) -> IntervalQ:
    """Adjoining intervals are fitted together, and overlapping ones one by one."""
    if adjoin(top_m, base_m):
        return fit_intervals(measurement, losses, np.r_[top_m, base_m[-1]], placed_sd_s)
    return stacked([fit_intervals(measurement, losses, ends) for ends in np.c_[top_m, base_m]])


def by_group_time(inv_q: Floats) -> Floats:
    """A lobe travels at the phase velocity, but t* accrues over the group time, shorter by `1/πQ`."""
    return inv_q / (1 - np.clip(inv_q, 0, 0.3) / np.pi)


def judge(
    measurement: Measurement,
    top_m: float,
    base_m: float,
    inv_q: float,
    half_width: float,
    moved_share: float = 0,
    overburden_share: float = 0,
    trouble: str = "",
) -> tuple[str, str]:
    """Flag and advice. The shares are those of the error from band and window, and from offset."""
    depth_m = measurement.depth_m[
        levels_within(measurement, top_m, base_m) & np.isfinite(measurement.joint.sd_s)
    ]
    if not np.isfinite(inv_q + half_width) or len(depth_m) < 2:
        return "not measured: fewer than two levels with signal", "Widen the interval, or the band."
    inside = (measurement.rays.depth_m >= top_m) & (measurement.rays.depth_m <= base_m)
    weak = int(np.sum(weak_levels(measurement) & inside))
    is_noisy = weak >= max(2, MOST_WEAK_SHARE * int(inside.sum()))
    is_loose = half_width > 0.2 * abs(inv_q)
    uncovered_m = max(depth_m[0] - top_m, base_m - depth_m[-1])
    ends_m = np.sort(np.abs(depth_m[[0, -1]]))
    crossing_s = np.ptp(measurement.rays.vertical_time_s(np.array([top_m, base_m])))
    flag = joined(
        doubt(inv_q, inv_q - half_width, inv_q + half_width),
        trouble,
        f"noisy: {weak} of {inside.sum()} levels are near the noise or rejected" * is_noisy,
        "moves with the band and window" * bool(moved_share > 0.7 and half_width > 0.4 * abs(inv_q)),
        "depends on the overburden's Q, which offset rays cross unequally"
        * bool(overburden_share > 0.7 and is_loose),
        "thinner than half a wavelength" * bool(crossing_s < measurement.period_s / 2),
        f"only {len(depth_m)} levels, so their scatter is poorly known" * (len(depth_m) < 4),
        f"usable levels cover only {ends_m[0]:.0f} to {ends_m[1]:.0f} m"
        * bool(uncovered_m > max(1.5 * measurement.spacing_m, 0.15 * (base_m - top_m))),
    )
    if inv_q - half_width > 0:
        return flag, ""
    cause = _likely_cause(measurement, top_m, inv_q + half_width < 0, is_noisy, moved_share)
    expected = max(inv_q, TYPICAL_INV_Q)
    needed_m = rounded_up((depth_m[-1] - depth_m[0]) * resolving_factor(half_width, expected, 1.5))
    advice = f"likely cause: {cause}; "
    advice += f"with this band and noise, Q {1 / expected:.0f} needs {needed_m:.0f} m or more"
    if half_width < expected / 2:
        advice = (
            f"likely cause: {cause}"
            if inv_q + half_width < 0
            else f"Q is above {1 / (inv_q + half_width):.0f}"
        )
    return joined(flag, advice), advice[0].upper() + advice[1:] + "."


def _likely_cause(
    measurement: Measurement, top_m: float, negative: bool, noisy: bool, moved_share: float
) -> str:
    rays = measurement.rays
    level = min(int(np.searchsorted(rays.depth_m, top_m)), len(rays.depth_m) - 1)
    if noisy:
        return "noise"
    if rays.time_s[level] < 2 * measurement.period_s:
        return "the source's near field"
    if negative:
        return "reflections that interfere with the arrival, or a change of coupling, casing or source"
    return "interference" if moved_share > 0.5 else "an interval too thin for this band"


def _changes(
    joint: Losses, variants: tuple[Losses, ...], used: Bools, times_s: Floats
) -> tuple[Floats, Floats]:
    """How each variant changes each 1/Q, and the RMS of what chance cannot explain of that."""
    changes, excess = np.zeros((2, times_s.shape[1], len(variants)))
    for column, variant in enumerate(variants):
        sd_s = np.hypot(variant.sd_s, joint.sd_s)[used]
        changes[:, column], sd, _ = weighted_slopes(times_s, (variant.t_star_s - joint.t_star_s)[used], sd_s)
        excess[:, column] = np.maximum(changes[:, column] ** 2 - (2.5 * sd) ** 2, 0)
    return changes, np.sqrt(excess.sum(axis=1) / max(len(variants), 1))


def _bands_hz(measurement: Measurement, within: Bools) -> Floats:
    if measurement.band_hz is not None:
        return np.tile(np.array(measurement.band_hz, float)[:, None], len(within))
    edges_hz = np.array([measurement.low_hz, measurement.high_hz])
    heard = within & np.isfinite(measurement.low_hz)
    return np.array(
        [np.median(edges_hz[:, row], axis=1) if row.any() else [np.nan] * 2 for row in heard]
    ).T.round(1)
