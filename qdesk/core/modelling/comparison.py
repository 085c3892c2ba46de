"""1/Q of different sources brought to the same intervals, and the ratio of one to another."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Profile:
    """1/Q over intervals of time, which may overlap or leave gaps."""

    top_s: Floats
    base_s: Floats
    inv_q: Floats
    margin: Floats
    """Half the 95% interval; zero for modelled values."""

    def measured(self) -> "Profile":
        kept = np.isfinite(self.inv_q + self.margin) & (self.base_s > self.top_s)
        return Profile(self.top_s[kept], self.base_s[kept], self.inv_q[kept], self.margin[kept])

    def mean_over(self, top_s: Floats, base_s: Floats) -> "Profile":
        """One interval that spans these, and holds the mean within them, whatever gaps lie between."""
        if not len(top_s):
            return Profile(*np.full((4, 1), np.nan))
        order = np.argsort(top_s)
        top_s, base_s = top_s[order], np.maximum.accumulate(base_s[order])
        gaps_s = np.maximum(top_s[1:] - base_s[:-1], 0)

        def closed_up(time_s: Floats) -> Floats:
            return time_s - np.clip(time_s[:, None] - base_s[:-1], 0, gaps_s).sum(axis=1)

        closed = Profile(closed_up(self.top_s), closed_up(self.base_s), self.inv_q, self.margin)
        mean = upscaled(closed, top_s[:1], closed_up(base_s[-1:]), 1e-9)
        return Profile(top_s[:1], base_s[-1:], mean.inv_q, mean.margin)

    def then(self, other: "Profile") -> "Profile":
        return Profile(*(np.r_[values, getattr(other, name)] for name, values in vars(self).items()))


def upscaled(profile: Profile, top_s: Floats, base_s: Floats, least_coverage: float = 0.8) -> Profile:
    """Means weighted by time, so that t* is kept; NaN where the profile covers too little of an interval.

    Intervals that do not overlap count as independent, and those that do share their errors.
    """
    profile = profile.measured()
    edges_s = np.unique(np.r_[profile.top_s, profile.base_s, top_s, base_s])
    first, last = np.searchsorted(edges_s, [profile.top_s, profile.base_s])
    holding = np.cumsum(
        np.bincount(first, minlength=len(edges_s)) - np.bincount(last, minlength=len(edges_s))
    )
    own_s = np.r_[0, np.cumsum(np.diff(edges_s) / np.maximum(holding[:-1], 1))]
    inv_q, margin = np.full((2, len(top_s)), np.nan)
    starts, ends = np.searchsorted(edges_s, top_s), np.searchsorted(edges_s, base_s)
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        upper, lower = np.clip(first, start, end), np.clip(last, start, end)
        weight_s = own_s[lower] - own_s[upper]
        if weight_s.sum() >= least_coverage * (base_s[index] - top_s[index]) > 0:
            inv_q[index] = weight_s @ profile.inv_q / weight_s.sum()
            shared = weight_s * (edges_s[lower] - edges_s[upper])
            margin[index] = np.sqrt(shared @ profile.margin**2) / weight_s.sum()
    return Profile(top_s, base_s, inv_q, margin)


def ratio_of(profile: Profile, reference: Profile) -> tuple[Floats, Floats, Floats]:
    """The ratio with its 95% bounds (Fieller); NaN where the reference is not resolved."""
    a, b = profile.inv_q, np.where(reference.inv_q > reference.margin, reference.inv_q, np.nan)
    below = b**2 - reference.margin**2
    reach = np.sqrt(profile.margin**2 * below + (a * reference.margin) ** 2)
    return a / b, (a * b - reach) / below, (a * b + reach) / below
