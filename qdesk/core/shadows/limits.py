"""The smallest shadow that a survey can reveal, from bodies planted in its measured t*."""

from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.progress import Progress
from qdesk.core.shadows.judging import Doubt, judged
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import HOPS_PER_WINDOW, SLOPE
from qdesk.core.shadows.outline import fit_body
from qdesk.core.shadows.planting import share_within
from qdesk.core.shadows.scan import Box, Scanner, flank_reach
from qdesk.core.shadows.search import Search, add_shadow
from qdesk.core.stored import stored

SIZES_HOPS = np.geomspace(1 / 64, 0.64, 26)
"""The excess t* that is tried: 1 to 41 ms with the usual windows."""
THICKNESS_HOPS = 2
FOUND_SHARE = 0.9
DOUBTS_OF_PLACE = Doubt.EDGE | Doubt.MUTE | Doubt.FAULT | Doubt.STEEP | Doubt.NEAR_THE_END
"""A body of any size would have these, so they do not make it missed."""


@stored("shadow-limits")
@dataclass(frozen=True, eq=False)
class Limits(Tabular):
    top_s: Floats
    width_traces: Floats
    thickness_s: float
    sizes_s: Floats
    """Tops × widths × places: the least excess t* that was listed as significant; inf if none was, and NaN
    where there are no data."""
    warnings: tuple[str, ...] = ()

    def smallest_s(self, share: float = FOUND_SHARE) -> Floats:
        """Tops × widths: the excess t* that is found at this share of the places; NaN if there is none."""
        ordered = np.sort(self.sizes_s, axis=-1)
        count = np.count_nonzero(~np.isnan(ordered), axis=-1)
        rank = np.maximum(np.minimum(np.ceil(share * (count + 1) - 1e-9).astype(int), count) - 1, 0)
        found = np.take_along_axis(ordered, rank[..., None], axis=-1)[..., 0]
        return np.where(np.isfinite(found), found, np.nan)

    def table(self) -> Table:
        top_s, width = (each.ravel() for each in np.meshgrid(self.top_s, self.width_traces, indexing="ij"))
        smallest_s = self.smallest_s().ravel()
        return Table(
            {
                "top_ms": 1e3 * top_s,
                "width_traces": width,
                "smallest_tstar_ms": np.round(1e3 * smallest_s, 2),
                "median_tstar_ms": np.round(1e3 * self.smallest_s(0.5).ravel(), 2),
                "places": np.count_nonzero(~np.isnan(self.sizes_s), axis=-1).ravel(),
                "flag": np.where(np.isnan(smallest_s), "no shadow is found here 9 times in 10", ""),
            }
        )


def smallest_sizes(found: Search, tops_s: Floats, widths: Floats, places: int, progress: Progress) -> Floats:
    """The `sizes_s` of `Limits`, for widths in bins. The survey's own significant bodies are taken out."""
    rest = found.rest.copy()
    for each in found.findings:
        if each.doubts & Doubt.CHANCE:
            add_shadow(rest, each.fit, 1)
    found = replace(found, rest=rest)
    sizes_s = np.full((len(tops_s), len(widths), places), np.nan)
    random = np.random.default_rng(0)
    for done, (top, width, place) in enumerate(np.ndindex(sizes_s.shape)):
        progress.report(done / sizes_s.size)
        shares = random.random(), (place + random.random()) / places
        # Each is clear of the ends, where the survey is wide enough for that.
        centre = [
            count / 2 + (share - 0.5) * max(count - 2 * widths[width], 0) - 0.5
            for share, count in zip(shares, found.rest.shape, strict=True)
        ]
        sizes_s[top, width, place] = _smallest_s(found, centre, float(widths[width]), float(tops_s[top]))
    return sizes_s


def _smallest_s(found: Search, centre: list[float], width: float, top_s: float) -> float:
    reach = 1.25 * width + flank_reach(width)[1] + 2
    rows, columns = (slice(max(round(each - reach), 0), round(each + reach) + 1) for each in centre)
    near = found.rest.within((rows, columns))
    down, across = np.indices(near.shape)
    share = share_within(np.hypot(down + rows.start - centre[0], across + columns.start - centre[1]), width)
    blur_s = (THICKNESS_HOPS + 1) * near.hop_s
    shape = share[..., None] * np.clip((near.time_s - top_s + near.hop_s / 2) / blur_s, 0, 1)
    if not (shape * near.weight[SLOPE]).any():
        return np.nan

    def planted(size_hops: float) -> Losses:
        losses = near.copy()
        losses.t_star_s[...] += (size_hops * near.hop_s * shape).astype(np.float32)
        return losses

    def box_in(losses: Losses) -> Box | None:
        return Scanner(losses).best_on(share >= 0.5, width, found.scatters, found.sure_score)

    first = bisect_left(list(SIZES_HOPS), True, key=lambda size: box_in(planted(size)) is not None)
    for size in SIZES_HOPS[first:]:
        if _is_listed(losses := planted(size), box_in(losses), found, top_s):
            return float(size * near.hop_s)
    return np.inf


def _is_listed(planted: Losses, box: Box | None, found: Search, top_s: float) -> bool:
    fit = fit_body(planted, box, found.scatters) if box else None
    if fit is None or judged(planted, fit, found.scatters, found.sure_score).doubts & ~DOUBTS_OF_PLACE:
        return False
    found_s = float(np.mean(fit.tops_s(planted)[fit.inside]))
    return abs(found_s - top_s) <= HOPS_PER_WINDOW * planted.hop_s
