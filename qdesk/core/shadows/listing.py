"""Turns what the search found among bins and levels into bodies on traces and times."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.shadows.bins import at_places
from qdesk.core.shadows.evidence import Measured, examine
from qdesk.core.shadows.judging import WORDS, Finding
from qdesk.core.shadows.losses import REGIONAL_BINS, sideways_mean, sideways_sum
from qdesk.core.shadows.meter import SLOPE, Meter
from qdesk.core.shadows.result import Shadow
from qdesk.core.shadows.search import Search
from qdesk.core.shadows.structure import sample_levels, smooth_levels

SMOOTHING_BINS, SMOOTHING_LEVELS = 5, 2.5
UNLISTED_CONFIDENCE, FLAGGED_CONFIDENCE = 0.25, 0.45


def shadow_of(finding: Finding, measured: Measured, found: Search) -> Shadow:
    fit, bins, hop_s = finding.fit, measured.bins, measured.losses.hop_s
    traces = np.unique(bins.traces_of(fit.patch))
    traces = traces[traces >= 0]
    row, column = (place - part.start for place, part in zip(bins.place_of(traces), fit.patch, strict=True))
    share = at_places(fit.profile, row, column)
    traces, row, column, share = (each[share > 0.01] for each in (traces, row, column, share))
    tops_s = np.maximum(at_places(fit.tops_s(measured.losses), row, column), measured.seismic.start_s)
    middle = [np.average(each, weights=share) for each in (row, column)]
    centre = int(np.argmin(np.hypot(row - middle[0], column - middle[1]) + 1e3 * (share < 0.5)))
    evidence, finding = examine(finding, measured, found)
    return Shadow(
        int(traces[centre]),
        float(np.average(tops_s, weights=share)),
        fit.span * hop_s,
        fit.width * bins.size[1],
        finding.t_star_s,
        finding.error_s,
        finding.score,
        "; ".join(words for doubt, words in WORDS.items() if doubt & finding.doubts),
        traces,
        share.astype(np.float32),
        tops_s.astype(np.float32),
        evidence,
    )


def excess_field(found: Search, bodies: list[Shadow], meter: Meter) -> tuple[Floats, Floats]:
    """The t* and confidence of `Shadows`."""
    rest, weight = found.rest.t_star_s[SLOPE], found.rest.weight[SLOPE]
    rest = rest - sideways_mean(rest, weight, REGIONAL_BINS)
    total, support = (
        smooth_levels(sideways_sum(each, SMOOTHING_BINS), SMOOTHING_LEVELS)
        for each in (rest * weight, weight)
    )
    # Where the data are poorer than usual, the rest shrinks towards zero.
    t_star_s = total / (np.maximum(support, 0) + 0.25 * np.median(support[weight > 0]))
    confidence = np.full(t_star_s.shape, UNLISTED_CONFIDENCE, np.float32)
    for finding, body in zip(found.findings, bodies, strict=True):
        fit = finding.fit
        shape = fit.profile[..., None] * fit.ramp()
        t_star_s[fit.patch] += body.t_star_s * shape
        sure = (FLAGGED_CONFIDENCE if body.flag else 1) * np.minimum(2 * shape, 1)
        confidence[fit.patch] = np.maximum(confidence[fit.patch], sure)
    t_star_s[~scipy.ndimage.maximum_filter1d(weight > 0, 3)] = np.nan
    fields = sample_levels(np.stack([t_star_s, confidence]), _levels_at(found.rest.time_s, meter.centres_s))
    return fields[0], fields[1]


def _levels_at(time_s: Floats, wanted_s: Floats) -> Floats:
    """The fractional level of these times in every bin, by one interpolation through all the bins in turn."""
    *shape, count = time_s.shape
    bins = np.arange(np.prod(shape)).reshape(*shape, 1)
    apart_s = 2.0 * float(np.ptp(time_s)) * bins
    wanted_s = np.clip(wanted_s, time_s[..., :1], time_s[..., -1:]) + apart_s
    return np.interp(wanted_s, (time_s + apart_s).ravel(), np.arange(time_s.size)) - count * bins
